using NativeKalman.Cli.Tables.Columns;
using NativeKalman.Cli.Tables.Input;

namespace NativeKalman.Cli.Tables;

/// <summary>Series that were read from a table, and the way back from each value to its cell.</summary>
internal sealed class SeriesTable
{
    private readonly Table table;
    private readonly NumberColumns numbers;
    private readonly CellMap map;

    public SeriesTable(Table table, NumberColumns numbers, TimeColumn times, CellMap map, string[] names)
    {
        (this.table, this.numbers, this.map) = (table, numbers, map);
        Times = times;
        double[] values = new double[times.Count * names.Length];
        Array.Fill(values, double.NaN);
        for (int i = 0; i < table.Rows.Count; i++)
        {
            foreach (int column in map.Columns)
            {
                if (map.ValueIndex(i, column) is >= 0 and int index)
                {
                    values[index] = numbers.Read(table.Rows[i], column);
                }
            }
        }

        Series = new TimeSeries(times.Timeline, values, names.Length) { Names = names };
        WarnOfOddSeries(values);
    }

    /// <summary>The values, sorted by time.</summary>
    public TimeSeries Series { get; private set; }

    public TimeColumn Times { get; }

    /// <summary>The same rows with series derived from these, whose estimates can then be written.</summary>
    public SeriesTable With(TimeSeries derived)
    {
        var copy = (SeriesTable)MemberwiseClone();
        copy.Series = derived;
        return copy;
    }

    /// <summary>The table without its last series, and those as regressors, which must have no gaps.</summary>
    public (SeriesTable Others, TimeSeries Regressors) SplitRegressors(int count)
    {
        TimeSeries all = Series;
        TimeSeries Columns(int first, int width) =>
            new(
                all.Timeline,
                [.. Enumerable.Range(0, all.RowCount * width).Select(k => all[k / width, first + (k % width)])],
                width
            )
            {
                Names = [.. all.Names.Skip(first).Take(width)],
            };

        int kept = all.SeriesCount - count;
        TimeSeries regressors = Columns(kept, count);
        if (regressors.Values.Span.IndexOf(double.NaN) is >= 0 and int gap)
        {
            throw new InvalidDataException(
                $"{Locate(gap / count, kept + (gap % count))}: a regressor needs a value in every row."
            );
        }

        return (kept > 0 ? With(Columns(0, kept)) : this, regressors);
    }

    /// <summary>The file, row and column of a value of <see cref="Series"/>, or the file and row alone.</summary>
    public string Locate(int row, int? series = null) => $"{table.Origin.Name}, {Place(row, series)}";

    /// <summary>Writes time,NAME,NAME_sd,... for each row of <see cref="Series"/>, in the file's order.</summary>
    public void WriteEstimates(TextWriter writer, Estimates estimates, IReadOnlyList<string>? names = null)
    {
        names ??= Series.Names;
        TableWriter.RequireShape(estimates, Series.RowCount, names.Count);
        TableWriter.WriteEstimates(
            writer,
            Times.InFileOrder().Select(row => (Times.Label(row), row * names.Count)),
            names,
            estimates
        );
    }

    /// <summary>
    /// Writes the table with its holes taken from <paramref name="values"/>, laid out as the series are.
    /// </summary>
    public void WriteFilled(TextWriter writer, ReadOnlySpan<double> values) =>
        Write(writer, values, keepsObserved: true);

    /// <summary>Writes the table with every cell of a series taken from <paramref name="values"/>.</summary>
    public void WriteReplaced(TextWriter writer, ReadOnlySpan<double> values) =>
        Write(writer, values, keepsObserved: false);

    private void Write(TextWriter writer, ReadOnlySpan<double> values, bool keepsObserved)
    {
        ReadOnlySpan<double> observed = Series.Values.Span;
        ArgumentOutOfRangeException.ThrowIfNotEqual(values.Length, observed.Length);
        CsvWriter csv = TableWriter.Like(table, numbers, writer);
        if (table.HasHeader)
        {
            csv.Header(table.Names);
        }

        for (int i = 0; i < table.Rows.Count; i++)
        {
            map.WriteRow(csv, table.Rows[i], i, values, keepsObserved ? observed : default);
        }

        if (map.AbsentCount is > 0 and int absent && table.Origin.IsFirst("absent"))
        {
            table.Origin.Note(
                $"{absent} pairs of a time and a series have no row and were not added; "
                    + "give each a row with an empty value to have it filled."
            );
        }
    }

    private string Place(int row, int? series)
    {
        (int index, int column) = series is { } known ? map.Cell(row, known) : (-1, -1);
        return index < 0
            ? $"row {table.Rows[Times.FileIndex[row]].Line}"
            : $"row {table.Rows[index].Line}, {table.Describe(column)}";
    }

    private void WarnOfOddSeries(double[] values)
    {
        var empty = new List<string>();
        double[] column = new double[Series.RowCount];
        for (int series = 0; series < Series.SeriesCount; series++)
        {
            for (int row = 0; row < column.Length; row++)
            {
                column[row] = values[(row * Series.SeriesCount) + series];
            }

            numbers.WarnOfMarker(column, row => Place(row, series));
            if (Array.TrueForAll(column, double.IsNaN))
            {
                empty.Add(Series.Names[series]);
            }
        }

        if (empty.Count > 0)
        {
            table.Origin.Warn($"there are no values of {Origin.List(empty)}.");
        }
    }
}
