using NativeKalman.IO.Columns;
using NativeKalman.IO.Input;

namespace NativeKalman.IO.Output;

/// <summary>
/// The rows that a copy of a table gains for its absent steps. Each stands beside the row of the time before it, and
/// repeats the cells that never change within its series, such as ids and units.
/// </summary>
internal sealed class AddedRows
{
    private readonly RawTable table;
    private readonly TimeColumn times;
    private readonly CellMap map;
    private readonly bool[] isRepeated;

    public AddedRows(RawTable table, TimeColumn times, CellMap map)
    {
        (this.table, this.times, this.map) = (table, times, map);
        // Each row of a series that was not read is a group of its own.
        var series = Grouping.By(table.Rows.Count, index =>
            map.Start(index) is >= 0 and int start ? start % map.SeriesCount : -1 - index
        );
        isRepeated = [.. table.Columns.Select(column => table.IsFixedBy(series, column))];
    }

    /// <summary>Writes the steps that are absent after a row's time, in the direction in which the file runs.</summary>
    public void Write(TableCopy copy, int index, ReadOnlySpan<double> values)
    {
        int start = map.Start(index);
        int absent = start < 0 ? 0 : AbsentAfter(start);
        for (int i = 1; i <= absent; i++)
        {
            int first = start + (map.SeriesCount * (times.RunsBackwards ? absent + 1 - i : i));
            int time = first / map.SeriesCount;
            Row model = table.Rows[index];
            string[] parts = times.Source.Split(
                times.Label(time),
                times.HasDates ? times.Date(time).Local : default,
                model
            );
            foreach (int column in table.Columns)
            {
                if (map.Offset(column) >= 0)
                {
                    copy.Writer.WriteNumber(values[first + map.Offset(column)]);
                }
                else
                {
                    int part = Array.IndexOf(times.Source.Columns, column);
                    copy.WriteCell(
                        part >= 0 ? parts[part]
                            : isRepeated[column] ? model[column]
                            : "",
                        column
                    );
                }
            }

            copy.Writer.EndRow();
        }
    }

    // A series of a long table gains no rows beyond its own last.
    private int AbsentAfter(int start)
    {
        int time = start / map.SeriesCount;
        for (int next = time + 1; next < times.Count; next++)
        {
            if (map.IsLong ? map.HasCell(start + ((next - time) * map.SeriesCount)) : times.FileRow(next) >= 0)
            {
                return next - time - 1;
            }
        }

        return 0;
    }
}
