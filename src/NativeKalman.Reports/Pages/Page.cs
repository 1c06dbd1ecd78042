using System.Text;

namespace NativeKalman.Reports;

/// <summary>An HTML page being filled. All text given to it is plain, and is escaped here.</summary>
internal sealed class Page(CancellationToken cancellationToken = default)
{
    // Leaves room under 5 MB for the text that follows the last figure.
    private const int FigureBudget = 4_000_000;

    private readonly StringBuilder body = new();
    private int figures;
    private int omitted;

    /// <summary>Starts a section, with a sentence or two on how to read it.</summary>
    public Page Section(string heading, string? explanation = null)
    {
        body.Append(Html.Element("h2", heading));
        return explanation is null ? this : Paragraph(explanation);
    }

    public Page Paragraph(string text) => Add(new Block.Paragraph(text));

    public Page Table(IReadOnlyList<string> header, IEnumerable<IReadOnlyList<string>> rows) =>
        Add(new Block.Table(header, [.. rows]));

    public Page Add(Summary summary)
    {
        foreach (Block block in summary.Blocks)
        {
            Add(block);
        }

        return this;
    }

    /// <summary>Figures, side by side as far as they fit.</summary>
    public Page Add(params IEnumerable<IFigure> row)
    {
        body.Append("<div class=\"figures\">\n");
        foreach (IFigure figure in row)
        {
            cancellationToken.ThrowIfCancellationRequested();
            string? svg = omitted == 0 ? figure.ToSvg($"f{++figures}") : null;
            if (svg is not null && body.Length + svg.Length <= FigureBudget)
            {
                body.Append(svg);
            }
            else
            {
                omitted++;
            }
        }

        body.Append("</div>\n");
        return this;
    }

    /// <summary>The page, with any remarks at the top and what made it at the foot.</summary>
    public string ToHtml(string title, IEnumerable<string> remarks, Block.Facts origin)
    {
        if (omitted > 0)
        {
            remarks = remarks.Append($"To keep the page small, it stops {Format.Count(omitted, "figure")} short.");
        }

        string notes = string.Concat(remarks.Take(100).Select(remark => Html.Element("li", remark)));
        return $"""
            <!DOCTYPE html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="{Html.Policy}">
            {Html.Element("title", title)}<style>{Html.Style}</style>
            </head>
            <body>
            {Html.Element("h1", title)}{(notes == "" ? "" : $"<ul class=\"remarks\">{notes}</ul>")}
            {body}<footer><h2>How this page was made</h2>{Html.Of(origin)}</footer>
            </body>
            </html>

            """;
    }

    private Page Add(Block block)
    {
        body.Append(Html.Of(block));
        return this;
    }
}
