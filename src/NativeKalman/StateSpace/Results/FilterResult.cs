using System.Text.Json.Serialization;
using NativeKalman.Engine;

namespace NativeKalman.StateSpace;

/// <summary>All that the Kalman filter finds in one pass.</summary>
[JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)]
public sealed class FilterResult
{
    private readonly double[] residuals;

    [JsonInclude]
    [JsonPropertyName("SeriesCount")]
    private readonly int seriesCount;

    internal FilterResult(
        PassResult pass,
        StateEstimates predicted,
        StateEstimates filtered,
        double[] terms,
        double[] residuals,
        int seriesCount
    )
    {
        (LogLikelihood, UsedSquareRoot, HeldRows) = pass;
        (Predicted, Filtered, Terms) = (predicted, filtered, terms);
        (this.residuals, this.seriesCount) = (residuals, seriesCount);
    }

    [JsonConstructor]
    internal FilterResult(
        double logLikelihood,
        bool usedSquareRoot,
        int heldRows,
        StateEstimates predicted,
        StateEstimates filtered,
        ReadOnlyMemory<double> terms,
        ReadOnlyMemory<double> residuals,
        int seriesCount
    )
        : this(
            new(logLikelihood, usedSquareRoot, heldRows),
            predicted,
            filtered,
            terms.ToArray(),
            residuals.ToArray(),
            seriesCount
        ) { }

    /// <summary>The log-likelihood, constants included.</summary>
    public double LogLikelihood { get; }

    /// <summary>Each row's share of the log-likelihood.</summary>
    public ReadOnlyMemory<double> Terms { get; }

    /// <summary>
    /// The number of early rows at which the values so far told the diffuse states apart too faintly for accurate
    /// results. Each has infinite variances and a term of 0, and the next row that is not held takes their share.
    /// </summary>
    public int HeldRows { get; }

    /// <summary>The states given the rows before.</summary>
    public StateEstimates Predicted { get; }

    /// <summary>The states given the rows up to and including each.</summary>
    public StateEstimates Filtered { get; }

    /// <summary>
    /// Each value's error of prediction from all values before it, over its standard deviation, laid out like the
    /// values. Under the model these are independent and standard normal. NaN where a value is missing, is spent on a
    /// diffuse start, follows a held row, or was already determined.
    /// </summary>
    public ReadOnlyMemory<double> Residuals => residuals;

    /// <summary>Whether the square-root form ran beyond a diffuse start: by request, or to keep accuracy.</summary>
    public bool UsedSquareRoot { get; }

    /// <summary>The backend that computed it.</summary>
    public Backend Backend => Filtered.Backend;

    /// <summary>The standardised residuals of one series, as <see cref="ResidualDiagnostics"/> takes them.</summary>
    public double[] ResidualsOf(int series)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(series);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(series, seriesCount);
        return [.. residuals.Where((_, i) => i % seriesCount == series)];
    }

    /// <summary>The log-likelihood, and the filtered states.</summary>
    public override string ToString() =>
        $"Log-likelihood {TextTable.Number(LogLikelihood, 10)}{Environment.NewLine}{Filtered}";
}
