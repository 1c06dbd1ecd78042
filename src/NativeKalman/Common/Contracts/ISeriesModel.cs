using System.Text.Json.Serialization;
using NativeKalman.StateSpace;

namespace NativeKalman;

/// <summary>What every model of named series can do.</summary>
/// <remarks>Data hold a column for each of the model's series, and one for each of its regressors.</remarks>
[JsonConverter(typeof(Persistence.ModelConverter<ISeriesModel>))]
public interface ISeriesModel : IModel
{
    /// <summary>The names of the series.</summary>
    IReadOnlyList<string> SeriesNames { get; }

    /// <summary>The names of the regressors; most models have none.</summary>
    IReadOnlyList<string> RegressorNames => [];

    /// <summary>Whether the gaps between times count. Otherwise each row of the data is one step.</summary>
    bool IsContinuous { get; }

    /// <summary>
    /// The values that the estimates are of: the model's series in its order, after any transform, and without
    /// regressors.
    /// </summary>
    TimeSeries SeriesOf(TimeSeries data);

    /// <summary>What may change any answer on these data, such as absent steps where each row is one.</summary>
    IReadOnlyList<CodedWarning> WarningsAbout(TimeSeries data) =>
        IsContinuous ? [] : data.Timeline.StepPerRowWarnings();

    /// <summary>A smoothed signal with the variance of the measurement noise added.</summary>
    Estimates WithNoise(Estimates signal);

    /// <summary>The log-likelihood of the data, constants included.</summary>
    double LogLikelihood(
        TimeSeries data,
        EngineOptions options = default,
        IProgress<WorkProgress>? progress = null,
        CancellationToken cancellationToken = default
    );

    /// <summary>The signal behind each value, missing ones included, given all rows and without the noise.</summary>
    Estimates Smooth(
        TimeSeries data,
        EngineOptions options = default,
        IProgress<WorkProgress>? progress = null,
        CancellationToken cancellationToken = default
    );

    /// <summary>The hidden states at each row, given all rows.</summary>
    Estimates SmoothStates(
        TimeSeries data,
        EngineOptions options = default,
        IProgress<WorkProgress>? progress = null,
        CancellationToken cancellationToken = default
    );

    /// <summary>Each row given the rows before it, noise included.</summary>
    Estimates PredictOneStep(
        TimeSeries data,
        EngineOptions options = default,
        IProgress<WorkProgress>? progress = null,
        CancellationToken cancellationToken = default
    );

    /// <summary>
    /// Each value's error of prediction over its standard deviation, which under the model is standard normal and
    /// uncorrelated in time. NaN where a value is missing or has no prediction.
    /// </summary>
    TimeSeries StandardizedResiduals(
        TimeSeries data,
        EngineOptions options = default,
        IProgress<WorkProgress>? progress = null,
        CancellationToken cancellationToken = default
    );

    /// <summary>
    /// The series at later times, noise included. A model that takes steps goes as many as lie between the last row and
    /// each time. One with regressors needs a row of <paramref name="regressors"/> for each time.
    /// </summary>
    Estimates Forecast(
        TimeSeries data,
        Timeline times,
        EngineOptions options = default,
        TimeSeries? regressors = null,
        IProgress<WorkProgress>? progress = null,
        CancellationToken cancellationToken = default
    );

    /// <summary>A draw of the series at the given times, noise included. A seed always gives the same draw.</summary>
    TimeSeries Simulate(Timeline times, int seed = 0, EngineOptions options = default, TimeSeries? regressors = null);
}
