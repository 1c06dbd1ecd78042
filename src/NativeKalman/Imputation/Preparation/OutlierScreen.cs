using NativeKalman.Statistics;
using static System.FormattableString;

namespace NativeKalman.Imputation;

/// <summary>
/// Finds gross outliers: isolated values far beyond their neighbours in time, which other series do not share.
/// </summary>
internal static class OutlierScreen
{
    /// <summary>
    /// In ranges of the middle 80% of a series, which for Gaussian values makes 7.7 standard deviations.
    /// </summary>
    private const double Gross = 3;

    /// <summary>A value this far out, in the same unit, bears out a gross one in its row.</summary>
    private const double Notable = 1;

    /// <summary>An event is real if this many series, and this share of those observed, are notable at once.</summary>
    private const int FewestWitnesses = 3;
    private const double WitnessShare = 0.25;

    /// <summary>A series with more spikes than this share, and than two, is spiky by nature, as rainfall is.</summary>
    private const double MostShare = 0.02;

    /// <summary>The values on each side that a value is compared with.</summary>
    private const int Neighbours = 3;

    /// <summary>Fewer values give no usual range.</summary>
    private const int FewestValues = 20;

    /// <summary>The outliers of the series that are <paramref name="screened"/>, in order of row.</summary>
    public static Outlier[] Find(TimeSeries data, Func<int, bool> screened, CancellationToken cancellationToken)
    {
        int[] witnesses = new int[data.RowCount];
        List<Outlier> found = [];
        foreach (int series in Enumerable.Range(0, data.SeriesCount).Where(screened))
        {
            cancellationToken.ThrowIfCancellationRequested();
            double[] column = SeriesColumn.Of(data, series);
            int[] rows = [.. Enumerable.Range(0, column.Length).Where(row => !double.IsNaN(column[row]))];
            if (rows.Length < FewestValues || Scaler.Robust(column) is not { Varies: true } usual)
            {
                continue;
            }

            double[] values = Array.ConvertAll(rows, row => column[row]);
            List<Outlier> spikes = [];
            for (int k = 0; k < values.Length; k++)
            {
                double excess = Excess(values, k) / usual.Scale;
                witnesses[rows[k]] += excess > Notable ? 1 : 0;
                if (excess > Gross)
                {
                    spikes.Add(new(rows[k], series));
                }
            }

            found.AddRange(spikes.Count <= Math.Max(2, MostShare * values.Length) ? spikes : []);
        }

        bool IsShared(int row) =>
            witnesses[row]
            >= Math.Max(FewestWitnesses, WitnessShare * (data.SeriesCount - data.Row(row).Count(double.NaN)));
        return [.. found.Where(outlier => !IsShared(outlier.Row)).OrderBy(outlier => outlier.Row)];
    }

    /// <summary>The data with holes in place of the outliers.</summary>
    public static TimeSeries Without(TimeSeries data, Outlier[] outliers)
    {
        if (outliers.Length == 0)
        {
            return data;
        }

        double[] values = data.Values.ToArray();
        Array.ForEach(outliers, outlier => values[(outlier.Row * data.SeriesCount) + outlier.Series] = double.NaN);
        return data.WithValues(values);
    }

    public static CodedWarning[] Warnings(TimeSeries data, Outlier[] outliers)
    {
        string Describe(Outlier at) =>
            Invariant($"{data[at.Row, at.Series]} in {data.Names[at.Series]} at {data.Timeline.Label(at.Row)}");
        return outliers.Length == 0
            ? []
            :
            [
                new(
                    "suspect-value",
                    SeriesColumn.List([.. outliers.Select(at => data.Names[at.Series]).Distinct()]),
                    "Far from their neighbours, so kept in the table but not used for the fills: "
                        + $"{SeriesColumn.List(Array.ConvertAll(outliers, Describe))}."
                ),
            ];
    }

    /// <summary>
    /// How far a value lies beyond all its neighbours but one, so that a pair of spikes counts and a step does not.
    /// </summary>
    private static double Excess(double[] values, int k)
    {
        const int Width = (2 * Neighbours) + 1;
        Span<double> around = stackalloc double[Width];
        values.AsSpan(Math.Clamp(k - Neighbours, 0, values.Length - Width), Width).CopyTo(around);
        around.Sort();
        return Math.Max(values[k] - around[^3], around[2] - values[k]);
    }
}
