namespace NativeKalman.Reports;

/// <summary>A piece of a summary, in plain text, that a terminal and a page each lay out in their own way.</summary>
internal abstract record Block
{
    public sealed record Heading(string Text) : Block;

    public sealed record Paragraph(string Text) : Block;

    public sealed record Facts(IReadOnlyList<(string Label, string Value)> Items) : Block;

    /// <summary>The first column names the rows.</summary>
    public sealed record Table(IReadOnlyList<string> Header, IReadOnlyList<IReadOnlyList<string>> Rows) : Block
    {
        /// <summary>
        /// Whether a column holds words, which go to the left, and not numbers, which go to the right.
        /// </summary>
        public bool IsWords(int column) =>
            column == 0 || Rows.All(row => row[column] is not ([>= '0' and <= '9' or '-', ..] or "inf"));

        /// <summary>The top left corner, and a sentence on what was left out if anything was.</summary>
        public (Table Shown, string? Note) Cut(int rows, int columns)
        {
            string[] omitted =
            [
                .. Rows.Count > rows ? [Format.Count(Rows.Count - rows, "more row")] : Array.Empty<string>(),
                .. Header.Count > columns
                    ? [Format.Count(Header.Count - columns, "more column")]
                    : Array.Empty<string>(),
            ];
            var shown = new Table(
                [.. Header.Take(columns)],
                [.. Rows.Take(rows).Select(row => row.Take(columns).ToList())]
            );
            return (shown, omitted.Length == 0 ? null : $"Not shown: {string.Join(" and ", omitted)}.");
        }
    }
}
