using NativeKalman.Factorization;

namespace NativeKalman.Imputation;

/// <summary>The settings of an imputation.</summary>
public sealed record ImputationOptions : FitOptions
{
    /// <summary>How to fill the holes; <see cref="ImputationMethod.Factor"/> by default.</summary>
    public ImputationMethod Method { get; init; }

    /// <summary>The number of shared factors; the method's choice if null.</summary>
    public int? Rank { get; init; }

    /// <summary>For PSMF and rPSMF, the model to start from; one is made from the data if null.</summary>
    public PsmfModel? Start { get; init; }

    /// <summary>For PSMF and rPSMF, how many times to go through the data; 2 if null.</summary>
    public int? Passes { get; init; }

    /// <summary>
    /// The least fill; if null, 0 for a series with no negative value unless there is a start. Minus infinity is none.
    /// </summary>
    public double? Lower { get; init; }

    /// <summary>The greatest fill; none if null.</summary>
    public double? Upper { get; init; }

    /// <summary>The series that are directions in degrees. The bounds do not apply to them.</summary>
    public IReadOnlyList<string> Angles { get; init; } = [];

    /// <summary>The series that are running totals, whose fills never fall.</summary>
    public IReadOnlyList<string> Cumulative { get; init; } = [];

    /// <summary>
    /// Whether gross outliers count like any other value. With a start, or plain PSMF, they always do.
    /// </summary>
    public bool KeepOutliers { get; init; }
}
