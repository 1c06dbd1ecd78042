using System.Globalization;

namespace NativeKalman;

/// <summary>Lays out what data and results print: aligned columns, with the middle of a long table left out.</summary>
internal static class TextTable
{
    private const int MostRows = 24;
    private const int MostColumns = 6;
    private const string Omitted = "...";

    public static string Number(double value, int digits = 6) =>
        value.ToString($"G{digits}", CultureInfo.InvariantCulture);

    /// <summary>A title over a table with a row for each time.</summary>
    public static string Of(string title, Timeline times, IReadOnlyList<string> names, Func<int, int, string> cell)
    {
        string[] Cells(string first, Func<int, string> other) =>
            [
                first,
                .. Enumerable.Range(0, Math.Min(names.Count, MostColumns)).Select(other),
                .. names.Count > MostColumns ? [Omitted] : Array.Empty<string>(),
            ];
        return title
            + Environment.NewLine
            + Of(Cells("time", i => names[i]), times.Count, row => Cells(times.Label(row), i => cell(row, i)));
    }

    /// <summary>The first column is aligned to the left, and the others to the right.</summary>
    public static string Of(string[] header, int rowCount, Func<int, string[]> row)
    {
        const int Half = MostRows / 2;
        string[][] rows =
            rowCount <= MostRows
                ? [header, .. Enumerable.Range(0, rowCount).Select(row)]
                :
                [
                    header,
                    .. Enumerable.Range(0, Half).Select(row),
                    [Omitted],
                    .. Enumerable.Range(rowCount - Half, Half).Select(row),
                ];
        int[] widths = [.. header.Select((_, i) => rows.Max(cells => cells.ElementAtOrDefault(i)?.Length ?? 0))];
        string Pad(string text, int i) => Harmless(i == 0 ? text.PadRight(widths[i]) : text.PadLeft(widths[i]));
        return string.Join(Environment.NewLine, rows.Select(cells => string.Join("  ", cells.Select(Pad)).TrimEnd()));
    }

    /// <summary>A new line for each warning.</summary>
    public static string Lines(IEnumerable<CodedWarning> warnings) =>
        string.Concat(warnings.Select(warning => $"{Environment.NewLine}Warning: {Harmless(warning.Text)}"));

    // Names come from users' files, and may hold what a terminal would obey.
    private static string Harmless(string text) => string.Concat(text.Select(c => char.IsControl(c) ? '?' : c));
}
