using System.Text.Json.Serialization;
using NativeKalman.Engine;
using NativeKalman.StateSpace;

namespace NativeKalman.Resonators;

[JsonConverter(typeof(Persistence.ModelConverter<ResonatorModel>))]
public sealed partial class ResonatorModel : IFieldModel
{
    bool IFieldModel.IsContinuous => true;

    /// <summary>Its kind and size.</summary>
    public override string ToString() => $"Resonator model with {FitText.Count(Components.Count, "component")}";

    IReadOnlyList<CodedWarning> IFieldModel.WarningsAbout(FieldSeries data)
    {
        ArgumentNullException.ThrowIfNull(data);
        ReadOnlyMemory<double> times = data.Series.Timeline.Times;
        return times.IsEmpty
            ? []
            :
            [
                .. Components
                    .Select(component => FitWarnings.OfTrack(component, times.Span[0], times.Span[^1]))
                    .OfType<CodedWarning>(),
            ];
    }

    Estimates IFieldModel.WithNoise(Estimates signal) => signal.PlusNoise([NoiseVariance]);

    double IFieldModel.LogLikelihood(
        FieldSeries data,
        EngineOptions options,
        IProgress<WorkProgress>? progress,
        CancellationToken cancellationToken
    ) =>
        KalmanEngine
            .LogLikelihood(SystemFor(data, cancellationToken).Value, options.Settings(progress, cancellationToken))
            .LogLikelihood;

    Estimates IFieldModel.Smooth(
        FieldSeries data,
        EngineOptions options,
        IProgress<WorkProgress>? progress,
        CancellationToken cancellationToken
    ) =>
        Smooth(data, FieldTargets.Of(Basis, data, cancellationToken), options.Settings(progress, cancellationToken))
            .Of(data);

    Estimates IFieldModel.Smooth(
        FieldSeries data,
        Timeline times,
        Locations places,
        EngineOptions options,
        IProgress<WorkProgress>? progress,
        CancellationToken cancellationToken
    ) =>
        Smooth(
                data,
                FieldTargets.Pairs(Basis, times, places, cancellationToken),
                options.Settings(progress, cancellationToken)
            )
            .At(times, places);

    Estimates IFieldModel.SmoothStates(
        FieldSeries data,
        EngineOptions options,
        IProgress<WorkProgress>? progress,
        CancellationToken cancellationToken
    ) => SmoothStates(data, withVariances: true, options.Settings(progress, cancellationToken));

    Estimates IFieldModel.PredictOneStep(
        FieldSeries data,
        EngineOptions options,
        IProgress<WorkProgress>? progress,
        CancellationToken cancellationToken
    )
    {
        PassSettings settings = options.Settings(progress, cancellationToken);
        KalmanSystem system = SystemFor(data, cancellationToken).Value;
        double[] means = new double[data.Series.Values.Length],
            variances = new double[means.Length];
        var signal = new Moments { SignalMean = means, SignalVariance = variances };
        KalmanEngine.Filter(system, new() { Predicted = signal }, settings);
        return new Estimates(means, variances, data.Series.SeriesCount, settings.Backend!)
            .Of(data)
            .PlusNoise([NoiseVariance]);
    }

    TimeSeries IFieldModel.StandardizedResiduals(
        FieldSeries data,
        EngineOptions options,
        IProgress<WorkProgress>? progress,
        CancellationToken cancellationToken
    )
    {
        KalmanSystem system = SystemFor(data, cancellationToken).Value;
        double[] residuals = new double[data.Series.Values.Length];
        KalmanEngine.Filter(system, new() { Residuals = residuals }, options.Settings(progress, cancellationToken));
        return data.Series.WithValues(residuals);
    }

    Estimates IFieldModel.Forecast(
        FieldSeries data,
        Timeline times,
        Locations places,
        EngineOptions options,
        IProgress<WorkProgress>? progress,
        CancellationToken cancellationToken
    ) =>
        ((IFieldModel)this)
            .Smooth(data, times, places, options, progress, cancellationToken)
            .PlusNoise([NoiseVariance]);

    FieldSeries IFieldModel.Simulate(
        Timeline times,
        Locations places,
        int seed,
        EngineOptions options,
        CancellationToken cancellationToken
    ) => Simulate(times, places, seed, cancellationToken);
}
