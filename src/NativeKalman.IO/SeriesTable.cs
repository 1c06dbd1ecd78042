using System.Runtime.CompilerServices;
using NativeKalman.IO.Cells;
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
        Series = TimeSeries.Create(times.Timeline, names, this, static (values, self) => self.ReadValues(values));
        WarnOfOddSeries();
    }

    /// <summary>The values, sorted by time.</summary>
    public TimeSeries Series { get; }

    /// <summary>The times of the rows, as the table spells them.</summary>
    public TimeColumn Times { get; }

    /// <summary>
    /// The last <paramref name="count"/> series as regressors. A gap in them is an error at its cell.
    /// </summary>
    public TimeSeries Regressors(int count)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(count, Series.SeriesCount);
        int kept = Series.SeriesCount - count;
        var regressors = TimeSeries.Create(Series.Timeline, [.. Series.Names.Skip(kept)], Series, (values, all) =>
        {
            for (int row = 0; row < all.RowCount; row++)
            {
                all.Row(row)[kept..].CopyTo(values[(row * count)..]);
            }
        });
        if (regressors.Values.Span.IndexOf(double.NaN) is >= 0 and int gap)
        {
            (Row row, int? column) = Cell(gap / count, kept + (gap % count));
            throw table.ErrorAt(
                row,
                column,
                Times.FileRow(gap / count) >= 0
                    ? "a regressor needs a value in every row."
                    : $"the step {Times.Label(gap / count)} is absent after this row, "
                        + $"and the regressors need values there; add its row."
            );
        }

        return regressors;
    }

    /// <summary>The file, row and column of a value of <see cref="Series"/>, or the file and row alone.</summary>
    public string Locate(int row, int? series = null) => $"{table.Origin.Name}, {Place(row, series)}";

    /// <summary>Writes time,NAME,NAME_sd,... for each row of <see cref="Series"/>, in the file's order.</summary>
    public void WriteEstimates(TableWriter writer, Estimates estimates)
    {
        ArgumentNullException.ThrowIfNull(writer);
        ArgumentNullException.ThrowIfNull(estimates);
        TableWriter.RequireShape(estimates, Series.RowCount, estimates.ColumnCount);
        writer.WriteRows(estimates, Times.Timeline, estimates.Names, Times.InFileOrder(), Times.Label);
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
        var copy = new TableCopy(table, numbers, writer, Times);
        copy.WriteHeader();
        AddedRows? added = table.Options.FillSteps ? new(table, Times, map) : null;
        (AddedRows? before, AddedRows? after) = Times.RunsBackwards ? (added, (AddedRows?)null) : (null, added);
        for (int i = 0; i < table.Rows.Count; i++)
        {
            before?.Write(copy, i, values);
            map.WriteRow(copy, table.Rows[i], i, values, keepsObserved ? observed : default);
            after?.Write(copy, i, values);
        }

        if (added is null && map.AbsentCount is > 0 and int absent)
        {
            table.Origin.Note(
                $"{absent} pairs of a time and a series have no row and were not added; "
                    + "--fill-steps adds those within each series, if the times are regular."
            );
        }
    }

    // A value that has no cell is placed at the first row with its time, or with the last time before it.
    private (Row Row, int? Column) Cell(int row, int? series) =>
        series is { } known && map.Cell(row, known) is (>= 0 and int index, int column)
            ? (table.Rows[index], column)
            : (table.Rows[Enumerable.Range(0, row + 1).Select(Times.FileRow).Last(each => each >= 0)], null);

    private string Place(int row, int? series)
    {
        (Row found, int? column) = Cell(row, series);
        return $"row {found.Line}" + (column is { } known ? $", {table.Describe(known)}" : "");
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ReadValues(Span<double> values)
    {
        int[] columns = map.Columns;
        for (int i = 0, count = table.Rows.Count; i < count; i++)
        {
            if (map.Start(i) is >= 0 and int start)
            {
                numbers.Read(i, columns, values[start..]);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (double Least, double Most)[] Ranges(ReadOnlySpan<double> values, int seriesCount)
    {
        var ranges = new (double Least, double Most)[seriesCount];
        Array.Fill(ranges, (double.PositiveInfinity, double.NegativeInfinity));
        for (int i = 0, series = 0; i < values.Length; i++, series = series + 1 == seriesCount ? 0 : series + 1)
        {
            ref (double Least, double Most) range = ref ranges[series];
            range = (
                values[i] < range.Least ? values[i] : range.Least,
                values[i] > range.Most ? values[i] : range.Most
            );
        }

        return ranges;
    }

    private void WarnOfOddSeries()
    {
        ReadOnlySpan<double> values = Series.Values.Span;
        (double, double)[] ranges = Ranges(values, Series.SeriesCount);
        var empty = new List<string>();
        double[]? column = null;
        foreach ((int series, (double least, double most)) in ranges.Index())
        {
            if (least > most)
            {
                empty.Add(Series.Names[series]);
            }
            else if (MissingMarkers.MayBeAmong(least, most))
            {
                column ??= new double[Series.RowCount];
                for (int row = 0; row < column.Length; row++)
                {
                    column[row] = values[(row * ranges.Length) + series];
                }

                numbers.WarnOfMarker(Series.Names[series], column, row => Place(row, series));
            }
        }

        if (empty.Count > 0)
        {
            table.Origin.Warn(WarningCodes.EmptySeries, empty[0], $"there are no values of {Origin.List(empty)}.");
        }
    }
}
