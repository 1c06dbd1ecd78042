using NativeKalman.IO.Cells;
using NativeKalman.IO.Input;

namespace NativeKalman.IO.Columns;

/// <summary>Makes series of a wide or a long table.</summary>
internal static class SeriesReader
{
    private const int LeastTimesAcross = 3;

    private static readonly string[] Summaries = ["total", "totals", "grandtotal", "sum", "mean", "average"];

    public static SeriesTable Read(RawTable table, IReadOnlyList<string>? model)
    {
        var numbers = new NumberColumns(table);
        TimeSource source = FindTime(table, numbers, model);
        var times = TimeColumn.Read(table, numbers, source);
        var choice = new SeriesColumns(table, numbers, source, model);
        int repeat = Enumerable.Range(0, times.Count).FirstOrDefault(times.Repeats, -1);
        (TimeColumn Times, Grouping Rows)? distinct = repeat >= 0 ? times.Distinct() : null;
        if (LongLayout.Find(table, numbers, source, distinct?.Rows) is { } layout)
        {
            return ReadLong(table, numbers, distinct ?? times.Distinct(), choice, layout);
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

            if (table.Options.TimeColumn is null && table.Names.Count(IsTime) >= LeastTimesAcross)
            {
                table.Origin.Warn(
                    WarningCodes.AmbiguousTime,
                    null,
                    "the columns are named like times, but each was read as a series; "
                        + "if each row is a series, transpose the table."
                );
            }
            else if (table.Options.TimeColumn is null)
            {
                table.Origin.Note("there is no time column, so the rows are the times 1, 2, 3 and so on.");
            }
        }

        return source;
    }

    private static bool IsTime(string name) =>
        DateText.IsDate(name) || name is ['1', '9', _, _] or ['2', '0', _, _] && name.All(char.IsAsciiDigit);

    private static SeriesTable ReadLong(
        RawTable table,
        NumberColumns numbers,
        (TimeColumn Times, Grouping Rows) distinct,
        SeriesColumns choice,
        LongLayout layout
    )
    {
        string[] present = layout.Names(table);
        if (present.GroupBy(name => name.ToLowerInvariant()).FirstOrDefault(group => group.Count() > 1) is { } alike)
        {
            table.Origin.Warn(
                WarningCodes.SimilarNames,
                alike.First(),
                $"{Origin.List(alike)} differ only in letter case, and were read as different series."
            );
        }

        (int[] positions, string[] names) = choice.Select(present, table.Names[layout.Value]);
        int[] chosen = [.. Enumerable.Repeat(-1, present.Length)];
        for (int k = 0; k < positions.Length; k++)
        {
            chosen[positions[k]] = k;
        }

        table.Origin.Note(
            $"read as a long table, with {present.Length} series in {table.Describe(layout.Ids)} "
                + $"and their values in {table.Describe(layout.Value)}."
        );
        int[] seriesOfRow = Array.ConvertAll(layout.Series.OfRow, i => chosen[i]);
        var map = CellMap.Long(
            table,
            layout.Value,
            distinct.Rows.OfRow,
            seriesOfRow,
            distinct.Times.Count,
            names.Length
        );
        return new SeriesTable(table, numbers, distinct.Times, map, names);
    }
}
