using System.Globalization;
using NativeKalman.Cli.Tables.Columns;

namespace NativeKalman.Cli.Tables;

/// <summary>Writes CSV a cell at a time. Lines end with a line feed on every system.</summary>
internal sealed class CsvWriter(TextWriter writer, char separator = ',', char decimalMark = '.')
{
    private readonly char[] special = [separator, '"', '\n', '\r'];
    private int cells;
    private bool isBlank = true;

    /// <summary>A whole row of names, each made safe from being taken for a formula.</summary>
    public void Header(IEnumerable<string> names)
    {
        (writer as CapturedCsv)?.HasHeader ??= true;
        foreach (string name in names)
        {
            // Quotes also keep a spreadsheet that splits at semicolons or tabs from finding a formula inside.
            string cell = ColumnNames.ToHeader(name);
            Cell(cell, cell.AsSpan().ContainsAny(",;\t") || cell.AsSpan().ContainsAny(special));
        }

        EndRow();
    }

    public void Text(ReadOnlySpan<char> text) => Cell(text, text.ContainsAny(special));

    /// <summary>The shortest text that reads back as the same number; an empty cell for NaN.</summary>
    public void Number(double value)
    {
        Span<char> text = stackalloc char[32];
        text = text[
            ..(
                !double.IsNaN(value) && value.TryFormat(text, out int length, default, CultureInfo.InvariantCulture)
                    ? length
                    : 0
            )
        ];
        text.Replace('.', decimalMark);
        Text(text);
    }

    public void EndRow()
    {
        (writer as CapturedCsv)?.Style = (separator, decimalMark);
        (writer as CapturedCsv)?.HasHeader ??= false;

        // A row of one empty cell would be a blank line, which most readers skip.
        writer.Write(cells == 1 && isBlank ? "NA\n" : "\n");
        (cells, isBlank) = (0, true);
    }

    private void Cell(ReadOnlySpan<char> text, bool quoted)
    {
        if (cells++ > 0)
        {
            writer.Write(separator);
        }

        isBlank &= text.IsEmpty;
        writer.Write(quoted ? $"\"{text.ToString().Replace("\"", "\"\"")}\"" : text);
    }
}
