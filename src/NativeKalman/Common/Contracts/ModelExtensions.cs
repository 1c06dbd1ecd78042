using NativeKalman.StateSpace;

namespace NativeKalman;

/// <summary>Lets each class of model be called as its contract is, without a cast.</summary>
/// <remarks>A class's own method is chosen wherever one applies, so these make no call ambiguous.</remarks>
public static class ModelExtensions
{
    /// <inheritdoc cref="ISeriesModel.LogLikelihood"/>
    public static double LogLikelihood(
        this ISeriesModel model,
        TimeSeries data,
        EngineOptions options = default,
        IProgress<WorkProgress>? progress = null,
        CancellationToken cancellationToken = default
    ) => model.LogLikelihood(data, options, progress, cancellationToken);

    /// <inheritdoc cref="ISeriesModel.Smooth"/>
    public static Estimates Smooth(
        this ISeriesModel model,
        TimeSeries data,
        EngineOptions options = default,
        IProgress<WorkProgress>? progress = null,
        CancellationToken cancellationToken = default
    ) => model.Smooth(data, options, progress, cancellationToken);

    /// <inheritdoc cref="ISeriesModel.SmoothStates"/>
    public static Estimates SmoothStates(
        this ISeriesModel model,
        TimeSeries data,
        EngineOptions options = default,
        IProgress<WorkProgress>? progress = null,
        CancellationToken cancellationToken = default
    ) => model.SmoothStates(data, options, progress, cancellationToken);

    /// <inheritdoc cref="ISeriesModel.PredictOneStep"/>
    public static Estimates PredictOneStep(
        this ISeriesModel model,
        TimeSeries data,
        EngineOptions options = default,
        IProgress<WorkProgress>? progress = null,
        CancellationToken cancellationToken = default
    ) => model.PredictOneStep(data, options, progress, cancellationToken);

    /// <inheritdoc cref="ISeriesModel.StandardizedResiduals"/>
    public static TimeSeries StandardizedResiduals(
        this ISeriesModel model,
        TimeSeries data,
        EngineOptions options = default,
        IProgress<WorkProgress>? progress = null,
        CancellationToken cancellationToken = default
    ) => model.StandardizedResiduals(data, options, progress, cancellationToken);

    /// <inheritdoc cref="ISeriesModel.Forecast"/>
    public static Estimates Forecast(
        this ISeriesModel model,
        TimeSeries data,
        Timeline times,
        EngineOptions options = default,
        TimeSeries? regressors = null,
        IProgress<WorkProgress>? progress = null,
        CancellationToken cancellationToken = default
    ) => model.Forecast(data, times, options, regressors, progress, cancellationToken);

    /// <inheritdoc cref="ISeriesModel.Simulate"/>
    public static TimeSeries Simulate(
        this ISeriesModel model,
        Timeline times,
        int seed = 0,
        EngineOptions options = default,
        TimeSeries? regressors = null
    ) => model.Simulate(times, seed, options, regressors);

    /// <inheritdoc cref="IFieldModel.LogLikelihood"/>
    public static double LogLikelihood(
        this IFieldModel model,
        FieldSeries data,
        EngineOptions options = default,
        IProgress<WorkProgress>? progress = null,
        CancellationToken cancellationToken = default
    ) => model.LogLikelihood(data, options, progress, cancellationToken);

    /// <inheritdoc cref="IFieldModel.Smooth(FieldSeries, EngineOptions, IProgress{WorkProgress}, CancellationToken)"/>
    public static Estimates Smooth(
        this IFieldModel model,
        FieldSeries data,
        EngineOptions options = default,
        IProgress<WorkProgress>? progress = null,
        CancellationToken cancellationToken = default
    ) => model.Smooth(data, options, progress, cancellationToken);

    /// <summary>The field without noise at pairs of a time and a place, given all the data.</summary>
    public static Estimates Smooth(
        this IFieldModel model,
        FieldSeries data,
        Timeline times,
        Locations places,
        EngineOptions options = default,
        IProgress<WorkProgress>? progress = null,
        CancellationToken cancellationToken = default
    ) => model.Smooth(data, times, places, options, progress, cancellationToken);

    /// <inheritdoc cref="IFieldModel.SmoothStates"/>
    public static Estimates SmoothStates(
        this IFieldModel model,
        FieldSeries data,
        EngineOptions options = default,
        IProgress<WorkProgress>? progress = null,
        CancellationToken cancellationToken = default
    ) => model.SmoothStates(data, options, progress, cancellationToken);

    /// <inheritdoc cref="IFieldModel.PredictOneStep"/>
    public static Estimates PredictOneStep(
        this IFieldModel model,
        FieldSeries data,
        EngineOptions options = default,
        IProgress<WorkProgress>? progress = null,
        CancellationToken cancellationToken = default
    ) => model.PredictOneStep(data, options, progress, cancellationToken);

    /// <inheritdoc cref="IFieldModel.StandardizedResiduals"/>
    public static TimeSeries StandardizedResiduals(
        this IFieldModel model,
        FieldSeries data,
        EngineOptions options = default,
        IProgress<WorkProgress>? progress = null,
        CancellationToken cancellationToken = default
    ) => model.StandardizedResiduals(data, options, progress, cancellationToken);

    /// <inheritdoc cref="IFieldModel.Forecast"/>
    public static Estimates Forecast(
        this IFieldModel model,
        FieldSeries data,
        Timeline times,
        Locations places,
        EngineOptions options = default,
        IProgress<WorkProgress>? progress = null,
        CancellationToken cancellationToken = default
    ) => model.Forecast(data, times, places, options, progress, cancellationToken);

    /// <inheritdoc cref="IFieldModel.Simulate"/>
    public static FieldSeries Simulate(
        this IFieldModel model,
        Timeline times,
        Locations places,
        int seed = 0,
        EngineOptions options = default,
        CancellationToken cancellationToken = default
    ) => model.Simulate(times, places, seed, options, cancellationToken);
}
