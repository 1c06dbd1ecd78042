using NativeKalman.IO.Cells;
using NativeKalman.IO.Input;

namespace NativeKalman.IO.Columns;

/// <summary>Makes series of a wide or a long table.</summary>
internal static class SeriesReader
{
    private static readonly string[] Summaries = ["total", "totals", "grandtotal", "sum", "mean", "average"];

    public static SeriesTable Read(RawTable table, IReadOnlyList<string>? model)
    {
        var numbers = new NumberColumns(table);
        TimeSource source = FindTime(table, numbers, model);
        var times = TimeColumn.Read(table, numbers, source);
        var choice = new SeriesColumns(table, numbers, source, model);
        int repeat = Enumerable.Range(0, times.Count).FirstOrDefault(times.Repeats, -1);
        if (choice.Long(repeat >= 0) is var (name, value))
        {
            return ReadLong(table, numbers, times, choice, name, value);
        }

        (int[] columns, string[] names) = choice.Wide();
        if (repeat >= 0)
        {
            table.Origin.Warn(
                WarningCodes.RepeatedTimes,
                null,
                $"rows {table.Rows[times.FileIndex[repeat - 1]].Line} and "
                    + $"{table.Rows[times.FileIndex[repeat]].Line} have the same time, and both were kept. "
                    + (
                        CoordinateColumns.Named(table).Count(columns.Contains) > 1
                            ? "Its coordinates count as series too; a field is for fit resonator and fit sfpc."
                            : "If the table has a row for each value, give --series-column and --value-column."
                    )
            );
        }

        return new SeriesTable(table, numbers, times, CellMap.Wide(times.FileIndex, columns, table.Width), names);
    }

    public static TimeSource FindTime(RawTable table, NumberColumns numbers, IReadOnlyList<string>? model)
    {
        bool isLong = table.Find(["series"]) > 0 && table.Find(ColumnNames.Value) > 0;
        TimeSource source = new TimeSearch(table, numbers, SeriesColumns.Wanted(table.Options, model)).Find(
            needsTime: isLong
        );
        if (source.Columns.Length == 0)
        {
            // With a time column, such a row is refused for its time.
            if (Summaries.Contains(ColumnNames.Key(table.Rows[^1][0].ToString())))
            {
                throw table.Error(table.Rows[^1], 0, "marks a summary of the rows above; delete the row.");
            }

            if (table.Options.TimeColumn is null)
            {
                table.Origin.Note("there is no time column, so the rows are the times 1, 2, 3 and so on.");
            }
        }

        return source;
    }

    private static SeriesTable ReadLong(
        RawTable table,
        NumberColumns numbers,
        TimeColumn times,
        SeriesColumns choice,
        int nameColumn,
        int valueColumn
    )
    {
        var present = new OrderedDictionary<string, int>();
        int[] series = new int[table.Rows.Count];
        for (int i = 0; i < series.Length; i++)
        {
            string name = FormulaGuard.Remove(table.Rows[i][nameColumn].ToString());
            if (name.Length == 0)
            {
                throw table.Error(table.Rows[i], nameColumn, "stands where the name of a series must be.");
            }

            present.TryAdd(name, 0, out series[i]);
        }

        if (
            present.Keys.GroupBy(name => name.ToLowerInvariant()).FirstOrDefault(group => group.Count() > 1) is
            { } alike
        )
        {
            table.Origin.Warn(
                WarningCodes.SimilarNames,
                alike.First(),
                $"{Origin.List(alike)} differ only in letter case, and were read as different series."
            );
        }

        (int[] positions, string[] names) = choice.Select([.. present.Keys]);
        int[] chosen = [.. Enumerable.Repeat(-1, present.Count)];
        for (int k = 0; k < positions.Length; k++)
        {
            chosen[positions[k]] = k;
        }

        table.Origin.Note(
            $"read as a long table, with {present.Count} series in {table.Describe(nameColumn)} "
                + $"and their values in {table.Describe(valueColumn)}."
        );
        (TimeColumn distinct, int[] timeOfRow) = times.Distinct();
        var map = CellMap.Long(
            table,
            valueColumn,
            timeOfRow,
            Array.ConvertAll(series, i => chosen[i]),
            distinct.Count,
            names.Length
        );
        return new SeriesTable(table, numbers, distinct, map, names);
    }
}
