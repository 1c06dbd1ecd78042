using System.Text.Json.Nodes;
using NativeKalman.Persistence;

namespace NativeKalman.Cli;

/// <summary>Gathers a table as JSON. An empty cell is null, and dates and ids are text.</summary>
internal sealed class JsonTable : TableWriter
{
    private JsonArray row = [];

    /// <summary>The fields "columns" and "rows".</summary>
    public JsonObject Json { get; } = new() { ["columns"] = null, ["rows"] = new JsonArray() };

    public override void WriteHeader(IEnumerable<string> names) => Json["columns"] = JsonOutput.Texts(names);

    public override void WriteText(ReadOnlySpan<char> text) => row.Add((JsonNode?)(text.IsEmpty ? null : $"{text}"));

    public override void WriteNumber(double value)
    {
        if (double.IsInfinity(value))
        {
            WriteText(value > 0 ? "Infinity" : "-Infinity");
        }
        else
        {
            row.Add(double.IsNaN(value) ? null : (JsonNode)value);
        }
    }

    public override void WriteInteger(long value) => row.Add((JsonNode)value);

    public override void EndRow()
    {
        Json["rows"]!.AsArray().Add((JsonNode)row);
        row = [];
    }
}
