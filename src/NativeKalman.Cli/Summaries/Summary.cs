using System.Text.Json.Nodes;
using MathNet.Numerics.LinearAlgebra;
using NativeKalman.Persistence;

namespace NativeKalman.Cli.Summaries;

/// <summary>What a command found: blocks for the terminal and the report, and fields for --json.</summary>
internal sealed class Summary
{
    private readonly List<Block> blocks = [];

    public IReadOnlyList<Block> Blocks => blocks;

    public JsonObject Json { get; } = [];

    public Summary Heading(string text) => Add(new Block.Heading(text));

    public Summary Paragraph(string text) => Add(new Block.Paragraph(text));

    public Summary Facts(params IEnumerable<(string Label, string Value)> items) => Add(new Block.Facts([.. items]));

    public Summary Table(IReadOnlyList<string> header, IEnumerable<IReadOnlyList<string>> rows) =>
        Add(new Block.Table(header, [.. rows]));

    /// <summary>A matrix under its heading. Rows and columns without names are numbered from 1.</summary>
    public Summary Matrix(
        string heading,
        Matrix<double> matrix,
        IReadOnlyList<string>? rows = null,
        IReadOnlyList<string>? columns = null
    ) =>
        Heading(heading)
            .Table(
                ["", .. columns ?? Numbered("", matrix.ColumnCount)],
                matrix
                    .ToRowArrays()
                    .Zip(rows ?? Numbered("", matrix.RowCount), (row, name) =>
                        (string[])[name, .. row.Select(x => Format.Number(x))]
                    )
            );

    /// <summary>Adds fields to what --json prints.</summary>
    public Summary With(JsonObject fields)
    {
        Json.With(fields);
        return this;
    }

    /// <summary>Such as factor1, factor2 and so on.</summary>
    public static string[] Numbered(string prefix, int count) =>
        [.. Enumerable.Range(1, count).Select(number => $"{prefix}{number}")];

    private Summary Add(Block block)
    {
        blocks.Add(block);
        return this;
    }
}
