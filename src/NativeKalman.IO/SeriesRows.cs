using NativeKalman.IO.Cells;
using NativeKalman.IO.Columns;
using NativeKalman.IO.Input;
using NativeKalman.IO.Output;

namespace NativeKalman.IO;

/// <summary>A wide table, read a row at a time in constant memory. The rows are not sorted.</summary>
public sealed class SeriesRows : IDisposable
{
    private readonly RowSource source;
    private readonly IEnumerator<Row> rows;
    private readonly RawTable table;
    private readonly NumberColumns numbers;
    private readonly TimeSource time;
    private readonly CellMap map;
    private readonly double[] values;
    private readonly int[] skipped;
    private FileStream? ownFile;
    private double lastTime = double.NegativeInfinity;

    // The columns are chosen from the rows that the source has already read.
    private SeriesRows(RowSource source, IReadOnlyList<string>? model)
    {
        this.source = source;
        table = RawTable.Start(source);
        if (table.Options.FillSteps)
        {
            throw table.Origin.Error("a stream takes a step for each row as it comes, so --fill-steps cannot apply.");
        }

        numbers = new NumberColumns(table);
        time = SeriesReader.FindTime(table, numbers, model);
        var choice = new SeriesColumns(table, numbers, time, model);
        Grouping? times = time.Columns.Length > 0 ? table.Group(time.Columns) : null;
        if (LongLayout.Find(table, numbers, time, times?.Count < table.Rows.Count ? times : null) is not null)
        {
            throw table.Origin.Error("a long table cannot be read as a stream; give each series a column.");
        }

        (int[] columns, string[] names) = choice.Wide();
        Names = names;
        map = CellMap.Wide(table, null, columns);
        values = new double[columns.Length];
        skipped =
            SeriesColumns.Wanted(table.Options, model).Count > 0
                ? []
                :
                [
                    .. table
                        .Columns.Except(columns)
                        .Where(column =>
                            !time.Uses(column) && (!numbers.IsNumeric(column) || table.FirstCell(column) is "")
                        ),
                ];
        rows = (source.Typed is null ? source.Rows() : table.Rows)
            .Where(row => row.Count > 0 || time.Columns.Length == 0)
            .GetEnumerator();
    }

    /// <summary>The names of the series.</summary>
    public IReadOnlyList<string> Names { get; }

    /// <summary>The values of the current row; NaN is missing.</summary>
    public ReadOnlySpan<double> Values => values;

    /// <summary>Opens a file, for all its numeric series or for <paramref name="names"/>.</summary>
    public static SeriesRows Open(
        string path,
        TableOptions? options = null,
        IReadOnlyList<string>? names = null,
        CancellationToken cancellationToken = default
    )
    {
        FileStream file = InputStream.OpenFile(path);
        try
        {
            SeriesRows opened = Open(file, path, options, names, cancellationToken);
            opened.ownFile = file;
            return opened;
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }

    /// <summary>
    /// Starts on a stream, which messages call <paramref name="name"/> and which stays open. On a pipe this waits for
    /// the first row of data, and chooses the columns from it.
    /// </summary>
    public static SeriesRows Open(
        Stream stream,
        string name,
        TableOptions? options = null,
        IReadOnlyList<string>? names = null,
        CancellationToken cancellationToken = default
    ) =>
        new(
            new RowSource(stream, name, options ?? new(), isLive: stream is { CanSeek: false }, cancellationToken),
            names
        );

    /// <summary>Moves to the next row, waiting for its line and no longer.</summary>
    public bool Read()
    {
        if (!rows.MoveNext())
        {
            return false;
        }

        Row row = rows.Current;
        CheckTime(row);
        for (int series = 0; series < values.Length; series++)
        {
            int column = map.Columns[series];
            values[series] = numbers.Read(row, column);
            if (values[series] is <= -999 or >= 9999 && double.IsInteger(values[series]))
            {
                numbers.WarnOfMarker(Names[series], values.AsSpan(series, 1), _ =>
                    $"row {row.Line}, {table.Describe(column)}"
                );
            }
        }

        foreach (int column in skipped)
        {
            if (NumberText.IsNumber(row[column]) && table.Origin.IsFirst($"skipped {column}"))
            {
                table.Origin.Warn(
                    WarningCodes.SkippedColumn,
                    table.Names[column],
                    $"{table.Describe(column)} is being skipped as text, but row {row.Line} has a number "
                        + "there; if it is a series, name it with --columns."
                );
            }
        }

        return true;
    }

    /// <summary>The file and row of the current row, and the column of one of its series.</summary>
    public string Locate(int? series = null) =>
        table.Locate(rows.Current, series is { } known ? map.Columns[known] : null);

    /// <summary>Writes the header, if the table has one.</summary>
    public void WriteHeader(TableWriter writer) => new TableCopy(table, numbers, writer).WriteHeader();

    /// <summary>Writes the current row with its holes taken from <paramref name="fills"/>.</summary>
    public void WriteFilled(TableWriter writer, ReadOnlySpan<double> fills) =>
        map.WriteRow(new TableCopy(table, numbers, writer), rows.Current, 0, fills, values);

    /// <summary>
    /// Writes the current row with every cell of a series taken from <paramref name="replacements"/>.
    /// </summary>
    public void WriteReplaced(TableWriter writer, ReadOnlySpan<double> replacements) =>
        map.WriteRow(new TableCopy(table, numbers, writer), rows.Current, 0, replacements, default);

    /// <summary>Closes the file, if this object opened it.</summary>
    public void Dispose()
    {
        rows.Dispose();
        source.Dispose();
        ownFile?.Dispose();
    }

    // A stream takes a step per row, so its times are only checked. A date that reads two ways is let through.
    private void CheckTime(Row row)
    {
        if (time.Columns.Length == 0)
        {
            return;
        }

        ReadOnlySpan<char> text = time.Text(row);
        if (!NumberText.TryParse(text, '.', out double now) && !NumberText.TryParse(text, ',', out now))
        {
            bool one = DateText.TryParse(text, table.Options.DateOrder ?? DateOrder.DayFirst, out WrittenDate date);
            bool other = DateText.TryParse(
                text,
                table.Options.DateOrder ?? DateOrder.MonthFirst,
                out WrittenDate swapped
            );
            now =
                !one && !other && !DateText.IsClock(text)
                    ? throw table.Error(row, time.Columns[0], "is not a time; correct it or delete the row.")
                : one == other && (!one || date != swapped) ? double.NaN
                : (one ? date : swapped).Instant.Ticks;
        }

        if (now < lastTime && table.Origin.IsFirst("order"))
        {
            table.Origin.Warn(
                WarningCodes.SuspectTime,
                null,
                $"row {row.Line} is earlier than the row before it; a stream is taken in the order given."
            );
        }

        lastTime = now;
    }
}
