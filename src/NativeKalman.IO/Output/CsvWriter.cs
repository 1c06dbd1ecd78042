using System.Globalization;
using NativeKalman.IO.Cells;

namespace NativeKalman.IO.Output;

/// <summary>Writes CSV. Lines end with a line feed on every system.</summary>
internal sealed class CsvWriter(TextWriter writer) : TableWriter
{
    private const int LongestNumber = 32;

    private char separator = ',';
    private char decimalMark = '.';
    private int cells;
    private bool isBlank = true;

    public override void WriteHeader(IEnumerable<string> names)
    {
        foreach (string name in names)
        {
            // With quotes, a separator in a name cannot be taken for the table's.
            Cell(FormulaGuard.Add(name), isQuoted: name.AsSpan().ContainsAny(",;\t"));
        }

        EndRow();
    }

    public override void WriteText(ReadOnlySpan<char> text) =>
        Cell(FormulaGuard.Add(text), isQuoted: FormulaGuard.IsNeededInside(text));

    public override void WriteNumber(double value)
    {
        Span<char> text = stackalloc char[LongestNumber];
        value.TryFormat(text, out int length, default, CultureInfo.InvariantCulture);
        text = text[..(double.IsNaN(value) ? 0 : length)];
        text.Replace('.', decimalMark);
        Cell(text);
    }

    public override void WriteInteger(long value) => Cell(value.ToString(CultureInfo.InvariantCulture));

    public override void WriteTime(Timeline times, int row, string? label = null) =>
        Copy(label ?? PlainLabel(times, row), '.');

    public override void EndRow()
    {
        // A row of one empty cell would be a blank line, which most readers skip.
        writer.Write(cells == 1 && isBlank ? "NA\n" : "\n");
        (cells, isBlank) = (0, true);
    }

    public override void Flush() => writer.Flush();

    internal override void Imitate(CopyStyle style) =>
        (separator, decimalMark) = (style.Separator == ' ' ? '\t' : style.Separator, style.DecimalMark);

    // A number keeps its sign, a dash is no formula, and a cell that came with an apostrophe needs no second one.
    internal override void Copy(ReadOnlySpan<char> cell, char decimalMark, bool isText = false)
    {
        bool isSafe =
            !FormulaGuard.IsNeeded(cell)
            || cell[0] == '\''
            || NumberText.IsNumber(cell)
            || MissingMarkers.IsStandard(cell)
            || !cell.ContainsAnyExcept('-', '+');
        Cell(isSafe ? cell : FormulaGuard.Add(cell), isQuoted: FormulaGuard.IsNeededInside(cell));
    }

    private void Cell(ReadOnlySpan<char> text, bool isQuoted = false)
    {
        if (cells++ > 0)
        {
            writer.Write(separator);
        }

        isBlank &= text.IsEmpty;
        isQuoted |= text.Contains(separator) || text.ContainsAny('"', '\n', '\r');
        writer.Write(isQuoted ? $"\"{text.ToString().Replace("\"", "\"\"")}\"" : text);
    }
}
