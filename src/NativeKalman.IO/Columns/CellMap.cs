using NativeKalman.IO.Input;
using NativeKalman.IO.Output;

namespace NativeKalman.IO.Columns;

/// <summary>
/// Which value of a times x series array each cell of a table holds, whether the table is wide or long.
/// </summary>
internal sealed class CellMap
{
    // Cell (i, column) holds the value rowStart[i] + offset[column], unless either is -1.
    private readonly int[] rowStart;
    private readonly int[] offset;
    private readonly int seriesCount;
    private readonly bool isLong;

    private CellMap(int[] rowStart, int[] columns, int width, int seriesCount, bool isLong)
    {
        (this.rowStart, this.seriesCount, this.isLong) = (rowStart, seriesCount, isLong);
        offset = new int[width];
        Array.Fill(offset, -1);
        for (int series = 0; series < columns.Length; series++)
        {
            offset[columns[series]] = series;
        }

        Columns = columns;
    }

    /// <summary>The columns that hold values.</summary>
    public int[] Columns { get; }

    /// <summary>The number of values that have no cell.</summary>
    public int AbsentCount { get; private init; }

    /// <summary>A column for each series. <paramref name="fileIndex"/> gives the table's row for each time.</summary>
    public static CellMap Wide(IReadOnlyList<int> fileIndex, int[] columns, int width)
    {
        int[] rowStart = new int[fileIndex.Count];
        for (int row = 0; row < rowStart.Length; row++)
        {
            rowStart[fileIndex[row]] = row * columns.Length;
        }

        return new CellMap(rowStart, columns, width, columns.Length, isLong: false);
    }

    /// <summary>A row for each value, given each row's time and series; the series is -1 if it is not wanted.</summary>
    public static CellMap Long(RawTable table, int column, int[] times, int[] series, int timeCount, int seriesCount)
    {
        if ((long)timeCount * seriesCount > TableLimits.Cells)
        {
            throw table.Origin.Error(
                $"{timeCount} times of {seriesCount} series pass the limit of {TableLimits.Cells} cells."
            );
        }

        int[] rowStart = [.. series.Select((each, i) => each < 0 ? -1 : (times[i] * seriesCount) + each)];
        var taken = new System.Collections.BitArray(timeCount * seriesCount);
        for (int i = 0; i < rowStart.Length; i++)
        {
            if (rowStart[i] >= 0)
            {
                taken[rowStart[i]] = !taken[rowStart[i]]
                    ? true
                    : throw table.Origin.Error(
                        table.Rows[i].Line,
                        "this time "
                            + $"and series already have a value in row "
                            + $"{table.Rows[Array.IndexOf(rowStart, rowStart[i])].Line}; keep one, "
                            + "or give --series-column: the columns that tell the series apart, or none."
                    );
            }
        }

        return new CellMap(rowStart, [column], table.Width, seriesCount, isLong: true)
        {
            AbsentCount = taken.Length - rowStart.Count(start => start >= 0),
        };
    }

    /// <summary>The index of the value in a cell, or -1.</summary>
    public int ValueIndex(int index, int column) =>
        rowStart[index] < 0 || offset[column] < 0 ? -1 : rowStart[index] + offset[column];

    /// <summary>The row index and column of a value; the index is -1 if it has no cell. This is a search.</summary>
    public (int Index, int Column) Cell(int row, int series) =>
        isLong
            ? (Array.IndexOf(rowStart, (row * seriesCount) + series), Columns[0])
            : (Array.IndexOf(rowStart, row * seriesCount), Columns[series]);

    /// <summary>
    /// Writes a row with new values. Cells that have a value in <paramref name="kept"/> keep their text.
    /// </summary>
    public void WriteRow(TableCopy copy, Row row, int index, ReadOnlySpan<double> values, ReadOnlySpan<double> kept)
    {
        for (int column = 0; column < offset.Length; column++)
        {
            int value = ValueIndex(index, column);
            if (value < 0 || (!kept.IsEmpty && !double.IsNaN(kept[value])))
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
}
