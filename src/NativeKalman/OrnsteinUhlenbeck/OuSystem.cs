using NativeKalman.Backends;
using NativeKalman.Engine;
using NativeKalman.LinearAlgebra;

namespace NativeKalman.OrnsteinUhlenbeck;

/// <summary>A model discretised at each distinct gap of a data set, as the engine takes it.</summary>
internal readonly ref struct OuSystem
{
    private readonly OuCoordinates model;
    private readonly ReadOnlySpan<double> gaps;
    private readonly Backend backend;
    private readonly Scratch table;
    private readonly InputPath? inputs;
    private readonly bool isWidened;

    /// <summary>The system, which lasts until this is disposed.</summary>
    public readonly KalmanSystem Value;

    /// <summary>
    /// A <paramref name="lasting"/> model's arrays never change, so the engine may keep its eigenbasis.
    /// </summary>
    public OuSystem(OuCoordinates model, OuRows rows, Backend backend, bool lasting = false)
    {
        TimeSeries data = rows.Series;
        this.model = model;
        this.backend = backend;
        gaps = rows.Gaps.Span;
        int m = model.Factors,
            block = model.Modal is null ? m : 2;
        table = Scratch.Rent((long)gaps.Length * m * (block + m));
        Memory<double> covariances = table.Memory[..(gaps.Length * m * m)],
            transitions = table.Memory[covariances.Length..];
        if (model.Modal is null)
        {
            Sde.Discretize(backend, gaps, transitions.Span, covariances.Span);
        }
        else
        {
            model.Modal.Discretize(model.Stationary, gaps, transitions.Span, covariances.Span);
        }

        Value = new KalmanSystem
        {
            States = m,
            Steps = data.RowCount,
            Block = block,
            ProcessBlock = m,
            Dynamics = lasting ? model.Drift : null,
            Transitions = transitions,
            ProcessCovariances = covariances,
            TransitionIndex = gaps.Length > 1 ? data.Timeline.GapIndex : default,
            Series = data.SeriesCount,
            Values = data.Values,
            Loadings = model.Loadings,
            Noise = model.Noise,
            Offsets = model.Mean,
            InitialCovariance = model.Stationary,
        };
        if (rows.Inputs is not null)
        {
            inputs = new InputPath(model, rows, transitions);
            double[] values = data.Values.ToArray();
            Spans.AddScaled(-1, inputs.Values, values);
            Value = Value with { Values = values };
        }

        isWidened = rows.HasSubjects || model.OffsetVariances.Length > 0;
        Value = isWidened ? SubjectStates.Widen(Value, rows, model.OffsetVariances) : Value;
    }

    /// <summary>The factors of the model as it was given, from the states.</summary>
    public StateSums Factors =>
        Value.States == model.Factors
            ? model.GivenFactors
            : new(
                (int[])[.. Enumerable.Range(0, model.Factors), .. Enumerable.Repeat(-1, Value.States - model.Factors)],
                model.Factors
            );

    private LinearSde Sde => new(model.Factors, model.Factors, model.Drift, model.Diffusion);

    /// <summary>Returns the log-likelihood of a model with dense transitions, and writes its derivatives.</summary>
    /// <param name="settings">How to run the pass.</param>
    /// <param name="drift">By -Θ, with the start's covariance held.</param>
    /// <param name="diffusion">By Σ, likewise.</param>
    /// <param name="start">By the start's covariance; not computed if empty.</param>
    /// <param name="observation">By Z, μ, the noise variances, and any offsets' variances, A and B.</param>
    public double Gradient(
        in PassSettings settings,
        Span<double> drift,
        Span<double> diffusion,
        Span<double> start,
        Span<double> observation
    )
    {
        int p = Value.Series,
            half = table.Length / 2,
            loadings = model.Loadings.Length;
        Span<double> rest = observation[(loadings + (2 * p))..];
        using var gradTable = Scratch.Rent(table.Length);
        var outputs = new ReverseOutputs
        {
            TransitionGradient = gradTable.Span[..half],
            ProcessCovarianceGradient = gradTable.Span[half..],
            InitialCovarianceGradient = start,
            LoadingGradient = observation[..loadings],
            OffsetGradient = observation.Slice(loadings, p),
            NoiseGradient = observation.Slice(loadings + p, p),
            ValueGradient = inputs is null ? [] : new double[Value.Values.Length],
        };
        double value = isWidened
            ? SubjectStates.Gradient(Value, outputs, rest, settings)
            : KalmanEngine.Reverse(Value, outputs, settings).LogLikelihood;
        inputs?.AddGradient(
            outputs.ValueGradient,
            outputs.TransitionGradient,
            outputs.LoadingGradient,
            rest[model.OffsetVariances.Length..]
        );
        drift.Clear();
        diffusion.Clear();
        Sde.AddGradient(backend, gaps, outputs.TransitionGradient, outputs.ProcessCovarianceGradient, drift, diffusion);
        return value;
    }

    /// <summary>Adds what the inputs do, which the engine does not see, to a table like the values.</summary>
    public void AddInputsToValues(Span<double> values) =>
        Spans.AddScaled(1, inputs?.Values, inputs is null ? [] : values);

    /// <summary>The same for a table of the factors.</summary>
    public void AddInputsToFactors(Span<double> factors) =>
        Spans.AddScaled(1, inputs?.Factors, inputs is null ? [] : factors);

    public void Dispose() => table.Dispose();
}
