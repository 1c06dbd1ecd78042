using System.Text;

namespace NativeKalman.Reports;

/// <summary>Lays a summary out as plain text in columns.</summary>
internal static class TerminalLayout
{
    private const int ParagraphWidth = 100;
    private const int MaxRows = 40;
    private const int MaxColumns = 16;

    public static string Text(Summary summary)
    {
        var text = new StringBuilder();
        Block? previous = null;
        foreach (Block block in summary.Blocks)
        {
            text.Append(previous is null or Block.Heading ? "" : "\n");
            foreach (string line in Lines(block))
            {
                text.Append(line.TrimEnd()).Append('\n');
            }

            previous = block;
        }

        return text.ToString();
    }

    private static IEnumerable<string> Lines(Block block) =>
        block switch
        {
            Block.Heading heading => [PlainText.OneLine(heading.Text)],
            Block.Paragraph paragraph => Wrap(PlainText.OneLine(paragraph.Text)),
            Block.Facts facts => Columns(facts.Items.Select(fact => new[] { fact.Label, fact.Value }), _ => true),
            _ => Table((Block.Table)block),
        };

    private static IEnumerable<string> Table(Block.Table table)
    {
        (Block.Table shown, string? note) = table.Cut(MaxRows, MaxColumns);
        IEnumerable<string> lines = Columns(shown.Rows.Prepend(shown.Header), shown.IsWords);
        return note is null ? lines : lines.Append($"  {note}");
    }

    private static IEnumerable<string> Columns(IEnumerable<IReadOnlyList<string>> rows, Func<int, bool> toTheLeft)
    {
        string[][] cells = [.. rows.Select(row => row.Select(PlainText.OneLine).ToArray())];
        return cells.Select(row =>
            string.Concat(
                row.Select(
                    (cell, column) =>
                    {
                        string padding = new(
                            ' ',
                            cells.Max(other => PlainText.Width(other[column])) - PlainText.Width(cell)
                        );
                        return toTheLeft(column) ? $"  {cell}{padding}" : $"  {padding}{cell}";
                    }
                )
            )
        );
    }

    private static IEnumerable<string> Wrap(string text)
    {
        while (text.Length > ParagraphWidth && text.LastIndexOf(' ', ParagraphWidth) is > 0 and int space)
        {
            yield return text[..space];
            text = text[(space + 1)..];
        }

        yield return text;
    }
}
