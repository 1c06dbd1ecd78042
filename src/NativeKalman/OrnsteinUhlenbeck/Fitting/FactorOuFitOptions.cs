namespace NativeKalman.OrnsteinUhlenbeck;

/// <summary>The settings of <see cref="FactorOuModel.Fit"/>.</summary>
public sealed record FactorOuFitOptions : FitOptions
{
    private const int MostFactors = 1000;

    /// <summary>The number of factors, which may exceed the number of series.</summary>
    public int? Factors { get; init; }

    /// <summary>
    /// In place of <see cref="Factors"/>: the counts to fit, among which <see cref="Criterion"/> chooses. With neither,
    /// 1, 2 and 3 are tried.
    /// </summary>
    public IReadOnlyList<int>? FactorCounts { get; init; }

    /// <summary>What chooses among factor counts.</summary>
    public InformationCriterion Criterion { get; init; } = InformationCriterion.Bic;

    /// <summary>
    /// The number of starts for each factor count, the first included. If null, fewer for larger problems.
    /// </summary>
    public int? Restarts { get; init; }

    /// <summary>Whether to compute standard errors; if null, for up to 600 parameters.</summary>
    public bool? StandardErrors { get; init; }

    /// <summary>
    /// The number of last rows to keep out of the fit, and to predict in <see cref="FactorOuFit.HoldOut"/>.
    /// </summary>
    public int HoldOutRows { get; init; }

    /// <summary>If set, the data are counts, and the model is fitted to these log-ratios of them.</summary>
    public LogRatios? LogRatios { get; init; }

    /// <summary>
    /// Whether to fit the departures from each series' mean for the day of the year. The data need dates.
    /// </summary>
    public bool DayOfYearAnomalies { get; init; }

    /// <summary>Whether each subject has an offset of its own in each series, shrunk towards the common mean.</summary>
    public bool SubjectMeans { get; init; }

    /// <summary>The columns of the data that are known inputs, such as treatments, and not series.</summary>
    public IReadOnlyList<string>? Inputs { get; init; }

    /// <summary>What the inputs may do.</summary>
    public InputEffect InputEffect { get; init; }

    internal int[] CountsToTry => Factors is int only ? [only] : [.. (FactorCounts ?? [1, 2, 3]).Distinct().Order()];

    internal void Validate(int rowCount, int subjectCount)
    {
        ValidateCommon();
        ArgumentOutOfRangeException.ThrowIfGreaterThan(
            (uint)InputEffect,
            (uint)InputEffect.Series,
            nameof(InputEffect)
        );
        if (SubjectMeans && subjectCount < 2)
        {
            throw new ArgumentException("Subject means need two or more subjects.");
        }

        if (subjectCount > 1 && (HoldOutRows > 0 || DayOfYearAnomalies))
        {
            throw new ArgumentException(
                "Held-out rows and day-of-year anomalies are for a single subject. "
                    + "To try a model of several, leave some subjects out and score them."
            );
        }

        if (Factors is not null && FactorCounts is not null)
        {
            throw new ArgumentException("Set Factors or FactorCounts, not both.");
        }

        if (CountsToTry is [] or [< 1, ..] or [.., > MostFactors])
        {
            throw new ArgumentException($"The number of factors must be from 1 to {MostFactors}.");
        }

        ArgumentOutOfRangeException.ThrowIfLessThan(Restarts ?? 1, 1, nameof(Restarts));
        ArgumentOutOfRangeException.ThrowIfGreaterThan(Restarts ?? 1, 100_000, nameof(Restarts));
        ArgumentOutOfRangeException.ThrowIfNegative(HoldOutRows);
        if (!Enum.IsDefined(Criterion))
        {
            throw new ArgumentException($"Criterion is {Criterion}; it must be Aic or Bic.");
        }

        if (HoldOutRows > 0 && HoldOutRows >= rowCount)
        {
            throw new ArgumentException($"Holding out {HoldOutRows} of {rowCount} rows leaves none to fit.");
        }
    }
}
