using System.Globalization;
using NativeKalman.IO.Input;
using NativeKalman.IO.Storage;
using Parquet;
using Parquet.Schema;

namespace NativeKalman.IO.Output;

/// <summary>Writes Parquet. A column's type is known only from all its cells, so they are held until the end.</summary>
internal sealed class ParquetOutput(Stream target) : TableWriter
{
    private const int CellsPerRowGroup = 1 << 22;

    private readonly CellCodec codec = new();
    private readonly List<Cell> row = [];
    private readonly List<ParquetColumn> columns = [];
    private string[]? names;
    private CellStore? cells;
    private (int Column, DateOrder Order)? copiedDates;

    private ParquetColumn Current => Column(row.Count);

    public override void WriteHeader(IEnumerable<string> names) => this.names = [.. names];

    public override void WriteText(ReadOnlySpan<char> text)
    {
        Current.IsText = true;
        row.Add(codec.Encode(text));
    }

    public override void WriteNumber(double value) => row.Add(CellCodec.Encode(value));

    public override void WriteInteger(long value) =>
        row.Add(codec.Encode(value.ToString(CultureInfo.InvariantCulture)));

    public override void WriteTime(Timeline times, int row, string? label = null)
    {
        ArgumentNullException.ThrowIfNull(times);
        this.row.Add(
            times.Dates.IsEmpty ? CellCodec.Encode(times.Times.Span[row]) : codec.Encode(PlainLabel(times, row))
        );
    }

    public override void EndRow()
    {
        cells ??= new CellStore(names?.Length ?? row.Count, codec);
        if (row.Count != cells.Width)
        {
            throw new InvalidOperationException($"The row has {row.Count} cells, and the table {cells.Width} columns.");
        }

        row.CopyTo(cells.NextRow());
        cells.EndRow(cells.RowCount + 1);
        row.Clear();
    }

    public override void Complete()
    {
        CellStore all = (cells ?? new CellStore(names?.Length ?? 1, codec)).Complete();

        // The library is asynchronous only, and asks its stream for the position.
        using var file = new MemoryStream();
        Task.Run(() => WriteAsync(all, file)).GetAwaiter().GetResult();
        file.WriteTo(target);
        target.Flush();
    }

    internal override void Imitate(CopyStyle style) => copiedDates = style.Dates;

    internal override void Copy(ReadOnlySpan<char> cell, char decimalMark, bool isText = false)
    {
        Current.DecimalMark = decimalMark;
        Current.IsText |= isText;
        row.Add(codec.Encode(cell));
    }

    private ParquetColumn Column(int column)
    {
        while (columns.Count <= column)
        {
            columns.Add(new ParquetColumn(columns.Count));
        }

        return columns[column];
    }

    private async Task WriteAsync(CellStore all, Stream file)
    {
        var taken = new HashSet<string>();
        var fields = new DataField[all.Width];
        for (int column = 0; column < fields.Length; column++)
        {
            string name = names?[column] switch
            {
                "" when column == 0 => ParquetInput.UnnamedIndex,
                null or "" => $"column{column + 1}",
                var given => given,
            };
            while (!taken.Add(name))
            {
                name += "_";
            }

            Column(column).DateOrder = copiedDates?.Column == column ? copiedDates?.Order : null;
            fields[column] = Column(column).Describe(all, name);
        }

        await using ParquetWriter writer = await ParquetWriter.CreateAsync(new ParquetSchema(fields), file);
        int groupRows = Math.Max(1, CellsPerRowGroup / all.Width);
        for (int first = 0; first < all.RowCount; first += groupRows)
        {
            using ParquetRowGroupWriter group = writer.CreateRowGroup();
            for (int column = 0; column < fields.Length; column++)
            {
                await columns[column]
                    .WriteAsync(group, fields[column], all, first, Math.Min(groupRows, all.RowCount - first));
            }
        }
    }
}
