namespace NativeKalman.IO.Cells;

/// <summary>The apostrophe that keeps a spreadsheet from running a cell of CSV as a formula.</summary>
internal static class FormulaGuard
{
    private const string FormulaStarts = "=+-@\t\r";

    /// <summary>Whether the text is a formula, or would be one without the apostrophes before it.</summary>
    public static bool IsNeeded(ReadOnlySpan<char> text) =>
        text.TrimStart("' ") is [var first, ..] && FormulaStarts.Contains(first);

    /// <summary>Whether a spreadsheet that splits at another separator than ours would find a formula inside.</summary>
    public static bool IsNeededInside(ReadOnlySpan<char> text)
    {
        for (int at; (at = text.IndexOfAny(",;\t")) >= 0; )
        {
            text = text[(at + 1)..];
            if (IsNeeded(text))
            {
                return true;
            }
        }

        return false;
    }

    public static ReadOnlySpan<char> Add(ReadOnlySpan<char> text) => IsNeeded(text) ? $"'{text}" : text;

    /// <summary>The inverse of <see cref="Add"/>.</summary>
    public static string Remove(string cell) => cell.StartsWith('\'') && IsNeeded(cell) ? cell[1..] : cell;
}
