using System.Collections;
using NativeKalman.IO.Input;
using NativeKalman.IO.Output;

namespace NativeKalman.IO.Columns;

/// <summary>
/// Which value of a times x series array each cell of a table holds, whether the table is wide or long.
/// </summary>
internal sealed class CellMap
{
    // Cell (i, column) holds the value rowStart[i] + offset[column], unless either is -1. A wide table that is sorted
    // needs no rowStart.
    private readonly int[]? rowStart;
    private readonly int[] offset;

    // Which values of a long table have a cell.
    private readonly BitArray? taken;

    private CellMap(int[]? rowStart, int[] columns, int width, int seriesCount, BitArray? taken)
    {
        (this.rowStart, Columns, SeriesCount, this.taken) = (rowStart, columns, seriesCount, taken);
        offset = new int[width];
        Array.Fill(offset, -1);
        for (int series = 0; series < columns.Length; series++)
        {
            offset[columns[series]] = series;
        }
    }

    /// <summary>The columns that hold values.</summary>
    public int[] Columns { get; }

    public int SeriesCount { get; }

    public bool IsLong => taken is not null;

    /// <summary>The number of values of a long table that have no cell.</summary>
    public int AbsentCount => taken is null ? 0 : taken.Length - rowStart!.Count(start => start >= 0);

    /// <summary>A column for each series. Without times, the rows are taken in the table's order.</summary>
    public static CellMap Wide(RawTable table, TimeColumn? times, int[] columns)
    {
        int[]? rowStart = times is { IsInFileOrder: false } ? new int[table.Rows.Count] : null;
        for (int row = 0; rowStart is not null && row < times!.Count; row++)
        {
            if (times.FileRow(row) is >= 0 and int index)
            {
                rowStart[index] = row * columns.Length;
            }
        }

        return new CellMap(rowStart, columns, table.Width, columns.Length, null);
    }

    /// <summary>A row for each value.</summary>
    /// <param name="table">The table.</param>
    /// <param name="column">The column of the values.</param>
    /// <param name="times">The distinct times of the rows that are wanted, and any steps between them.</param>
    /// <param name="byTime">The table's rows by time.</param>
    /// <param name="seriesOf">The series of a row, or -1 if it is not wanted.</param>
    /// <param name="seriesCount">The number of series.</param>
    public static CellMap Long(
        RawTable table,
        int column,
        TimeColumn times,
        Grouping byTime,
        Func<int, int> seriesOf,
        int seriesCount
    )
    {
        if ((long)times.Count * seriesCount > TableLimits.Cells)
        {
            throw table.Origin.Error(
                $"{times.Count} times of {seriesCount} series pass the limit of {TableLimits.Cells} cells."
            );
        }

        int[] timeOfGroup = new int[byTime.Count];
        foreach ((int time, int index) in times.FileRows.Index().Where(each => each.Item >= 0))
        {
            timeOfGroup[byTime.OfRow[index]] = time;
        }

        int[] rowStart = new int[table.Rows.Count];
        var taken = new BitArray(times.Count * seriesCount);
        for (int i = 0; i < rowStart.Length; i++)
        {
            int start = rowStart[i] = seriesOf(i) is >= 0 and int series
                ? (timeOfGroup[byTime.OfRow[i]] * seriesCount) + series
                : -1;
            if (start >= 0)
            {
                taken[start] = !taken[start] ? true : throw Repeated(table, i, Array.IndexOf(rowStart, start));
            }
        }

        return new CellMap(rowStart, [column], table.Width, seriesCount, taken);
    }

    /// <summary>The index of the first value in a row of the table, or -1 if it has none.</summary>
    public int Start(int index) => rowStart?[index] ?? index * SeriesCount;

    /// <summary>The index of the value in a column, counted from its row's first; or -1.</summary>
    public int Offset(int column) => offset[column];

    /// <summary>Whether a value of a long table has a cell.</summary>
    public bool HasCell(int value) => taken![value];

    /// <summary>The row index and column of a value; the index is -1 if it has no cell. This is a search.</summary>
    public (int Index, int Column) Cell(int row, int series) =>
        IsLong
            ? (Array.IndexOf(rowStart!, (row * SeriesCount) + series), Columns[0])
            : (rowStart is null ? row : Array.IndexOf(rowStart, row * SeriesCount), Columns[series]);

    /// <summary>
    /// Writes a row with new values. Cells that have a value in <paramref name="kept"/> keep their text.
    /// </summary>
    public void WriteRow(TableCopy copy, Row row, int index, ReadOnlySpan<double> values, ReadOnlySpan<double> kept)
    {
        int start = Start(index);
        for (int column = 0; column < offset.Length; column++)
        {
            int value = start + offset[column];
            if (start < 0 || offset[column] < 0 || (!kept.IsEmpty && !double.IsNaN(kept[value])))
            {
                copy.WriteCell(row, column);
            }
            else
            {
                copy.Writer.WriteNumber(values[value]);
            }
        }

        copy.Writer.EndRow();
    }

    private static TableException Repeated(RawTable table, int index, int earlier) =>
        table.Origin.Error(
            table.Rows[index].Line,
            $"this time and series already have a value in row {table.Rows[earlier].Line}; keep one, "
                + "or give --series-column: the columns that tell the series apart, or none."
        );
}
