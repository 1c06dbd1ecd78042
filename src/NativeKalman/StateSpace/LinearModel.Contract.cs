using System.Text.Json.Serialization;

namespace NativeKalman.StateSpace;

// Through the contract, series and regressors come in one table.
[JsonConverter(typeof(Persistence.ModelConverter<LinearModel>))]
public sealed partial class LinearModel : ISeriesModel
{
    /// <summary>Its kind and size.</summary>
    public override string ToString() => $"Linear model with {FitText.Count(StateCount, "state")}";

    TimeSeries ISeriesModel.SeriesOf(TimeSeries data) => Split(data).Series;

    Estimates ISeriesModel.WithNoise(Estimates signal) => signal.PlusNoise(NoiseDiagonal.Entries);

    double ISeriesModel.LogLikelihood(
        TimeSeries data,
        EngineOptions options,
        IProgress<WorkProgress>? progress,
        CancellationToken cancellationToken
    ) => LogLikelihood(Join(data), options, progress, cancellationToken);

    Estimates ISeriesModel.Smooth(
        TimeSeries data,
        EngineOptions options,
        IProgress<WorkProgress>? progress,
        CancellationToken cancellationToken
    ) => Smooth(Join(data), options, progress, cancellationToken);

    Estimates ISeriesModel.SmoothStates(
        TimeSeries data,
        EngineOptions options,
        IProgress<WorkProgress>? progress,
        CancellationToken cancellationToken
    ) =>
        SmoothStates(Join(data), options, StateDetail.Variances, progress, cancellationToken)
            .ToEstimates()
            .On(data.Timeline, Estimates.StateNames(StateCount), stepPerRow: !IsContinuous);

    Estimates ISeriesModel.PredictOneStep(
        TimeSeries data,
        EngineOptions options,
        IProgress<WorkProgress>? progress,
        CancellationToken cancellationToken
    ) => PredictOneStep(Join(data), options, progress, cancellationToken);

    TimeSeries ISeriesModel.StandardizedResiduals(
        TimeSeries data,
        EngineOptions options,
        IProgress<WorkProgress>? progress,
        CancellationToken cancellationToken
    ) =>
        new(
            data.Timeline,
            Filter(Join(data), options, StateDetail.Means, progress, cancellationToken).Residuals.Span,
            SeriesCount
        )
        {
            Names = SeriesNames,
        };

    Estimates ISeriesModel.Forecast(
        TimeSeries data,
        Timeline times,
        EngineOptions options,
        TimeSeries? regressors,
        IProgress<WorkProgress>? progress,
        CancellationToken cancellationToken
    )
    {
        (TimeSeries series, TimeSeries? past) = Split(data);
        ArgumentNullException.ThrowIfNull(times);
        int[] steps = IsContinuous ? [.. Enumerable.Range(1, times.Count)] : series.Timeline.StepsTo(times);
        int horizon = steps.LastOrDefault();
        ResultTable.RequireRoom(8.0 * horizon * SeriesCount);
        Timeline longer = IsContinuous
            ? series.Timeline.Append(times)
            : Timeline.Regular(Require.Size((long)series.RowCount + horizon, "The forecast"));
        var all = new LinearData(series.AppendEmpty(longer), WithFuture(past, regressors, steps));
        return PredictOneStep(all, options, progress, cancellationToken)
            .Select(Array.ConvertAll(steps, step => series.RowCount + step - 1), times)
            .WithStepWarnings(IsContinuous ? null : series.Timeline);
    }

    TimeSeries ISeriesModel.Simulate(Timeline times, int seed, EngineOptions options, TimeSeries? regressors) =>
        Simulate(times, seed, options, regressors);

    internal LinearData Join(TimeSeries data) =>
        Split(data) is var (series, regressors) ? new(series, regressors) : default;

    private (TimeSeries Series, TimeSeries? Regressors) Split(TimeSeries data)
    {
        ArgumentNullException.ThrowIfNull(data);
        if (RegressorCount == 0)
        {
            return (data.InOrderOf(SeriesNames), null);
        }

        if (data.SeriesCount != SeriesCount + RegressorCount)
        {
            throw new ArgumentException(
                $"The data have {data.SeriesCount} columns, but the model needs {SeriesCount + RegressorCount}: "
                    + $"its series, and the regressors {string.Join(", ", RegressorNames)}."
            );
        }

        data = data.InOrderOf([.. SeriesNames, .. RegressorNames]);
        return (data.Columns(0, SeriesCount), data.Columns(SeriesCount, RegressorCount));
    }

    /// <summary>
    /// Unless regressors move the state they act on their own row alone, so a skipped step's may be zero.
    /// </summary>
    private TimeSeries? WithFuture(TimeSeries? past, TimeSeries? future, int[] steps)
    {
        if (past is null)
        {
            return future is null ? null : throw new ArgumentException("The model has no regressors.");
        }

        if (future?.RowCount != steps.Length || future.SeriesCount != RegressorCount)
        {
            throw new ArgumentException(
                $"The forecast needs regressors: {string.Join(", ", RegressorNames)}, "
                    + $"with a row for each of its {steps.Length} times."
            );
        }

        if (!Definition.StateRegression.IsEmpty && steps.Distinct().Count() < steps.LastOrDefault())
        {
            throw new ArgumentException(
                "The regressors move the state, so the forecast needs them, and a time, for every step up to its last."
            );
        }

        future = future.InOrderOf(RegressorNames);
        double[] all = ResultTable.New((long)past.RowCount + steps.LastOrDefault(), RegressorCount);
        past.Values.CopyTo(all);
        for (int i = 0; i < steps.Length; i++)
        {
            if (i > 0 && steps[i] == steps[i - 1] && !future.Row(i).SequenceEqual(future.Row(i - 1)))
            {
                throw new ArgumentException($"Rows {i - 1} and {i} of the regressors differ, but are for one step.");
            }

            future.Row(i).CopyTo(all.AsSpan((past.RowCount + steps[i] - 1) * RegressorCount));
        }

        return new TimeSeries(all, RegressorCount) { Names = RegressorNames };
    }
}
