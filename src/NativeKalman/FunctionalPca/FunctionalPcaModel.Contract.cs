using System.Text.Json.Serialization;
using NativeKalman.Engine;
using NativeKalman.StateSpace;

namespace NativeKalman.FunctionalPca;

[JsonConverter(typeof(Persistence.ModelConverter<FunctionalPcaModel>))]
public sealed partial class FunctionalPcaModel : IFieldModel
{
    bool IFieldModel.IsContinuous => false;

    /// <summary>Its kind and size.</summary>
    public override string ToString() => $"Functional PCA with {FitText.Count(Components.Count, "component")}";

    IReadOnlyList<CodedWarning> IFieldModel.WarningsAbout(FieldSeries data) => Outside(data)?.Warnings ?? [];

    Estimates IFieldModel.WithNoise(Estimates signal) => signal.PlusNoise([NoiseVariance]);

    double IFieldModel.LogLikelihood(
        FieldSeries data,
        EngineOptions options,
        IProgress<WorkProgress>? progress,
        CancellationToken cancellationToken
    ) => LogLikelihood(data, options.Settings(progress, cancellationToken));

    Estimates IFieldModel.Smooth(
        FieldSeries data,
        EngineOptions options,
        IProgress<WorkProgress>? progress,
        CancellationToken cancellationToken
    ) => EstimateCells(data, options.Settings(progress, cancellationToken));

    Estimates IFieldModel.Smooth(
        FieldSeries data,
        Timeline times,
        Locations places,
        EngineOptions options,
        IProgress<WorkProgress>? progress,
        CancellationToken cancellationToken
    )
    {
        ArgumentNullException.ThrowIfNull(times);
        ArgumentNullException.ThrowIfNull(places);
        Require.Length(places.Count, times.Count, nameof(places));
        return Estimate(data, times, places, 1, options.Settings(progress, cancellationToken))
            .At(times, places)
            .WithWarnings(Outside(data)?.Warnings);
    }

    Estimates IFieldModel.SmoothStates(
        FieldSeries data,
        EngineOptions options,
        IProgress<WorkProgress>? progress,
        CancellationToken cancellationToken
    ) => SmoothStates(data, options.Settings(progress, cancellationToken));

    Estimates IFieldModel.PredictOneStep(
        FieldSeries data,
        EngineOptions options,
        IProgress<WorkProgress>? progress,
        CancellationToken cancellationToken
    ) =>
        EstimateCells(data, options.Settings(progress, cancellationToken), oneStepAhead: true)
            .PlusNoise([NoiseVariance]);

    TimeSeries IFieldModel.StandardizedResiduals(
        FieldSeries data,
        EngineOptions options,
        IProgress<WorkProgress>? progress,
        CancellationToken cancellationToken
    )
    {
        PassSettings settings = options.Settings(progress, cancellationToken);
        data = Outside(data)?.Inside ?? data;
        var readings = Readings.Of(data, Grid, Mesh);
        double[] observed = new double[readings.Count],
            residuals = data.Series.Values.ToArray();
        if (readings.Count > 0)
        {
            KalmanEngine.Filter(
                Describe(readings, readings.Step[0], readings.Step[^1], settings.Backend!),
                new() { Residuals = observed },
                settings
            );
        }

        for (int cell = 0, next = 0; cell < residuals.Length; cell++)
        {
            residuals[cell] = double.IsNaN(residuals[cell]) ? double.NaN : observed[next++];
        }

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
