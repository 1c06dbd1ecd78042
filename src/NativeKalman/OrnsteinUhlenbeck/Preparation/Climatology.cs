using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Double;

namespace NativeKalman.OrnsteinUhlenbeck;

/// <summary>The usual value of each series on each day of the year.</summary>
internal sealed class Climatology
{
    /// <summary>The values needed for each day of the year: two, allowing for a few holes.</summary>
    private const double FewestYears = 1.9;

    private const int Days = 366;

    // A column of days for each series.
    private readonly double[] means;

    private Climatology(double[] means) => this.means = means;

    private int SeriesCount => means.Length / Days;

    public static Climatology Of(Matrix<double> means, int seriesCount) =>
        new(Require.Matrix(means, Days, seriesCount, "dayOfYearMeans"));

    /// <summary>The mean over the years for each day. A day with no value is interpolated around the year.</summary>
    public static Climatology Estimate(TimeSeries data)
    {
        ReadOnlySpan<DateTime> dates = Dates(data.Timeline);
        double[] means = new double[Days * data.SeriesCount];
        for (int series = 0; series < data.SeriesCount; series++)
        {
            Span<double> year = means.AsSpan(series * Days, Days);
            int[] counts = new int[Days];
            var datesSeen = new HashSet<DateTime>();
            for (int row = 0; row < data.RowCount; row++)
            {
                if (!double.IsNaN(data[row, series]))
                {
                    int day = dates[row].DayOfYear - 1;
                    year[day] += (data[row, series] - year[day]) / ++counts[day];
                    datesSeen.Add(dates[row].Date);
                }
            }

            // A value that is alone on its day of the year has an anomaly of exactly zero.
            int[] known = [.. Enumerable.Range(0, Days).Where(day => counts[day] > 0)];
            if (datesSeen.Count < FewestYears * Math.Max(1, known.Length))
            {
                throw new ArgumentException(
                    $"Day-of-year anomalies need values on the same days of at least two years, "
                        + $"and '{data.Names[series]}' has too few."
                );
            }

            Interpolate(year, known);
        }

        return new Climatology(means);
    }

    public Matrix<double> ToMatrix() => new DenseMatrix(Days, SeriesCount, [.. means]);

    public TimeSeries Remove(TimeSeries data)
    {
        double[] anomalies = data.Values.ToArray();
        Shift(data.Timeline, anomalies, -1);
        return new TimeSeries(data.Timeline, anomalies, SeriesCount) { Names = data.Names };
    }

    public void AddTo(Timeline times, Span<double> rows) => Shift(times, rows, 1);

    private static ReadOnlySpan<DateTime> Dates(Timeline times) =>
        times.Dates.Length == times.Count
            ? times.Dates.Span
            : throw new ArgumentException("Day-of-year anomalies need dates, but these times are plain numbers.");

    private static void Interpolate(Span<double> year, int[] known)
    {
        for (int k = 0; k < known.Length; k++)
        {
            int from = known[k],
                to = k + 1 < known.Length ? known[k + 1] : known[0] + Days;
            for (int day = from + 1; day < to; day++)
            {
                year[day % Days] = double.Lerp(year[from], year[to % Days], (double)(day - from) / (to - from));
            }
        }
    }

    private void Shift(Timeline times, Span<double> rows, double sign)
    {
        int cell = 0;
        foreach (DateTime date in Dates(times))
        {
            for (int entry = date.DayOfYear - 1; entry < means.Length; entry += Days)
            {
                rows[cell++] += sign * means[entry];
            }
        }
    }
}
