using NativeKalman.IO.Cells;

namespace NativeKalman.IO.Input;

/// <summary>
/// Splits lines into cells. A quotation mark opens a cell only at its start, so that an inch mark in a name cannot
/// swallow the rows below it. A space as the separator stands for any run of blanks.
/// </summary>
internal sealed class DelimitedRows(char separator, Origin origin)
{
    private readonly string ends = separator == ' ' ? " \t" : separator.ToString();
    private readonly string padding = separator == '\t' ? " " : " \t";
    private readonly TextRow cells = new();
    private bool isInQuotes;

    /// <summary>The rows of some lines, as far as they can be split.</summary>
    public static List<Row> TrySplit(IEnumerable<string> lines, char separator)
    {
        var rows = new List<Row>();
        try
        {
            foreach (
                Row row in new DelimitedRows(separator, new Origin("", new())).Split(
                    lines.Select((line, i) => (line.AsMemory(), i + 1))
                )
            )
            {
                rows.Add(row.Keep());
            }
        }
        catch (TableException)
        {
            // A sample may end inside quotes. A real fault is reported when the file itself is read.
        }

        return rows;
    }

    /// <summary>A row for each record, as soon as its last line has come.</summary>
    public IEnumerable<Row> Split(IEnumerable<(ReadOnlyMemory<char> Text, int Number)> lines)
    {
        int first = 0;
        foreach ((ReadOnlyMemory<char> line, int number) in lines)
        {
            first = isInQuotes ? first : number;
            Take(line.Span);
            if (cells.Length > TableLimits.RowLength)
            {
                throw isInQuotes
                    ? OpenQuote(first)
                    : origin.Error(first, $"the row is longer than the limit of {TableLimits.RowLength} bytes.");
            }

            if (!isInQuotes)
            {
                Row row = cells.ToRow(first);
                yield return row.Count <= TableLimits.Columns
                    ? row
                    : throw origin.Error(first, $"there are {row.Count} columns; the limit is {TableLimits.Columns}.");
            }
        }

        if (isInQuotes)
        {
            throw OpenQuote(first);
        }
    }

    private TableException OpenQuote(int line) =>
        origin.Error(line, "a quotation mark opens a cell and is never closed.");

    private void Take(ReadOnlySpan<char> line)
    {
        if (!isInQuotes)
        {
            cells.Clear();
        }

        line = TakeCell(line.TrimEnd(padding));
        while (!line.IsEmpty)
        {
            line = TakeCell(line[1..]);
        }
    }

    // Returns the rest of the line, from the separator on.
    private ReadOnlySpan<char> TakeCell(ReadOnlySpan<char> line)
    {
        if (!isInQuotes)
        {
            line = line.TrimStart(padding);
            isInQuotes = line.StartsWith('"');
            line = isInQuotes ? line[1..] : line;
        }

        while (isInQuotes)
        {
            int quote = line.IndexOf('"');
            if (quote < 0)
            {
                cells.Append(line);
                cells.Append("\n");
                return default;
            }

            // Two marks stand for one. A closing mark with more text after it is kept, so that "1"2 is not 12.
            ReadOnlySpan<char> after = line[(quote + 1)..];
            isInQuotes = after.StartsWith('"');
            cells.Append(line[..(isInQuotes || !after[..CellLength(after)].IsWhiteSpace() ? quote + 1 : quote)]);
            line = isInQuotes ? after[1..] : after;
        }

        int length = CellLength(line);
        cells.Append(line[..length]);
        cells.EndCell();
        return line[length..];
    }

    private int CellLength(ReadOnlySpan<char> line)
    {
        int length = line.IndexOfAny(ends);
        if (length < 0)
        {
            return line.Length;
        }

        // Between blanks, a date and its time of day stay one cell.
        bool joinsClock =
            separator == ' '
            && length >= DateText.ShortestDate
            && line[length..] is [' ', >= '0' and <= '9', ':', ..] or [' ', >= '0' and <= '9', _, ':', ..]
            && char.IsAsciiDigit(line[length - 1])
            && line[..length].ContainsAny('-', '/', '.')
            && !line[..length].Contains(':');
        return joinsClock ? length + 1 + CellLength(line[(length + 1)..]) : length;
    }
}
