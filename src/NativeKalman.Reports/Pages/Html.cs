using System.Net;

namespace NativeKalman.Reports;

/// <summary>The markup and the look of a page's text.</summary>
internal static class Html
{
    public const string Policy = "default-src 'none'; img-src data:; style-src 'unsafe-inline'";

    public const string Style = """
        body { font: 15px/1.5 system-ui, sans-serif; color: #1f2933; background: #fff; max-width: 960px;
               margin: 0 auto; padding: 24px; }
        h1 { font-size: 26px; line-height: 1.25; margin: 8px 0 16px; }
        h2 { font-size: 19px; margin: 36px 0 8px; padding-bottom: 4px; border-bottom: 1px solid #d9dee3; }
        h3 { font-size: 15px; margin: 22px 0 4px; }
        h1, p, li, dd { overflow-wrap: anywhere; }
        p { margin: 8px 0; max-width: 800px; }
        dl { display: grid; grid-template-columns: max-content 1fr; gap: 2px 24px; margin: 12px 0; }
        dt, .aside, footer { color: #5b6672; }
        dd { margin: 0; }
        footer, .aside { font-size: 13px; }
        .remarks { background: #fff7e0; border-left: 4px solid #e0a100; padding: 10px 16px 10px 32px; }
        .table { overflow: auto; max-height: 480px; margin: 8px 0; width: fit-content; max-width: 100%; }
        table { border-collapse: collapse; font-size: 14px; font-variant-numeric: tabular-nums; }
        th, td { padding: 3px 12px; text-align: right; white-space: nowrap; }
        th { position: sticky; top: 0; background: #e9edf1; font-weight: 600; }
        tr:nth-child(odd) td { background: #f6f8fa; }
        .words { text-align: left; }
        .figures { display: flex; flex-wrap: wrap; align-items: flex-start; gap: 12px 16px; margin: 14px 0; }
        svg { max-width: 100%; height: auto; break-inside: avoid; }
        @media print { .table { max-height: none; } }
        """;

    private const int MaxRows = 500;
    private const int MaxCells = 5000;

    public static string Escape(string text) => WebUtility.HtmlEncode(PlainText.OneLine(text));

    public static string Element(string tag, string text, string? style = null) =>
        $"<{tag}{(style is null ? "" : $" class=\"{style}\"")}>{Escape(text)}</{tag}>\n";

    public static string Of(Block block) =>
        block switch
        {
            Block.Heading heading => Element("h3", heading.Text),
            Block.Paragraph paragraph => Element("p", paragraph.Text),
            Block.Facts facts => "<dl>"
                + string.Concat(facts.Items.Select(it => Element("dt", it.Label) + Element("dd", it.Value)))
                + "</dl>\n",
            _ => Table((Block.Table)block),
        };

    private static string Table(Block.Table table)
    {
        int columns = Math.Clamp(table.Header.Count, 1, 30);
        (Block.Table shown, string? note) = table.Cut(Math.Min(MaxRows, MaxCells / columns), columns);
        string?[] styles = [.. shown.Header.Select((_, column) => shown.IsWords(column) ? "words" : null)];
        string Row(string tag, IReadOnlyList<string> cells) =>
            $"<tr>{string.Concat(cells.Select((cell, column) => Element(tag, cell, styles[column])))}</tr>";

        string rows = Row("th", shown.Header) + string.Concat(shown.Rows.Select(row => Row("td", row)));
        return $"<div class=\"table\"><table>{rows}</table></div>\n{(note is null ? "" : Element("p", note, "aside"))}";
    }
}
