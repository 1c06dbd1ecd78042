using NativeKalman.IO.Storage;

namespace NativeKalman.IO.Input;

/// <summary>An open table of any format: its header, and then its rows of data one at a time.</summary>
internal sealed class RowSource : IDisposable
{
    public const string Formats = "a table is CSV, gzipped CSV, an .xlsx workbook or Parquet.";

    // However long its lines are, a sample has more than this many.
    private const int LeastSampleLines = 4;

    private readonly Stream stream;
    private readonly InputStream input;
    private readonly IEnumerator<Row> rest;
    private readonly List<Row> sample = [];

    // The text, once every line that was read ahead has been split; and whether the rows have got that far too.
    private TextLines? caughtUp;
    private bool isPastSample;
    private CleanLines? direct;

    /// <summary>
    /// If <paramref name="isLive"/>, reads no further than the first row of data.
    /// </summary>
    public RowSource(Stream stream, string name, TableOptions options, bool isLive, CancellationToken cancellationToken)
    {
        ArgumentNullException.ThrowIfNull(stream);
        ArgumentNullException.ThrowIfNull(name);
        this.stream = stream;
        Origin = new Origin(name, options);
        Options = options;
        input = InputStream.Over(stream, Origin, cancellationToken);
        if (ParquetInput.Recognizes(input.Head))
        {
            Typed = ParquetInput.Read(input.Seekable(), Origin, cancellationToken);
            Header = new Header(Typed.Names, Typed.Names.Length, 0);
            rest = Enumerable.Empty<Row>().GetEnumerator();
            return;
        }

        IsWorkbook = WorkbookRows.Recognizes(input.Head);
        rest = (IsWorkbook ? WorkbookRows.Read(input, options.Sheet, Origin) : Text(isLive)).GetEnumerator();
        TakeSample(isLive);
        Header = HeaderSearch.Find(sample, options, Separator, Origin);
    }

    public Origin Origin { get; }

    public TableOptions Options { get; }

    public Header Header { get; }

    /// <summary>The whole table, if its format is one that has types and must be read at once.</summary>
    public TypedTable? Typed { get; }

    public bool IsWorkbook { get; }

    /// <summary>A comma for a workbook.</summary>
    public char Separator { get; private set; } = ',';

    /// <summary>How far a file has been read; 0 for a pipe, whose length is not known.</summary>
    public double ShareRead => stream.CanSeek && stream.Length > 0 ? (double)stream.Position / stream.Length : 0;

    /// <summary>The rows of data that were read to find the header.</summary>
    public IEnumerable<Row> FirstRows() => Data(sample.Skip(Header.FirstData));

    /// <summary>All rows of data, from the first. They can be enumerated once.</summary>
    public IEnumerable<Row> Rows() => Data(sample.Skip(Header.FirstData).Concat(Rest()));

    /// <summary>
    /// After a row of <see cref="Rows"/> that is not empty, stores the clean rows that follow it without giving them.
    /// </summary>
    /// <returns>The bytes that they had.</returns>
    public int StoreCleanRows(CellStore cells) =>
        isPastSample && caughtUp is not null && Separator is ',' or ';' or '\t' or '|'
            ? caughtUp.Pass(direct ??= new CleanLines(cells, Separator))
            : 0;

    public void Dispose()
    {
        rest.Dispose();
        input.Dispose();
    }

    private bool IsEnough(int lines, long length) =>
        lines - (Options.HeaderLine ?? 0) >= TableLimits.SampleLines
        || (length > TableLimits.RowLength && lines > LeastSampleLines);

    private void TakeSample(bool isLive)
    {
        int filled = 0;
        long length = 0;
        while (!IsEnough(filled, length) && sample.Count < TableLimits.RowLength && rest.MoveNext())
        {
            Row row = rest.Current.Keep();
            sample.Add(row);
            filled += !row.IsBlank ? 1 : 0;
            length += row.Cells().Sum(cell => cell.Length + 1);
            if (isLive && !row.IsBlank && Header.IsSettled(sample, Options))
            {
                break;
            }
        }
    }

    private IEnumerable<Row> Text(bool isLive)
    {
        var text = new TextLines(input, Options.Encoding, Origin);
        var lines = new List<string>();
        var filled = new List<string>();
        long length = 0;
        foreach (string line in text.Remaining().Select(each => each.ToString()))
        {
            lines.Add(line);
            if (lines.Count >= (Options.HeaderLine ?? 0) && !string.IsNullOrWhiteSpace(line))
            {
                filled.Add(line);
            }

            length += line.Length + 1;
            if (
                IsEnough(filled.Count, length)
                || length > LeastSampleLines * TableLimits.RowLength
                || (isLive && HasData(lines, filled))
            )
            {
                break;
            }
        }

        RefuseOtherFormats(filled.FirstOrDefault("").Trim());
        Separator = SeparatorSearch.Find(filled, Options);
        if (
            Separator == ','
            && Options is { Separator: null, DecimalMark: null }
            && SeparatorSearch.IsNamedColumnOfDecimals(filled) is bool isNamed
        )
        {
            Separator = isNamed ? ';' : ',';
            Origin.Warn(
                WarningCodes.AmbiguousNumber,
                null,
                isNamed
                    ? "the commas were read as decimal marks; if they separate two columns, give --separator comma."
                    : "the commas were read as separators; if they are decimal marks, give --decimal-mark comma."
            );
        }

        return new DelimitedRows(Separator, Origin).Split(Numbered(lines, text));
    }

    private IEnumerable<(ReadOnlyMemory<char>, int)> Numbered(List<string> first, TextLines text)
    {
        for (int i = 0; i < first.Count; i++)
        {
            yield return (first[i].AsMemory(), i + 1);
        }

        caughtUp = text;
        foreach (ReadOnlyMemory<char> line in text.Remaining())
        {
            yield return (line, text.Number);
        }
    }

    private void RefuseOtherFormats(string first)
    {
        bool Starts(params string[] marks) =>
            marks.Any(mark => first.StartsWith(mark, StringComparison.OrdinalIgnoreCase));
        string? format =
            first is "{" or "[" || Starts("{\"", "[{") ? "JSON"
            : Starts("<!doctype", "<html", "<?xml") ? "HTML or XML"
            : null;
        if (format is not null)
        {
            throw Origin.Error($"this is {format}; {Formats}");
        }
    }

    private bool HasData(List<string> lines, List<string> filled) =>
        !string.IsNullOrWhiteSpace(lines[^1])
        && Header.IsSettled(DelimitedRows.TrySplit(lines, SeparatorSearch.Find(filled, Options)), Options);

    private IEnumerable<Row> Rest()
    {
        isPastSample = true;
        while (rest.MoveNext())
        {
            yield return rest.Current;
        }
    }

    private IEnumerable<Row> Data(IEnumerable<Row> rows)
    {
        int width = Header.Width;
        (int blanks, int lastBlank) = (0, 0);
        foreach (Row row in rows)
        {
            if (row.IsBlank)
            {
                (blanks, lastBlank) = row.Count >= width ? (blanks + 1, row.Line) : (blanks, lastBlank);
            }
            else if (Header.IsComment(row) && (row.Count < width || row[0] is "#" or ['#', ' ', ..] or ['`', ..]))
            {
                if (Origin.IsFirst("comment"))
                {
                    Origin.Note($"row {row.Line} and any other comments were skipped.");
                }
            }
            else if (row.Count < width || (row.Count > width && row.UsedCount > width))
            {
                throw Origin.Error(
                    row.Line,
                    $"there are {(row.Count < width ? row.Count : row.UsedCount)} cells, but "
                        + $"the table has {width} columns. "
                        + (
                            row.Count < width
                                ? "The row is cut short, or a separator is missing."
                                : "A name is missing from the header, or a cell holds a separator and needs quotes."
                        )
                );
            }
            else
            {
                // Where rows are counted in place of times, an empty row is a step with nothing observed.
                for (; blanks > 0; blanks--)
                {
                    yield return Row.Of([], lastBlank + 1 - blanks);
                }

                yield return row;
            }
        }
    }
}
