using System.Text.Json.Serialization;
using NativeKalman.StateSpace;

namespace NativeKalman.Factorization;

// The paper's filter has one form and keeps no history, so beyond the backend the engine's options reach only the
// smoother.
[JsonConverter(typeof(Persistence.ModelConverter<PsmfModel>))]
public sealed partial class PsmfModel : ISeriesModel
{
    bool ISeriesModel.IsContinuous => false;

    /// <summary>Its kind and size.</summary>
    public override string ToString() =>
        $"{(Definition.DegreesOfFreedom is null ? "PSMF" : "rPSMF")} model of rank {Rank}";

    TimeSeries ISeriesModel.SeriesOf(TimeSeries data) => SeriesOf(data);

    Estimates ISeriesModel.WithNoise(Estimates signal) =>
        signal.PlusNoise([.. filter.Noise.Zip(filter.Scales, (noise, scale) => noise * scale * scale)]);

    double ISeriesModel.LogLikelihood(
        TimeSeries data,
        EngineOptions options,
        IProgress<WorkProgress>? progress,
        CancellationToken cancellationToken
    ) => LogLikelihood(data, options.Backend, progress, cancellationToken);

    Estimates ISeriesModel.Smooth(
        TimeSeries data,
        EngineOptions options,
        IProgress<WorkProgress>? progress,
        CancellationToken cancellationToken
    ) => OfSeries(data, Smoother(data, options.Settings(progress, cancellationToken)).Signal());

    Estimates ISeriesModel.SmoothStates(
        TimeSeries data,
        EngineOptions options,
        IProgress<WorkProgress>? progress,
        CancellationToken cancellationToken
    ) => OfStates(data, Smoother(data, options.Settings(progress, cancellationToken)).States());

    Estimates ISeriesModel.PredictOneStep(
        TimeSeries data,
        EngineOptions options,
        IProgress<WorkProgress>? progress,
        CancellationToken cancellationToken
    ) => PredictOneStep(data, options.Backend, progress, cancellationToken);

    TimeSeries ISeriesModel.StandardizedResiduals(
        TimeSeries data,
        EngineOptions options,
        IProgress<WorkProgress>? progress,
        CancellationToken cancellationToken
    )
    {
        Estimates predicted = PredictOneStep(data, options.Backend, progress, cancellationToken);
        double[] errors = SeriesOf(data).Values.ToArray();
        for (int i = 0; i < errors.Length; i++)
        {
            errors[i] = (errors[i] - predicted.Means.Span[i]) / Math.Sqrt(predicted.Variances.Span[i]);
        }

        return new TimeSeries(data.Timeline, errors, SeriesCount) { Names = SeriesNames };
    }

    Estimates ISeriesModel.Forecast(
        TimeSeries data,
        Timeline times,
        EngineOptions options,
        TimeSeries? regressors,
        IProgress<WorkProgress>? progress,
        CancellationToken cancellationToken
    )
    {
        ArgumentNullException.ThrowIfNull(data);
        ArgumentNullException.ThrowIfNull(times);
        Require.NoRegressors(regressors);
        int[] steps = data.Timeline.StepsTo(times);
        return Forecast(data, steps.LastOrDefault(), options.Backend, progress, cancellationToken)
            .Select(Array.ConvertAll(steps, step => step - 1), times);
    }

    TimeSeries ISeriesModel.Simulate(Timeline times, int seed, EngineOptions options, TimeSeries? regressors)
    {
        Require.NoRegressors(regressors);
        return Simulate(times, seed);
    }
}
