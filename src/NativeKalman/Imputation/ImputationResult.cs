using System.Text.Json.Serialization;

namespace NativeKalman.Imputation;

/// <summary>A table with its holes filled.</summary>
[JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)]
public sealed record ImputationResult
{
    [JsonConstructor]
    internal ImputationResult(Estimates values) => Values = values;

    /// <summary>
    /// Every cell. A fill's variance includes the noise; an observed value is exactly as it was, with variance 0. A
    /// series of which nothing is known stays NaN.
    /// </summary>
    [JsonInclude]
    public Estimates Values { get; internal init; }

    /// <summary>The number of shared factors; 0 if none helps or none is needed.</summary>
    [JsonInclude]
    public int Rank { get; internal init; }

    /// <summary>
    /// The periods of the cycles that the factor method found and used, in units of time: days, for dates.
    /// </summary>
    [JsonInclude]
    public IReadOnlyList<double> Periods { get; internal init; } = [];

    /// <summary>The error to expect of the fills; null if there are no holes, or too few values to hide any.</summary>
    [JsonInclude]
    public ImputationError? Error { get; internal init; }

    /// <summary>
    /// The observed values that were set aside, in order of row. They are in <see cref="Values"/> as given.
    /// </summary>
    [JsonInclude]
    public IReadOnlyList<Outlier> Outliers { get; internal init; } = [];

    /// <summary>What may have changed the fills, such as a series that is empty or starts late.</summary>
    [JsonInclude]
    public IReadOnlyList<CodedWarning> Warnings { get; internal init; } = [];

    /// <summary>The texts of the <see cref="Warnings"/>.</summary>
    public IReadOnlyList<string> Notes => [.. Warnings.Select(warning => warning.Text)];

    /// <summary>The method that made the fills.</summary>
    [JsonInclude]
    public ImputationMethod Method { get; internal init; }

    /// <summary>The error on hidden values, and the first and last rows.</summary>
    public override string ToString() =>
        $"Imputed at rank {Rank}{(Error is null ? "" : $": {Error}")}{Environment.NewLine}{Values}"
        + TextTable.Lines(Warnings);
}
