using NativeKalman.Backends;
using NativeKalman.Engine;
using NativeKalman.LinearAlgebra;

namespace NativeKalman.OrnsteinUhlenbeck;

/// <summary>A model discretised at each distinct gap of a data set, as the engine takes it.</summary>
internal readonly ref struct OuSystem
{
    private static readonly double[] NoGap = [0];

    private readonly OuCoordinates model;
    private readonly ReadOnlySpan<double> gaps;
    private readonly Backend backend;
    private readonly Scratch table;

    /// <summary>The system, which lasts until this is disposed.</summary>
    public readonly KalmanSystem Value;

    /// <summary>
    /// A <paramref name="lasting"/> model's arrays never change, so the engine may keep its eigenbasis.
    /// </summary>
    public OuSystem(OuCoordinates model, TimeSeries data, Backend backend, bool lasting = false)
    {
        this.model = model;
        this.backend = backend;
        gaps = data.RowCount > 1 ? data.Timeline.DistinctGaps.Span : NoGap;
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
    }

    private LinearSde Sde => new(model.Factors, model.Factors, model.Drift, model.Diffusion);

    /// <summary>Returns the log-likelihood of a model with dense transitions, and writes its derivatives.</summary>
    /// <param name="settings">How to run the pass.</param>
    /// <param name="drift">By -Θ, with the start's covariance held.</param>
    /// <param name="diffusion">By Σ, likewise.</param>
    /// <param name="start">By the start's covariance; not computed if empty.</param>
    /// <param name="observation">By Z, μ and the noise variances.</param>
    public double Gradient(
        in PassSettings settings,
        Span<double> drift,
        Span<double> diffusion,
        Span<double> start,
        Span<double> observation
    )
    {
        int p = Value.Series,
            half = table.Length / 2;
        using var gradTable = Scratch.Rent(table.Length);
        var outputs = new ReverseOutputs
        {
            TransitionGradient = gradTable.Span[..half],
            ProcessCovarianceGradient = gradTable.Span[half..],
            InitialCovarianceGradient = start,
            LoadingGradient = observation[..^(2 * p)],
            OffsetGradient = observation[^(2 * p)..^p],
            NoiseGradient = observation[^p..],
        };
        double value = KalmanEngine.Reverse(Value, outputs, settings).LogLikelihood;
        drift.Clear();
        diffusion.Clear();
        Sde.AddGradient(backend, gaps, outputs.TransitionGradient, outputs.ProcessCovarianceGradient, drift, diffusion);
        return value;
    }

    public void Dispose() => table.Dispose();
}
