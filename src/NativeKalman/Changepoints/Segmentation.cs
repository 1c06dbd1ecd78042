using System.Text.Json.Serialization;

namespace NativeKalman.Changepoints;

/// <summary>The result of a changepoint search.</summary>
[JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)]
public sealed record Segmentation
{
    [JsonConstructor]
    internal Segmentation(TimeSeries features, Backend backend) => (Features, Backend) = (features, backend);

    /// <summary>The changes, in order.</summary>
    [JsonInclude]
    public IReadOnlyList<Changepoint> Changes { get; internal init; } = [];

    /// <summary>
    /// Up to five further candidates that were not kept, the highest score first. There are none if a count or a
    /// penalty was given.
    /// </summary>
    [JsonInclude]
    public IReadOnlyList<Changepoint> Rejected { get; internal init; } = [];

    /// <summary>The penalty, if one was given.</summary>
    [JsonInclude]
    public double? Penalty { get; internal init; }

    /// <summary>The fewest rows that a segment could have, not counting empty ones.</summary>
    [JsonInclude]
    public int MinLength { get; internal init; }

    /// <summary>What may have changed the answer, such as series that were left out.</summary>
    [JsonInclude]
    public IReadOnlyList<CodedWarning> Warnings { get; internal init; } = [];

    /// <summary>What was searched, at the rows that have any value.</summary>
    public TimeSeries Features { get; }

    /// <summary>The backend that computed the features.</summary>
    public Backend Backend { get; }

    /// <summary>What kind of <see cref="Features"/> were searched.</summary>
    [JsonInclude]
    public ChangepointFeatures FeatureKind { get; internal init; }

    /// <summary>Whether the number of changes was given, in which case a change need not be real.</summary>
    [JsonInclude]
    public bool IsCountGiven { get; internal init; }

    /// <summary>The rows of the changes, counted from 0.</summary>
    public override string ToString() =>
        FitText.Count(Changes.Count, "change")
        + (Changes.Count == 0 ? "" : ", at ")
        + string.Join(", ", Changes.Select(change => $"row {change.Row}"))
        + TextTable.Lines(Warnings);
}
