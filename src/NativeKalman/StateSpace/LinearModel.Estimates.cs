using NativeKalman.Engine;

namespace NativeKalman.StateSpace;

public sealed partial class LinearModel
{
    /// <summary>
    /// The signal d + B u + Z x behind each value, missing ones included, given all rows and without the noise.
    /// </summary>
    public Estimates Smooth(
        LinearData data,
        EngineOptions options = default,
        IProgress<WorkProgress>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        RowWindow rows = data.For(this);
        PassSettings settings = options.Settings(progress, cancellationToken);
        double[] means = new double[rows.Values.Length],
            variances = new double[means.Length];
        using var system = new LinearSystem(this, rows, settings);
        system.Smooth(means, variances);
        return Placed(data, new Estimates(means, variances, rows.Width, settings.Backend!));
    }

    /// <summary>
    /// Writes the smoothed signal, laid out like the values. The variances may be empty. A warm call allocates nothing.
    /// </summary>
    public void Smooth(
        LinearData data,
        Span<double> means,
        Span<double> variances,
        EngineOptions options = default,
        CancellationToken cancellationToken = default
    )
    {
        RowWindow rows = data.For(this);
        ResultTable.RequireSpans(rows.Values.Length, means, variances);
        using var system = new LinearSystem(this, rows, options.Settings(null, cancellationToken));
        system.Smooth(means, variances);
    }

    /// <summary>The state at each row, given all rows.</summary>
    public StateEstimates SmoothStates(
        LinearData data,
        EngineOptions options = default,
        StateDetail detail = StateDetail.Variances,
        IProgress<WorkProgress>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        RowWindow rows = data.For(this);
        PassSettings settings = options.Settings(progress, cancellationToken);
        var states = new StateEstimates(rows.Count, StateCount, detail, settings.Backend!);
        using var system = new LinearSystem(this, rows, settings);
        system.SmoothStates(states.Destination(system.View), states.LagDestination);
        return states;
    }

    /// <summary>
    /// Writes the smoothed states, row after row. The variances may be empty. A warm call allocates nothing.
    /// </summary>
    public void SmoothStates(
        LinearData data,
        Span<double> means,
        Span<double> variances,
        EngineOptions options = default,
        CancellationToken cancellationToken = default
    )
    {
        RowWindow rows = data.For(this);
        ResultTable.RequireSpans((long)rows.Count * StateCount, means, variances);
        using var system = new LinearSystem(this, rows, options.Settings(null, cancellationToken));
        system.SmoothStates(
            new()
            {
                View = system.View,
                Mean = means,
                Variance = variances,
            },
            default
        );
    }

    /// <summary>Each value's distribution given the rows before its own, noise included.</summary>
    public Estimates PredictOneStep(
        LinearData data,
        EngineOptions options = default,
        IProgress<WorkProgress>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        RowWindow rows = data.For(this);
        PassSettings settings = options.Settings(progress, cancellationToken);
        double[] means = new double[rows.Values.Length],
            variances = new double[means.Length];
        using var system = new LinearSystem(this, rows, settings);
        system.Predict(default, means, variances);
        return Placed(data, new Estimates(means, variances, rows.Width, settings.Backend!));
    }

    /// <summary>
    /// The values at later times, noise included. In discrete time each of the times is one step. Regressors and
    /// time-varying matrices must cover these rows too.
    /// </summary>
    public Estimates Forecast(
        LinearData data,
        ReadOnlySpan<double> futureTimes,
        EngineOptions options = default,
        IProgress<WorkProgress>? progress = null,
        CancellationToken cancellationToken = default
    ) =>
        PredictOneStep(data.AppendEmpty(data.Timeline.Append(futureTimes)), options, progress, cancellationToken)
            .From(data.RowCount)
            .WithStepWarnings(IsContinuous ? null : data.Timeline);

    /// <summary>
    /// The values of the next rows, noise included. In continuous time these are the median gap apart.
    /// </summary>
    public Estimates Forecast(
        LinearData data,
        int steps,
        EngineOptions options = default,
        IProgress<WorkProgress>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentOutOfRangeException.ThrowIfNegative(steps);
        Require.Size(((long)data.RowCount + steps) * SeriesCount, "The forecast");
        ResultTable.RequireRoom(8.0 * steps * SeriesCount);
        double last = data.RowCount == 0 ? 0 : data.Timeline.Times.Span[^1],
            gap = IsContinuous ? data.Timeline.MedianGap : 0;
        Estimates forecast = Forecast(
            data,
            [.. Enumerable.Range(1, steps).Select(step => last + (step * gap))],
            options,
            progress,
            cancellationToken
        );
        return IsContinuous ? forecast : forecast.After(data.Timeline, SeriesNames);
    }

    /// <summary>
    /// Draws values, noise included. A diffuse state starts at its entry of the start's mean, which is zero by default.
    /// </summary>
    /// <param name="times">The times of the rows.</param>
    /// <param name="seed">The same seed gives the same draw.</param>
    /// <param name="options">Where to compute.</param>
    /// <param name="regressors">A row for each time, if the model has regressors.</param>
    public TimeSeries Simulate(
        Timeline times,
        int seed = 0,
        EngineOptions options = default,
        TimeSeries? regressors = null
    )
    {
        ArgumentNullException.ThrowIfNull(times);
        var blank = new LinearData(
            new TimeSeries(times, ResultTable.New(times.Count, SeriesCount), SeriesCount),
            regressors
        );
        using var system = new LinearSystem(
            this,
            blank.For(this),
            options.Settings(null, default),
            LinearSystem.GeneralRoute(this)
        );
        return new TimeSeries(times, system.Simulate(RandomSource.Create(seed)), SeriesCount) { Names = SeriesNames };
    }

    /// <summary>
    /// The simulation smoother: whole paths of the state, drawn from their distribution given all rows.
    /// </summary>
    /// <returns>For each draw, a series for each state. The draws do not depend on the number of threads.</returns>
    /// <exception cref="NumericalException">The data leave a diffuse state undetermined.</exception>
    public IReadOnlyList<TimeSeries> SampleStates(
        LinearData data,
        int draws,
        int seed = 0,
        EngineOptions options = default,
        IProgress<WorkProgress>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentOutOfRangeException.ThrowIfNegative(draws);
        RowWindow rows = data.For(this);
        ResultTable.RequireRoom((double)draws * (((double)rows.Count * StateCount) + 32));
        PassSettings settings = options.Settings(null, cancellationToken);
        using var system = new LinearSystem(this, rows, settings);
        var smoother = new SimulationSmoother(system.Describe(), StateCount, settings);
        string[] names = [.. Enumerable.Range(1, StateCount).Select(number => $"state{number}")];
        TimeSeries Draw(int draw) =>
            new(data.Timeline, smoother.Draw(RandomSource.Create(seed, draw)), StateCount) { Names = names };
        return Sequences.Parallel(draws, options.ThreadsFor(this), Draw, progress, cancellationToken);
    }

    private Estimates Placed(LinearData data, Estimates values) =>
        values.On(data.TimeOfEachRow, SeriesNames).WithStepWarnings(IsContinuous ? null : data.Timeline);
}
