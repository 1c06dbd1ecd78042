using NativeKalman.Backtesting;

namespace NativeKalman;

/// <summary>
/// Tries a model on data that it has not seen, beside the naive, seasonal naive and historical mean forecasts. A step
/// is a row of the data, or for scattered measurements all rows of one time.
/// </summary>
public static class Backtest
{
    /// <summary>From each of several origins, fits to the rows up to it and forecasts the steps after it.</summary>
    /// <param name="data">The series, with any regressors, whose future values are taken as known.</param>
    /// <param name="fit">Fits a model to the rows that it is given.</param>
    /// <param name="steps">How far ahead to forecast.</param>
    /// <param name="options">The origins, the season and the intervals.</param>
    /// <param name="progress">Told of each origin.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    public static BacktestResult Run(
        TimeSeries data,
        Func<TimeSeries, IFit<ISeriesModel>> fit,
        int steps,
        BacktestOptions? options = null,
        IProgress<WorkProgress>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(data);
        ArgumentNullException.ThrowIfNull(fit);

        // Which values are scored is for a model to say, so that of the last origin is fitted first.
        int last = RollingOrigins.Last(data.Timeline, steps, options ??= new());
        IFit<ISeriesModel> latest = fit(data.Slice(0, last));
        return Run(
            data,
            latest.Model,
            seen => seen.RowCount == last ? latest : fit(seen),
            steps,
            options,
            progress,
            cancellationToken
        );
    }

    /// <summary>
    /// The same with a model's own parameters at every origin. If they were fitted to these rows, it is flattered.
    /// </summary>
    public static BacktestResult Run(
        TimeSeries data,
        ISeriesModel model,
        int steps,
        BacktestOptions? options = null,
        IProgress<WorkProgress>? progress = null,
        CancellationToken cancellationToken = default
    ) => Run(data, model, null, steps, options ?? new(), progress, cancellationToken);

    /// <summary>From each of several origins, fits to the field up to it and forecasts the values after it.</summary>
    public static BacktestResult Run(
        FieldSeries data,
        Func<FieldSeries, IFit<IFieldModel>> fit,
        int steps,
        BacktestOptions? options = null,
        IProgress<WorkProgress>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(fit);
        return Run(data, null, fit, steps, options ?? new(), progress, cancellationToken);
    }

    /// <summary>
    /// The same with a model's own parameters at every origin. If they were fitted to these rows, it is flattered.
    /// </summary>
    public static BacktestResult Run(
        FieldSeries data,
        IFieldModel model,
        int steps,
        BacktestOptions? options = null,
        IProgress<WorkProgress>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(model);
        return Run(data, model, null, steps, options ?? new(), progress, cancellationToken);
    }

    /// <summary>
    /// Predicts each of the last steps from those before it, in one pass, by a model that was fitted without them. The
    /// options' origins and stride play no part.
    /// </summary>
    public static BacktestResult HoldOut(
        TimeSeries data,
        ISeriesModel model,
        int steps,
        BacktestOptions? options = null,
        IProgress<WorkProgress>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(model);
        options ??= new();
        return HoldOut(
            new(model.SeriesOf(data)),
            steps,
            options,
            model.PredictOneStep(data, options.Engine, progress, cancellationToken)
        );
    }

    /// <summary>
    /// Predicts each of a field's last steps from those before it, by a model that was fitted without them.
    /// </summary>
    public static BacktestResult HoldOut(
        FieldSeries data,
        IFieldModel model,
        int steps,
        BacktestOptions? options = null,
        IProgress<WorkProgress>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(data);
        ArgumentNullException.ThrowIfNull(model);
        options ??= new();
        return HoldOut(
            new(data),
            steps,
            options,
            model.PredictOneStep(data, options.Engine, progress, cancellationToken)
        );
    }

    private static BacktestResult HoldOut(BacktestData data, int steps, BacktestOptions options, Estimates predictions)
    {
        int first = RollingOrigins.Last(data.Times, steps, new() { Origins = 1 });
        var scorer = new Scorer(data, 1, Scorer.PeriodOf(data.Times, options.Period, first), options.Probability);
        for (int step = first; step < data.Times.Count; step++)
        {
            scorer.Add(step, step + 1, predictions, data.FirstCell(step));
        }

        return scorer.Result(predictions.Warnings);
    }

    private static BacktestResult Run(
        TimeSeries data,
        ISeriesModel given,
        Func<TimeSeries, IFit<ISeriesModel>>? refit,
        int steps,
        BacktestOptions options,
        IProgress<WorkProgress>? progress,
        CancellationToken cancellationToken
    )
    {
        ArgumentNullException.ThrowIfNull(given, "model");
        (Estimates, FitSummary?) Forecast(int row, int count)
        {
            TimeSeries seen = data.Slice(0, row),
                unseen = data.Slice(row, count);
            IFit<ISeriesModel>? fit = refit?.Invoke(seen);
            ISeriesModel model = fit?.Model ?? given;
            TimeSeries? regressors =
                model.RegressorNames.Count == 0 ? null : unseen.SplitOff(model.RegressorNames).Named;

            // A model that takes a step for each row of its data takes one for each row that follows, too.
            Timeline times = model.IsContinuous ? unseen.Timeline : seen.Timeline.Next(count);
            return (model.Forecast(seen, times, options.Engine, regressors, null, cancellationToken), fit?.Summary);
        }

        return RollingOrigins.Run(new(given.SeriesOf(data)), steps, options, Forecast, progress, cancellationToken);
    }

    private static BacktestResult Run(
        FieldSeries data,
        IFieldModel? given,
        Func<FieldSeries, IFit<IFieldModel>>? refit,
        int steps,
        BacktestOptions options,
        IProgress<WorkProgress>? progress,
        CancellationToken cancellationToken
    )
    {
        ArgumentNullException.ThrowIfNull(data);
        (Estimates, FitSummary?) Forecast(int row, int count)
        {
            FieldSeries seen = data.Slice(0, row),
                unseen = data.Slice(row, count).Scattered();
            IFit<IFieldModel>? fit = refit?.Invoke(seen);
            IFieldModel model = fit?.Model ?? given!;
            return (
                model.Forecast(seen, unseen.Series.Timeline, unseen.Places, options.Engine, null, cancellationToken),
                fit?.Summary
            );
        }

        return RollingOrigins.Run(new(data), steps, options, Forecast, progress, cancellationToken);
    }
}
