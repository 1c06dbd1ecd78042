using NativeKalman.IO.Cells;
using NativeKalman.IO.Columns;
using NativeKalman.IO.Input;
using NativeKalman.IO.Times;

namespace NativeKalman.IO;

/// <summary>The series of a study, from a table with a row for each visit of each subject.</summary>
public sealed class SubjectTable
{
    private readonly string columnName;

    internal SubjectTable(RawTable table, string column, IReadOnlyList<string>? model)
    {
        var numbers = new NumberColumns(table);
        int id = table.Require(column, "--subject");
        columnName = table.Names[id] is "" ? "subject" : table.Names[id];
        TimeSource source = new TimeSearch(
            table,
            numbers,
            [table.Names[id], .. SeriesColumns.Wanted(table.Options, model)]
        ).Find(needsTime: true) with
        {
            Subject = id,
        };
        if (source.Columns.Length == 0 || source.Columns.Contains(id))
        {
            throw table.Origin.Error("subjects need a column of times beside theirs; name it with --time-column.");
        }

        var rows = new RowTimes(table, numbers, source);
        Grouping subjects = table.Group(id);
        RequireOneRowEach(table, numbers, source, subjects.And(rows.ByTime()));
        Ids = [.. subjects.FirstRows.Select(row => Name(table, table.Rows[row], id))];
        (int[] columns, string[] names) = new SeriesColumns(table, numbers, source, model).Wide();
        TimeColumn sorted = rows.Sorted();
        All = new SeriesTable(table, numbers, sorted, CellMap.Wide(table, sorted, columns), names);
        ILookup<int, int> own = Enumerable.Range(0, sorted.Count).ToLookup(row => subjects.OfRow[sorted.FileRow(row)]);
        Times = [.. Ids.Select((_, subject) => rows.Select(own[subject].Select(sorted.FileRow)))];
        Subjects =
        [
            .. Times.Select(
                (times, subject) =>
                    new TimeSeries(
                        times.Timeline,
                        [.. own[subject].SelectMany(row => All.Series.Row(row).ToArray())],
                        names.Length
                    )
                    {
                        Names = names,
                    }
            ),
        ];
    }

    /// <summary>The subjects' names, in the order in which they first appear.</summary>
    public IReadOnlyList<string> Ids { get; }

    /// <summary>Each subject's series, sorted by time.</summary>
    public IReadOnlyList<TimeSeries> Subjects { get; }

    /// <summary>Each subject's times, as the table spells them.</summary>
    public IReadOnlyList<TimeColumn> Times { get; }

    /// <summary>The rows of all subjects together, which can place and check their cells.</summary>
    public SeriesTable All { get; }

    /// <summary>Writes SUBJECT,time,NAME,NAME_sd,... for one set of estimates for each subject.</summary>
    public void WriteEstimates(TableWriter writer, IReadOnlyList<Estimates> estimates)
    {
        ArgumentNullException.ThrowIfNull(writer);
        ArgumentNullException.ThrowIfNull(estimates);
        ArgumentOutOfRangeException.ThrowIfNotEqual(estimates.Count, Ids.Count, nameof(estimates));
        writer.WriteHeader([
            columnName,
            "time",
            .. estimates[0].Names.SelectMany(name => new[] { name, name + "_sd" }),
        ]);
        foreach ((int subject, Estimates own) in estimates.Index())
        {
            TableWriter.RequireShape(own, own.RowCount, estimates[0].ColumnCount);
            TimeColumn times = Times[subject];
            IReadOnlyList<string>? labels = own.Timeline == times.Timeline ? null : times.Labels(own.Timeline);
            for (int row = 0; row < own.RowCount; row++)
            {
                writer.WriteText(Ids[subject]);
                writer.WriteTime(own.Timeline, row, labels?[row] ?? times.Label(row));
                for (int column = 0; column < own.ColumnCount; column++)
                {
                    writer.WriteEstimate(own, (row * own.ColumnCount) + column);
                }

                writer.EndRow();
            }
        }
    }

    private static string Name(RawTable table, Row row, int column) =>
        row[column].IsEmpty
            ? throw table.Error(row, column, "stands where a subject must be named.")
            : FormulaGuard.Remove(row[column].ToString());

    // Replicates are kept, but rows that another column tells apart are different series.
    private static void RequireOneRowEach(RawTable table, NumberColumns numbers, TimeSource source, Grouping visits)
    {
        if (visits.Count == table.Rows.Count)
        {
            return;
        }

        if (
            new IdSearch(table, numbers, visits, -1).Find([.. table.Columns.Where(each => !source.Uses(each))])
                is var (columns, _)
            && table.Options.SeriesColumn is not "none"
        )
        {
            throw table.Origin.Error(
                $"the rows of one subject and time differ in {table.Describe(columns)}. Give each series a column of "
                    + "its own, or give --series-column none if they are measurements of the same thing."
            );
        }

        int second = Enumerable.Range(0, table.Rows.Count).First(row => visits.FirstRows[visits.OfRow[row]] != row);
        table.Origin.Warn(
            WarningCodes.RepeatedTimes,
            null,
            $"rows {table.Rows[visits.FirstRows[visits.OfRow[second]]].Line} and {table.Rows[second].Line} "
                + "have the same subject and time, and both were kept."
        );
    }
}
