using NativeKalman.IO.Columns;
using NativeKalman.IO.Input;
using NativeKalman.IO.Storage;

namespace NativeKalman.IO.Output;

/// <summary>Writes the cells of a user's table again, in its own separator and decimal mark.</summary>
internal readonly struct TableCopy
{
    private readonly RawTable table;
    private readonly NumberColumns numbers;

    public TableCopy(RawTable table, NumberColumns numbers, TableWriter writer, TimeColumn? times = null)
    {
        ArgumentNullException.ThrowIfNull(writer);
        (this.table, this.numbers, Writer) = (table, numbers, writer);
        (int, DateOrder)? dates = times is { HasDates: true, Source.Columns: [int only] }
            ? (only, times.DateOrder)
            : null;
        writer.Imitate(new CopyStyle(table.Separator, numbers.Mark, dates));
    }

    public TableWriter Writer { get; }

    /// <summary>Writes the header, if the table has one.</summary>
    public void WriteHeader()
    {
        if (table.HasHeader)
        {
            Writer.WriteHeader(table.Names);
        }
    }

    public void WriteCell(Row row, int column) =>
        WriteCell(row.Text(column, stackalloc char[CellSource.BufferLength]), column);

    public void WriteCell(ReadOnlySpan<char> text, int column) =>
        Writer.Copy(text, numbers.MarkOf(column), table.IsText(column));
}
