using NativeKalman.IO.Columns;
using NativeKalman.IO.Input;
using NativeKalman.IO.Output;

namespace NativeKalman.IO;

/// <summary>Series that were read from a table, and the way back from each value to its cell.</summary>
public sealed class SeriesTable
{
    private readonly RawTable table;
    private readonly NumberColumns numbers;
    private readonly CellMap map;

    internal SeriesTable(RawTable table, NumberColumns numbers, TimeColumn times, CellMap map, string[] names)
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

    /// <summary>The times of the rows, as the table spells them.</summary>
    public TimeColumn Times { get; }

    /// <summary>The same rows with series derived from these, whose estimates can then be written.</summary>
    public SeriesTable With(TimeSeries derived)
    {
        ArgumentNullException.ThrowIfNull(derived);
        ArgumentOutOfRangeException.ThrowIfNotEqual(derived.RowCount, Series.RowCount, nameof(derived));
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
            (Row row, int? column) = Cell(gap / count, kept + (gap % count));
            throw table.ErrorAt(row, column, "a regressor needs a value in every row.");
        }

        return (kept > 0 ? With(Columns(0, kept)) : this, regressors);
    }

    /// <summary>The file, row and column of a value of <see cref="Series"/>, or the file and row alone.</summary>
    public string Locate(int row, int? series = null) => $"{table.Origin.Name}, {Place(row, series)}";

    /// <summary>Writes time,NAME,NAME_sd,... for each row of <see cref="Series"/>, in the file's order.</summary>
    public void WriteEstimates(TableWriter writer, Estimates estimates, IReadOnlyList<string>? names = null)
    {
        names ??= Series.Names;
        TableWriter.RequireShape(estimates, Series.RowCount, names.Count);
        writer.WriteRows(estimates, Times.Timeline, names, Times.InFileOrder(), Times.Label);
    }

    /// <summary>
    /// Writes the table with its holes taken from <paramref name="values"/>, laid out as the series are.
    /// </summary>
    public void WriteFilled(TableWriter writer, ReadOnlySpan<double> values) =>
        Write(writer, values, keepsObserved: true);

    /// <summary>Writes the table with every cell of a series taken from <paramref name="values"/>.</summary>
    public void WriteReplaced(TableWriter writer, ReadOnlySpan<double> values) =>
        Write(writer, values, keepsObserved: false);

    private void Write(TableWriter writer, ReadOnlySpan<double> values, bool keepsObserved)
    {
        ReadOnlySpan<double> observed = Series.Values.Span;
        ArgumentOutOfRangeException.ThrowIfNotEqual(values.Length, observed.Length);
        var copy = new TableCopy(table, numbers, writer);
        copy.WriteHeader();
        for (int i = 0; i < table.Rows.Count; i++)
        {
            map.WriteRow(copy, table.Rows[i], i, values, keepsObserved ? observed : default);
        }

        if (map.AbsentCount is > 0 and int absent && table.Origin.IsFirst("absent"))
        {
            table.Origin.Note(
                $"{absent} pairs of a time and a series have no row and were not added; "
                    + "give each a row with an empty value to have it filled."
            );
        }
    }

    // A value that has no cell is placed at the first row with its time.
    private (Row Row, int? Column) Cell(int row, int? series) =>
        series is { } known && map.Cell(row, known) is (>= 0 and int index, int column)
            ? (table.Rows[index], column)
            : (table.Rows[Times.FileIndex[row]], null);

    private string Place(int row, int? series)
    {
        (Row found, int? column) = Cell(row, series);
        return $"row {found.Line}" + (column is { } known ? $", {table.Describe(known)}" : "");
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

            numbers.WarnOfMarker(Series.Names[series], column, row => Place(row, series));
            if (Array.TrueForAll(column, double.IsNaN))
            {
                empty.Add(Series.Names[series]);
            }
        }

        if (empty.Count > 0)
        {
            table.Origin.Warn(WarningCodes.EmptySeries, empty[0], $"there are no values of {Origin.List(empty)}.");
        }
    }
}
