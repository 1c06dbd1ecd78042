using System.Text.Json.Serialization;
using NativeKalman.StateSpace;

namespace NativeKalman;

/// <summary>What every model of one quantity in space and time can do.</summary>
/// <remarks>
/// Where a method takes times and places they are pairs, in order of time, and the result has a row for each.
/// </remarks>
[JsonConverter(typeof(Persistence.ModelConverter<IFieldModel>))]
public interface IFieldModel : IModel
{
    /// <summary>Whether any time will do. Otherwise every time must fall on one of the model's steps.</summary>
    bool IsContinuous { get; }

    /// <summary>The fixed sites that the model was fitted to, if it remembers any.</summary>
    Locations? Sites { get; }

    /// <summary>A smoothed field with the variance of the measurement noise added.</summary>
    Estimates WithNoise(Estimates signal);

    /// <summary>What may change any answer on these data, such as values that the model leaves out.</summary>
    IReadOnlyList<CodedWarning> WarningsAbout(FieldSeries data) => [];

    /// <summary>The log-likelihood of the data, constants included.</summary>
    double LogLikelihood(
        FieldSeries data,
        EngineOptions options = default,
        IProgress<WorkProgress>? progress = null,
        CancellationToken cancellationToken = default
    );

    /// <summary>
    /// The field without noise at each value of the data, missing ones included, in the data's shape.
    /// </summary>
    Estimates Smooth(
        FieldSeries data,
        EngineOptions options = default,
        IProgress<WorkProgress>? progress = null,
        CancellationToken cancellationToken = default
    );

    /// <summary>The field without noise at pairs of a time and a place, given all the data.</summary>
    Estimates Smooth(
        FieldSeries data,
        Timeline times,
        Locations places,
        EngineOptions options = default,
        IProgress<WorkProgress>? progress = null,
        CancellationToken cancellationToken = default
    );

    /// <summary>The hidden states at each of the model's steps, given all the data.</summary>
    Estimates SmoothStates(
        FieldSeries data,
        EngineOptions options = default,
        IProgress<WorkProgress>? progress = null,
        CancellationToken cancellationToken = default
    );

    /// <summary>Each value given the earlier steps, noise included, in the data's shape.</summary>
    Estimates PredictOneStep(
        FieldSeries data,
        EngineOptions options = default,
        IProgress<WorkProgress>? progress = null,
        CancellationToken cancellationToken = default
    );

    /// <summary>
    /// Each value's error of prediction from all values before it, over its standard deviation, in the data's shape.
    /// NaN where a value is missing or has no prediction.
    /// </summary>
    TimeSeries StandardizedResiduals(
        FieldSeries data,
        EngineOptions options = default,
        IProgress<WorkProgress>? progress = null,
        CancellationToken cancellationToken = default
    );

    /// <summary>New measurements, noise included, at pairs of a time and a place.</summary>
    Estimates Forecast(
        FieldSeries data,
        Timeline times,
        Locations places,
        EngineOptions options = default,
        IProgress<WorkProgress>? progress = null,
        CancellationToken cancellationToken = default
    );

    /// <summary>Draws a measurement at each pair of a time and a place. A seed always gives the same draw.</summary>
    FieldSeries Simulate(
        Timeline times,
        Locations places,
        int seed = 0,
        EngineOptions options = default,
        CancellationToken cancellationToken = default
    );
}
