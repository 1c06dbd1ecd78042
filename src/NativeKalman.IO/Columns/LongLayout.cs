using NativeKalman.IO.Cells;
using NativeKalman.IO.Input;

namespace NativeKalman.IO.Columns;

/// <summary>The columns of a table that has a row for each value.</summary>
/// <param name="Ids">The columns that together say which series a row belongs to.</param>
/// <param name="Value">The column of the values.</param>
/// <param name="Series">The rows of each series.</param>
internal sealed record LongLayout(int[] Ids, int Value, Grouping Series)
{
    /// <summary>The layout, or null if the table has a column for each series.</summary>
    /// <param name="table">The table.</param>
    /// <param name="numbers">Its numbers.</param>
    /// <param name="source">Its time columns.</param>
    /// <param name="repeats">The rows of each time; null if no time repeats.</param>
    public static LongLayout? Find(RawTable table, NumberColumns numbers, TimeSource source, Grouping? repeats)
    {
        TableOptions options = table.Options;
        if ("none".Equals(options.SeriesColumn, StringComparison.OrdinalIgnoreCase))
        {
            return null;
        }

        int value = options.ValueColumn is { } named
            ? table.Require(named, "--value-column")
            : table.Find(ColumnNames.Value);
        int[] free = [.. table.Columns.Where(column => !source.Uses(column) && column != value)];
        int likeliest = table.Find([.. ColumnNames.Id, .. ColumnNames.Label]);
        bool isAsked =
            options.ValueColumn is not null
            || options.SeriesColumn is not null
            || (likeliest >= 0 && value >= 0 && ColumnNames.Key(table.Names[likeliest]) == "series");
        if (source.Columns.Length == 0 || (value >= 0 && source.Uses(value)))
        {
            return isAsked ? throw Incomplete(table) : null;
        }

        (int[] Columns, Grouping Series)? ids = options.SeriesColumn is { } given
            ? Grouped(table, Given(table, given))
            : new IdSearch(table, numbers, repeats, likeliest).Find(free);
        if (ids is null && isAsked)
        {
            int[] texts = [.. free.Where(column => !numbers.IsNumeric(column))];
            ids = Grouped(
                table,
                free.Contains(likeliest) ? [likeliest]
                    : texts is [_] ? texts
                    : throw Incomplete(table)
            );
        }

        if (ids is not var (columns, series))
        {
            return null;
        }

        int[] values = value >= 0 ? [value] : Values(table, numbers, [.. free.Except(columns)], series, repeats);
        if (
            options.Columns is [var chosen]
            && !isAsked
            && free.Except(columns).Contains(Array.IndexOf(table.Names, chosen))
        )
        {
            values = [Array.IndexOf(table.Names, chosen)];
        }

        if (values is [int only] && !columns.Contains(only))
        {
            int[] unused =
            [
                .. Varying(table, numbers, free.Except(columns).Where(column => column != only), series, repeats),
            ];
            if (unused.Length > 0 && options.ValueColumn is null)
            {
                table.Origin.Note(
                    $"{Origin.List(unused.Select(column => table.Names[column]))} may hold values too; "
                        + $"--value-column chooses."
                );
            }

            return new LongLayout(columns, only, series);
        }

        if (values.Length < 2)
        {
            return isAsked ? throw Incomplete(table) : null;
        }

        string problem =
            $"the rows are {series.Count} series, told apart by {table.Describe(columns)}. Name one of "
            + $"{Origin.List(values.Select(column => table.Names[column]))} with --value-column, "
            + "give --subject if they are subjects of a factor OU model, "
            + "or give --series-column none if they are measurements of the same thing.";
        if (repeats is not null || isAsked)
        {
            throw table.Origin.Error(problem);
        }

        table.Origin.Warn(WarningCodes.StackedSeries, table.Names[columns[0]], $"it may be that {problem}");
        return null;
    }

    /// <summary>The name of each series: its ids, joined by underscores.</summary>
    public string[] Names(RawTable table) => [.. Series.FirstRows.Select(first => Name(table, table.Rows[first]))];

    private static (int[], Grouping) Grouped(RawTable table, int[] columns) => (columns, table.Group(columns));

    private static int[] Given(RawTable table, string names) =>
        [
            .. (table.Names.Contains(names) ? [names] : names.Split(',')).Select(name =>
                table.Require(name, "--series-column")
            ),
        ];

    private static int[] Values(
        RawTable table,
        NumberColumns numbers,
        int[] others,
        Grouping series,
        Grouping? times
    ) =>
        Varying(table, numbers, others, series, times).ToArray() is [_, ..] varying
            ? varying
            : [.. others.Where(numbers.HasNumbers)];

    // Columns that only describe the series or the time, such as a latitude or a month, are no values.
    private static IEnumerable<int> Varying(
        RawTable table,
        NumberColumns numbers,
        IEnumerable<int> columns,
        Grouping series,
        Grouping? times
    ) =>
        columns.Where(column =>
            numbers.HasNumbers(column)
            && Bookkeeping.RoleOf(table, numbers, column) is null
            && !table.IsFixedBy(series, column)
            && !(times is not null && table.IsFixedBy(times, column))
        );

    private static TableException Incomplete(RawTable table) =>
        table.Origin.Error("a long table needs three columns: a time, a --series-column and a --value-column.");

    private string Name(RawTable table, Row row)
    {
        string[] parts = [.. Ids.Select(column => FormulaGuard.Remove(row[column].ToString()))];
        return parts.Any(part => part.Length > 0)
            ? string.Join('_', parts.Where(part => part.Length > 0))
            : throw table.Error(row, Ids[0], "stands where the name of a series must be.");
    }
}
