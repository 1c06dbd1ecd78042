using NativeKalman.Changepoints;
using NativeKalman.Statistics;

namespace NativeKalman.Benchmarks.Changepoints;

/// <summary>
/// The baseline, as a person would fit it: standardise each series, and find the segments with the least squares about
/// their own lines plus a penalty for each change.
/// </summary>
internal static class PenalisedLines
{
    private const int MinLength = 3;

    public static int[] Find(TimeSeries data)
    {
        int n = data.RowCount;
        double[][] columns =
        [
            .. Enumerable
                .Range(0, data.SeriesCount)
                .Select(i => SeriesColumn.Of(data, i))
                .Select(column => Scaler.Of(column).Standardize(column)),
        ];

        // BIC: a level and a slope for each series, and the place.
        double penalty = ((2 * columns.Length) + 1) * Math.Log(n);
        double[] best = new double[n + 1];
        int[] previous = new int[n + 1];
        for (int end = 1; end <= n; end++)
        {
            var lines = new Line[columns.Length];
            best[end] = double.PositiveInfinity;
            for (int start = end - 1; start >= 0; start--)
            {
                double total = best[start] + penalty;
                for (int i = 0; i < lines.Length; i++)
                {
                    lines[i] = double.IsNaN(columns[i][start]) ? lines[i] : lines[i].With(start, columns[i][start]);
                    total += lines[i].Squares;
                }

                if (end - start >= MinLength && total < best[end])
                {
                    (best[end], previous[end]) = (total, start);
                }
            }
        }

        List<int> rows = [];
        for (int row = previous[n]; row > 0; row = previous[row])
        {
            rows.Insert(0, row);
        }

        return [.. rows];
    }
}
