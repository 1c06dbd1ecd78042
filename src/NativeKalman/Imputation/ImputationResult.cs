namespace NativeKalman.Imputation;

/// <summary>A table with its holes filled.</summary>
public sealed record ImputationResult
{
    internal ImputationResult(Estimates values) => Values = values;

    /// <summary>
    /// Every cell. A fill's variance includes the noise; an observed value is exactly as it was, with variance 0. A
    /// series of which nothing is known stays NaN.
    /// </summary>
    public Estimates Values { get; internal init; }

    /// <summary>The number of shared factors; 0 if none helps or none is needed.</summary>
    public int Rank { get; internal init; }

    /// <summary>
    /// The periods of the cycles that the factor method found and used, in units of time: days, for dates.
    /// </summary>
    public IReadOnlyList<double> Periods { get; internal init; } = [];

    /// <summary>The error to expect of the fills; null if there are no holes, or too few values to hide any.</summary>
    public ImputationError? Error { get; internal init; }

    /// <summary>Sentences on series that are constant, start late or are empty.</summary>
    public IReadOnlyList<string> Notes { get; internal init; } = [];
}
