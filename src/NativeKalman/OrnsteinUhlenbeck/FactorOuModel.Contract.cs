using System.Text.Json.Serialization;
using NativeKalman.StateSpace;

namespace NativeKalman.OrnsteinUhlenbeck;

[JsonConverter(typeof(Persistence.ModelConverter<FactorOuModel>))]
public sealed partial class FactorOuModel : ISeriesModel
{
    bool ISeriesModel.IsContinuous => true;

    IReadOnlyList<string> ISeriesModel.RegressorNames => Inputs?.Names ?? [];

    /// <summary>Its kind and size.</summary>
    public override string ToString() => $"Factor OU model with {FitText.Count(FactorCount, "factor")}";

    TimeSeries ISeriesModel.SeriesOf(TimeSeries data) => Split(data).Series;

    Estimates ISeriesModel.WithNoise(Estimates signal) => signal.PlusNoise(given.Noise);

    double ISeriesModel.LogLikelihood(
        TimeSeries data,
        EngineOptions options,
        IProgress<WorkProgress>? progress,
        CancellationToken cancellationToken
    ) => LogLikelihood(data, options.Settings(progress, cancellationToken));

    Estimates ISeriesModel.Smooth(
        TimeSeries data,
        EngineOptions options,
        IProgress<WorkProgress>? progress,
        CancellationToken cancellationToken
    ) => Smooth(Prepare(data), options.Settings(progress, cancellationToken));

    Estimates ISeriesModel.SmoothStates(
        TimeSeries data,
        EngineOptions options,
        IProgress<WorkProgress>? progress,
        CancellationToken cancellationToken
    ) => SmoothStates(data, options.Settings(progress, cancellationToken));

    Estimates ISeriesModel.PredictOneStep(
        TimeSeries data,
        EngineOptions options,
        IProgress<WorkProgress>? progress,
        CancellationToken cancellationToken
    ) => Predict(Prepare(data), options.Settings(progress, cancellationToken));

    TimeSeries ISeriesModel.StandardizedResiduals(
        TimeSeries data,
        EngineOptions options,
        IProgress<WorkProgress>? progress,
        CancellationToken cancellationToken
    ) => StandardizedResiduals(data, options.Settings(progress, cancellationToken));

    Estimates ISeriesModel.Forecast(
        TimeSeries data,
        Timeline times,
        EngineOptions options,
        TimeSeries? regressors,
        IProgress<WorkProgress>? progress,
        CancellationToken cancellationToken
    ) =>
        Forecast(Prepare(data), data.Timeline.Append(times), regressors, options.Settings(progress, cancellationToken))
            .On(times, SeriesNames);

    TimeSeries ISeriesModel.Simulate(Timeline times, int seed, EngineOptions options, TimeSeries? regressors) =>
        Simulate(times, seed, options.Backend ?? Backend.Auto, regressors);
}
