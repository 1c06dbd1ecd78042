using System.Text;
using nietras.SeparatedValues;

namespace NativeKalman.IO.Input;

/// <summary>
/// Splits lines into cells with Sep. Sep fills its buffer before it gives a row, which would stall on a pipe, so it is
/// handed batches of the lines that have arrived.
/// </summary>
internal sealed class DelimitedRows(char separator, Origin origin)
{
    private const int BatchLength = 1 << 15;

    private readonly StringBuilder batch = new();
    private readonly List<int> lineNumbers = [];
    private readonly List<int> bounds = [];
    private readonly RecordNormalizer records = new(separator);

    /// <summary>The rows of some lines, as far as they can be split.</summary>
    public static List<Row> TrySplit(IEnumerable<string> lines, char separator)
    {
        var rows = new List<Row>();
        try
        {
            foreach (Row row in new DelimitedRows(separator, new Origin("", new())).Split(lines, () => true))
            {
                rows.Add(row);
            }
        }
        catch (TableException)
        {
            // A sample may end inside quotes. A real fault is reported when the file itself is read.
        }

        return rows;
    }

    /// <summary>A row for each record. <paramref name="hasLine"/> says whether another line is at hand.</summary>
    public IEnumerable<Row> Split(IEnumerable<string> lines, Func<bool> hasLine)
    {
        int number = 0;
        int recordStart = 0;
        foreach (string line in lines)
        {
            number = number < int.MaxValue ? number + 1 : number;
            if (!records.IsInQuotes)
            {
                recordStart = batch.Length;
                lineNumbers.Add(number);
            }

            records.Append(line, batch);
            if (batch.Length - recordStart > TableLimits.RowLength)
            {
                throw records.IsInQuotes
                    ? OpenQuote()
                    : origin.Error(
                        lineNumbers[^1],
                        $"the row is longer than the limit of {TableLimits.RowLength} bytes."
                    );
            }

            if (!records.IsInQuotes && (batch.Length > BatchLength || !hasLine()))
            {
                foreach (Row row in SplitBatch())
                {
                    yield return row;
                }
            }
        }

        TableException? unfinished = records.IsInQuotes ? OpenQuote() : null;
        batch.Length = records.IsInQuotes ? recordStart : batch.Length;
        foreach (Row row in SplitBatch())
        {
            yield return row;
        }

        if (unfinished is not null)
        {
            throw unfinished;
        }
    }

    private TableException OpenQuote() =>
        origin.Error(lineNumbers[^1], "a quotation mark opens a cell and is never closed.");

    private List<Row> SplitBatch()
    {
        char[] text = new char[batch.Length];
        var counts = new List<int>(lineNumbers.Count);
        bounds.Clear();
        bounds.Add(0);
        var options = new SepReaderOptions(new Sep(records.Separator))
        {
            HasHeader = false,
            DisableColCountCheck = true,
            Unescape = true,
        };
        using SepReader reader = options.FromText(batch.ToString());
        foreach (SepReader.Row row in reader)
        {
            counts.Add(row.ColCount);
            for (int column = 0; column < row.ColCount; column++)
            {
                ReadOnlySpan<char> cell = row[column].Span.Trim();
                cell.CopyTo(text.AsSpan(bounds[^1]));
                bounds.Add(bounds[^1] + cell.Length);
            }
        }

        int[] shared = [.. bounds];
        var rows = new List<Row>(counts.Count);
        for (int i = 0, first = 0; i < counts.Count; first += counts[i++])
        {
            var row = new Row(text, shared, first, counts[i], lineNumbers[i]);
            if (row.Count > TableLimits.Columns)
            {
                throw origin.Error(row.Line, $"there are {row.Count} columns; the limit is {TableLimits.Columns}.");
            }

            rows.Add(row);
        }

        batch.Clear();
        lineNumbers.Clear();
        return rows;
    }
}
