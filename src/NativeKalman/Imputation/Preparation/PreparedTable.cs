namespace NativeKalman.Imputation;

/// <summary>
/// A table as a method should see it, without outliers or angles, and the way back from the method's fills.
/// </summary>
internal sealed class PreparedTable
{
    private readonly TimeSeries data;
    private readonly ImputationOptions options;
    private readonly int[] angleSeries;
    private readonly int[] totals;
    private readonly Angles angles;
    private readonly TimeSeries screened;

    public PreparedTable(TimeSeries data, ImputationOptions options, CancellationToken cancellationToken)
    {
        (this.data, this.options) = (data, options);
        (angleSeries, totals) = (Find(options.Angles, "angles"), Find(options.Cumulative, "cumulative totals"));
        string? problem =
            !((options.Lower ?? double.MinValue) < (options.Upper ?? double.MaxValue))
                ? "The lower bound must be a number below the upper one."
            : angleSeries.Intersect(totals).Any() ? "A series cannot be both an angle and a cumulative total."
            : angleSeries.Length > 0 && options.Start is not null
                ? "A start models its series as they are, so none can be an angle."
            : null;
        if (problem is not null)
        {
            throw new ArgumentException(problem);
        }

        // Plain PSMF stays the paper's Gaussian filter; rPSMF is the form to ask for on dirty data.
        bool screens =
            options is { KeepOutliers: false, Start: null, Method: not ImputationMethod.Psmf }
            && data.ObservedCount < data.Values.Length;
        Outliers = OutlierScreen.Find(data, i => screens && !angleSeries.Contains(i), cancellationToken);
        screened = OutlierScreen.Without(data, Outliers);
        angles = new Angles(data, angleSeries);
        Series = angles.Unfold(screened);
    }

    public TimeSeries Series { get; }

    public Outlier[] Outliers { get; }

    /// <summary>The data with their holes filled, from estimates of every cell of <see cref="Series"/>.</summary>
    public Estimates Restore(Estimates filled)
    {
        (double[] means, double[] variances) = angles.Fold(filled);
        int d = data.SeriesCount;
        for (int i = 0; i < d; i++)
        {
            double[] Column(double[] table) =>
                [.. Enumerable.Range(0, data.RowCount).Select(row => table[(row * d) + i])];
            (double[] observed, double[] fills, double[] spreads) = (
                SeriesColumn.Of(screened, i),
                Column(means),
                Column(variances)
            );
            if (!angleSeries.Contains(i))
            {
                FillLimits.Bound(observed, fills, options);
            }

            if (totals.Contains(i))
            {
                FillLimits.Accumulate(observed, fills, spreads);
            }

            for (int row = 0; row < data.RowCount; row++)
            {
                (means[(row * d) + i], variances[(row * d) + i]) = double.IsNaN(data[row, i])
                    ? (fills[row], spreads[row])
                    : (data[row, i], 0);
            }
        }

        return new Estimates(means, variances, d, filled.Backend).On(data.Timeline, data.Names);
    }

    private int[] Find(IReadOnlyList<string> names, string what)
    {
        ArgumentNullException.ThrowIfNull(names, what);
        string[] known = [.. data.Names];
        return
        [
            .. names
                .Distinct()
                .Select(name =>
                    Array.IndexOf(known, name) is >= 0 and int series
                        ? series
                        : throw new ArgumentException(
                            $"'{name}' is among the {what}, but the series are {SeriesColumn.List(known)}."
                        )
                ),
        ];
    }
}
