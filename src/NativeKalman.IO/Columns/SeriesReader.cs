using NativeKalman.IO.Cells;
using NativeKalman.IO.Input;
using NativeKalman.IO.Times;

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
        var rows = new RowTimes(table, numbers, source);
        var choice = new SeriesColumns(table, numbers, source, model);
        Grouping? repeats = rows.Repeats();
        if (LongLayout.Find(table, numbers, source, repeats) is { } layout)
        {
            return ReadLong(table, numbers, rows, repeats ?? rows.ByTime(), choice, layout);
        }

        (int[] columns, string[] names) = choice.Wide();
        if (repeats is not null)
        {
            int second = Enumerable
                .Range(0, table.Rows.Count)
                .First(row => repeats.FirstRows[repeats.OfRow[row]] != row);
            table.Origin.Warn(
                WarningCodes.RepeatedTimes,
                null,
                $"rows {table.Rows[repeats.FirstRows[repeats.OfRow[second]]].Line} and {table.Rows[second].Line} "
                    + "have the same time, and both were kept. "
                    + (
                        CoordinateColumns.Named(table).Count(columns.Contains) > 1
                            ? "Its coordinates count as series too; a field is for fit resonator and fit sfpc."
                            : "If the table has a row for each value, give --series-column and --value-column; "
                                + "if it has several subjects, give --subject."
                    )
            );
        }

        TimeColumn times = rows.Sorted().FillSteps(names.Length);
        return new SeriesTable(table, numbers, times, CellMap.Wide(table, times, columns), names);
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
        RowTimes rows,
        Grouping byTime,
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
        int SeriesOf(int row) => chosen[layout.Series.OfRow[row]];
        TimeColumn times = (
            names.Length == present.Length
                ? rows.Select(byTime.FirstRows)
                : TimesOf(row => SeriesOf(row) >= 0, rows, byTime)
        ).FillSteps(names.Length);
        var map = CellMap.Long(table, layout.Value, times, byTime, SeriesOf, names.Length);
        return new SeriesTable(table, numbers, times, map, names);
    }

    // Some of the series run from their own first row to their own last. Where they skip times that the others have,
    // those count as missing values, unless the chosen series keep to a step of their own.
    private static TimeColumn TimesOf(Func<int, bool> isChosen, RowTimes rows, Grouping byTime)
    {
        bool[] isOwn = new bool[byTime.Count];
        for (int row = 0; row < byTime.OfRow.Length; row++)
        {
            isOwn[byTime.OfRow[row]] |= isChosen(row);
        }

        TimeColumn own = rows.Select(byTime.FirstRows.Where((_, time) => isOwn[time]));
        return own.Count > 2 && own.Timeline is { IsRegular: true, AbsentStepCount: 0 }
            ? own
            : rows.Select(byTime.FirstRows[Array.IndexOf(isOwn, true)..(Array.LastIndexOf(isOwn, true) + 1)]);
    }
}
