using System.Text.Json.Nodes;
using NativeKalman.Persistence;

namespace NativeKalman.Reports;

/// <summary>
/// Findings as text and tables for people, and as JSON fields for programs. All text is plain, and is escaped where it
/// is shown.
/// </summary>
public sealed class Summary
{
    private readonly List<Block> blocks = [];

    /// <summary>The fields for programs, with every digit of their numbers.</summary>
    public JsonObject Json { get; } = [];

    internal IReadOnlyList<Block> Blocks => blocks;

    /// <summary>Adds a heading.</summary>
    public Summary Heading(string text) =>
        Add(new Block.Heading(text ?? throw new ArgumentNullException(nameof(text))));

    /// <summary>Adds a paragraph.</summary>
    public Summary Paragraph(string text) =>
        Add(new Block.Paragraph(text ?? throw new ArgumentNullException(nameof(text))));

    /// <summary>Adds a list of labelled values.</summary>
    public Summary Facts(params IEnumerable<(string Label, string Value)> items) => Add(new Block.Facts([.. items]));

    /// <summary>
    /// Adds a table, whose first column names the rows. A large one is shown in part, with a word on that.
    /// </summary>
    public Summary Table(IReadOnlyList<string> header, IEnumerable<IReadOnlyList<string>> rows)
    {
        var table = new Block.Table([.. header], [.. rows]);
        return table.Rows.All(row => row.Count == header.Count)
            ? Add(table)
            : throw new ArgumentException(
                $"Every row must have {header.Count} cells, as the header has.",
                nameof(rows)
            );
    }

    /// <summary>Moves fields to the end of <see cref="Json"/>.</summary>
    public Summary With(JsonObject fields)
    {
        ArgumentNullException.ThrowIfNull(fields);
        Json.With(fields);
        return this;
    }

    /// <summary>
    /// The text of <see cref="Json"/>. A number that is not finite is null, and a null field is left out.
    /// </summary>
    public string ToJson() => JsonOutput.Text(Json);

    /// <summary>The text and tables, laid out for a terminal.</summary>
    public override string ToString() => TerminalLayout.Text(this);

    internal void Heading(string text, Summary content) =>
        blocks.AddRange([new Block.Heading(text), .. content.blocks]);

    private Summary Add(Block block)
    {
        blocks.Add(block);
        return this;
    }
}
