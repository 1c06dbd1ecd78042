namespace NativeKalman;

/// <summary>Work on the values of one series, in which NaN is missing.</summary>
internal static class SeriesColumn
{
    public static void Copy(TimeSeries data, int series, Span<double> column)
    {
        ReadOnlySpan<double> values = data.Values.Span;
        for (int row = 0; row < column.Length; row++)
        {
            column[row] = values[(row * data.SeriesCount) + series];
        }
    }

    public static double[] Of(TimeSeries data, int series)
    {
        double[] column = new double[data.RowCount];
        Copy(data, series, column);
        return column;
    }

    /// <summary>Some of the series, in ascending order.</summary>
    public static TimeSeries Select(TimeSeries data, IReadOnlyList<int> series)
    {
        if (series.Count == data.SeriesCount)
        {
            return data;
        }

        double[] values = new double[data.RowCount * series.Count];
        for (int cell = 0; cell < values.Length; cell++)
        {
            values[cell] = data[cell / series.Count, series[cell % series.Count]];
        }

        return new TimeSeries(data.Timeline, values, series.Count) { Names = [.. series.Select(i => data.Names[i])] };
    }

    /// <summary>The stretches of missing values: the first row of each, and the row after its last.</summary>
    public static IEnumerable<(int First, int End)> Holes(double[] column)
    {
        for (int end = 0; column.AsSpan(end).IndexOf(double.NaN) is >= 0 and int skipped; )
        {
            int first = end + skipped,
                length = column.AsSpan(first).IndexOfAnyExcept(double.NaN);
            end = length < 0 ? column.Length : first + length;
            yield return (first, end);
        }
    }

    /// <summary>
    /// Bridges holes by straight lines, a row being a step. The ends stay empty, or repeat the nearest value.
    /// </summary>
    public static void Interpolate(Span<double> column, bool holdsEnds)
    {
        int last = -1;
        for (int row = 0; row < column.Length; row++)
        {
            if (double.IsNaN(column[row]))
            {
                continue;
            }

            for (int hole = last + 1; hole < row && (last >= 0 || holdsEnds); hole++)
            {
                column[hole] =
                    last < 0
                        ? column[row]
                        : double.Lerp(column[last], column[row], (double)(hole - last) / (row - last));
            }

            last = row;
        }

        if (holdsEnds && last >= 0)
        {
            column[last..].Fill(column[last]);
        }
    }

    /// <summary>A few of the names for a message, such as "a, b, c and 12 more".</summary>
    public static string List(IReadOnlyList<string> names, int most = 4) =>
        names.Count <= 1 ? string.Concat(names)
        : names.Count <= most ? $"{string.Join(", ", names.SkipLast(1))} and {names[^1]}"
        : $"{string.Join(", ", names.Take(most - 1))} and {names.Count - most + 1} more";
}
