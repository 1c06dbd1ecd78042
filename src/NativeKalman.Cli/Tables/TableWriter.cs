using NativeKalman.Cli.Tables.Columns;
using NativeKalman.Cli.Tables.Input;

namespace NativeKalman.Cli.Tables;

/// <summary>Writes tables of results.</summary>
internal static class TableWriter
{
    /// <summary>Writes time,NAME,NAME_sd,... with a row for each label.</summary>
    public static void WriteEstimates(
        TextWriter writer,
        IReadOnlyList<string> labels,
        IReadOnlyList<string> names,
        Estimates estimates
    )
    {
        RequireShape(estimates, labels.Count, names.Count);
        WriteEstimates(writer, labels.Select((label, row) => (label, row * names.Count)), names, estimates);
    }

    /// <summary>The same, for rows that each have a label and the index of their first estimate.</summary>
    public static void WriteEstimates(
        TextWriter writer,
        IEnumerable<(string Label, int First)> rows,
        IReadOnlyList<string> names,
        Estimates estimates
    )
    {
        var csv = new CsvWriter(writer);
        csv.Header(["time", .. names.SelectMany(name => new[] { name, name + "_sd" })]);
        foreach ((string label, int first) in rows)
        {
            csv.Text(label);
            for (int column = 0; column < names.Count; column++)
            {
                WriteEstimate(csv, estimates, first + column);
            }

            csv.EndRow();
        }
    }

    /// <summary>
    /// Writes time,NAME,... The times are the labels, or else numbers or ISO dates as the series has them.
    /// </summary>
    public static void WriteSeries(TextWriter writer, TimeSeries series, IReadOnlyList<string>? labels = null)
    {
        var csv = new CsvWriter(writer);
        csv.Header(["time", .. series.Names]);
        for (int row = 0; row < series.RowCount; row++)
        {
            csv.Text(
                labels?[row]
                    ?? (
                        series.Timeline.Dates.IsEmpty
                            ? FormattableString.Invariant($"{series.Timeline.Times.Span[row]}")
                            : FormattableString.Invariant(
                                $"{series.Timeline.Dates.Span[row]:yyyy-MM-ddTHH:mm:ss.FFFFFFF}"
                            )
                    )
            );
            foreach (double value in series.Row(row))
            {
                csv.Number(value);
            }

            csv.EndRow();
        }
    }

    /// <summary>Writes the mean and the standard deviation of one cell, counted row after row.</summary>
    public static void WriteEstimate(CsvWriter csv, Estimates estimates, int cell)
    {
        csv.Number(estimates.Means.Span[cell]);
        csv.Number(Math.Sqrt(estimates.Variances.Span[cell]));
    }

    /// <summary>
    /// A writer for a copy of a table, in its own separator and decimal mark. Blanks give way to tabs.
    /// </summary>
    public static CsvWriter Like(Table table, NumberColumns numbers, TextWriter writer) =>
        new(writer, table.Separator == ' ' ? '\t' : table.Separator, numbers.Mark);

    public static void RequireShape(Estimates estimates, int rows, int columns)
    {
        if (estimates.RowCount != rows || estimates.ColumnCount != columns)
        {
            throw new ArgumentException(
                $"The estimates are {estimates.RowCount} x {estimates.ColumnCount}, "
                    + $"and the table is {rows} x {columns}."
            );
        }
    }
}
