using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Double;
using NativeKalman.Backends;
using NativeKalman.Engine;

namespace NativeKalman.Factorization;

/// <summary>
/// Probabilistic sequential matrix factorisation: many series as a dictionary times a few moving coefficients, both
/// learned as the rows arrive. With degrees of freedom it is the robust rPSMF. A row is a step, whatever its time.
/// </summary>
/// <remarks>
/// The model is immutable, so each call makes one pass from where the model stands and leaves it there. To keep what
/// a pass learns, use <see cref="Fit"/> or <see cref="Stream"/>.
/// </remarks>
public sealed partial class PsmfModel : IModel
{
    private readonly PsmfFilter filter;
    private readonly FittedRows? fitted;

    /// <summary>Checks and copies the definition.</summary>
    public PsmfModel(PsmfDefinition definition)
    {
        ArgumentNullException.ThrowIfNull(definition);
        filter = definition.ToFilter();
        (Dynamics, fitted) = (definition.Dynamics, definition.Fitted);
        SeriesNames = Require.Names(definition.SeriesNames, filter.Series);
    }

    /// <summary>The model at which a run now stands.</summary>
    internal PsmfModel(PsmfRun run, IReadOnlyList<string> names, FittedRows? fitted = null)
    {
        (filter, Dynamics, SeriesNames, this.fitted) = (run.Filter.Clone(), run.Dynamics, names, fitted);
        filter.LogLikelihood = 0;
        Array.Clear(filter.Gradient);
        if (filter.LearningRate == 0)
        {
            filter.Updates = 0;
            Array.Clear(filter.Moments);
        }
    }

    /// <inheritdoc/>
    public string Kind => "psmf";

    /// <summary>A copy of all its numbers; change it with <c>with</c> to make another model.</summary>
    public PsmfDefinition Definition =>
        filter.ToDefinition(Dynamics) with
        {
            SeriesNames = SeriesNames,
            Fitted = fitted,
        };

    /// <summary>The names of the series.</summary>
    public IReadOnlyList<string> SeriesNames { get; }

    /// <summary>f and θ.</summary>
    public PsmfDynamics Dynamics { get; }

    /// <summary>d.</summary>
    public int SeriesCount => filter.Series;

    /// <summary>r, the number of coefficients.</summary>
    public int Rank => filter.Rank;

    /// <summary>Makes passes over the data, from a given model or from settings that follow the data's scale.</summary>
    /// <exception cref="NumericalException">The filter overflows.</exception>
    public static PsmfFit Fit(
        TimeSeries data,
        PsmfFitOptions? options = null,
        IProgress<WorkProgress>? progress = null,
        CancellationToken cancellationToken = default
    ) => new PsmfTraining(data, options ?? new(), progress, cancellationToken).Fit();

    /// <summary>The paper's approximate marginal likelihood of the observed values, constants included.</summary>
    public double LogLikelihood(
        TimeSeries data,
        Backend? backend = null,
        IProgress<WorkProgress>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        PsmfRun run = Start(data, backend, progress, cancellationToken);
        run.Advance(SeriesOf(data).Values.Span);
        return run.Filter.LogLikelihood;
    }

    /// <summary>
    /// The paper's noise-free reconstruction: the final dictionary times each row's filtered coefficients.
    /// </summary>
    public Estimates Filter(
        TimeSeries data,
        Backend? backend = null,
        IProgress<WorkProgress>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        data = SeriesOf(data);
        PsmfRun first = Start(data, backend, progress, cancellationToken);
        first.Advance(data.Values.Span);
        return OfSeries(
            data,
            Start(data, backend, progress, cancellationToken).Reconstruct(data, first.Filter, withNoise: false)
        );
    }

    /// <summary>The state at each row, given that row and the earlier ones.</summary>
    public Estimates FilterStates(
        TimeSeries data,
        Backend? backend = null,
        IProgress<WorkProgress>? progress = null,
        CancellationToken cancellationToken = default
    ) => OfStates(data, Start(data, backend, progress, cancellationToken).States(SeriesOf(data)));

    /// <summary>The noise-free signal given all the rows, under the dictionary that a pass ends with.</summary>
    public Estimates Smooth(
        TimeSeries data,
        Backend? backend = null,
        IProgress<WorkProgress>? progress = null,
        CancellationToken cancellationToken = default
    ) => OfSeries(data, Smoother(data, new(backend, progress, cancellationToken)).Signal());

    /// <summary>The state given all the rows, under the dictionary that a pass ends with.</summary>
    public Estimates SmoothStates(
        TimeSeries data,
        Backend? backend = null,
        IProgress<WorkProgress>? progress = null,
        CancellationToken cancellationToken = default
    ) => OfStates(data, Smoother(data, new(backend, progress, cancellationToken)).States());

    /// <summary>Each row as the earlier ones predict it, noise included.</summary>
    public Estimates PredictOneStep(
        TimeSeries data,
        Backend? backend = null,
        IProgress<WorkProgress>? progress = null,
        CancellationToken cancellationToken = default
    ) => OfSeries(data, Start(data, backend, progress, cancellationToken).Predictions(SeriesOf(data).Values.Span));

    /// <summary>The <paramref name="steps"/> rows that follow the data, noise included.</summary>
    public Estimates Forecast(
        TimeSeries data,
        int steps,
        Backend? backend = null,
        IProgress<WorkProgress>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentOutOfRangeException.ThrowIfNegative(steps);
        PsmfRun run = Start(data, backend, progress, cancellationToken);
        double[] unseen = new double[Require.Size((long)steps * SeriesCount, "The forecast")];
        Array.Fill(unseen, double.NaN);
        run.Advance(SeriesOf(data).Values.Span);
        return run.Predictions(unseen, data.RowCount).After(data.Timeline, SeriesNames).WithStepWarnings(data.Timeline);
    }

    /// <summary>Draws a dictionary, a state and the rows that follow, one for each time.</summary>
    public TimeSeries Simulate(Timeline times, int seed = 0)
    {
        ArgumentNullException.ThrowIfNull(times);
        double[] values = PsmfSimulator.Draw(filter, Dynamics, times.Count, RandomSource.Create(seed));
        return new TimeSeries(times, values, SeriesCount) { Names = SeriesNames };
    }

    /// <summary>A filter that goes on from here, a row at a time.</summary>
    public PsmfStreamingFilter Stream(Backend? backend = null) =>
        new(new PsmfRun(filter.Clone(), Dynamics, backend ?? Backend.Auto), SeriesNames);

    /// <summary>
    /// The same model with its series in the order of these names, if they are its own in another order.
    /// </summary>
    internal PsmfModel InOrderOf(IReadOnlyList<string> names)
    {
        if (NameMatching.Columns(SeriesNames, names) is not { } rows)
        {
            return this;
        }

        PsmfDefinition given = Definition;
        DenseVector? Reorder(Vector<double>? entries) =>
            entries is null ? null : new(Array.ConvertAll(rows, entries.At));
        return new PsmfModel(
            given with
            {
                SeriesNames = names,
                Dictionary = DenseMatrix.Create(SeriesCount, Rank, (i, k) => given.Dictionary[rows[i], k]),
                NoiseVariance = Reorder(given.NoiseVariance)!,
                Mean = Reorder(given.Mean),
                Scale = Reorder(given.Scale),
            }
        );
    }

    /// <summary>A run that stands before the first row of the data.</summary>
    internal PsmfRun Start(
        TimeSeries data,
        Backend? backend,
        IProgress<WorkProgress>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(data);
        if (data.SeriesCount != SeriesCount)
        {
            throw new ArgumentException($"The data have {data.SeriesCount} series, and the model has {SeriesCount}.");
        }

        PsmfFilter copy = filter.Clone();
        copy.Step -= fitted?.RowsBack(data.Timeline) ?? 0;
        return new PsmfRun(copy, Dynamics, backend ?? Backend.Auto)
        {
            Progress = progress,
            CancellationToken = cancellationToken,
        };
    }

    private static Estimates OfStates(TimeSeries data, Estimates states) =>
        states.On(data.Timeline, Estimates.StateNames(states.ColumnCount), stepPerRow: true);

    private Estimates OfSeries(TimeSeries data, Estimates values) =>
        values.On(data.Timeline, SeriesNames, stepPerRow: true);

    private TimeSeries SeriesOf(TimeSeries data)
    {
        ArgumentNullException.ThrowIfNull(data);
        return data.InOrderOf(SeriesNames);
    }

    private PsmfSmoother Smoother(TimeSeries data, in PassSettings settings)
    {
        PsmfRun run = Start(data, settings.Backend, settings.Progress, settings.CancellationToken);
        return new PsmfSmoother(run, SeriesOf(data), goesBack: run.Filter.Step < filter.Step) { Settings = settings };
    }
}
