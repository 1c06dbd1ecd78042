using NativeKalman.IO.Columns;
using NativeKalman.IO.Input;

namespace NativeKalman.IO.Output;

/// <summary>Writes the cells of a user's table again, in its own separator and decimal mark.</summary>
internal readonly struct TableCopy
{
    private readonly RawTable table;
    private readonly NumberColumns numbers;

    public TableCopy(RawTable table, NumberColumns numbers, TableWriter writer)
    {
        ArgumentNullException.ThrowIfNull(writer);
        (this.table, this.numbers, Writer) = (table, numbers, writer);
        writer.Imitate(table.Separator, numbers.Mark);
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

    public void WriteCell(Row row, int column) => Writer.Copy(row[column], numbers.MarkOf(column));
}
