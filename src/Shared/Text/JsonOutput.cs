using System.Globalization;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using MathNet.Numerics.LinearAlgebra;

namespace NativeKalman.Persistence;

/// <summary>Builds JSON, and lays it out for people: a field per line, and a row of a matrix per line.</summary>
internal static class JsonOutput
{
    public static JsonArray List<T>(IEnumerable<T> items, Func<T, JsonNode?> write) => new([.. items.Select(write)]);

    public static JsonArray Numbers(IEnumerable<double> numbers) => List(numbers, number => number);

    public static JsonArray Texts(IEnumerable<string> texts) => List(texts, text => text);

    public static JsonArray Matrix(Matrix<double> matrix) => List(matrix.ToRowArrays(), Numbers);

    /// <summary>An enumeration's member in camel case.</summary>
    public static string Name<TEnum>(TEnum value)
        where TEnum : struct, Enum => JsonNamingPolicy.CamelCase.ConvertName(value.ToString());

    /// <summary>Moves the fields of <paramref name="more"/> to the end of <paramref name="fields"/>.</summary>
    public static JsonObject With(this JsonObject fields, JsonObject more)
    {
        KeyValuePair<string, JsonNode?>[] moved = [.. more];
        more.Clear();
        Array.ForEach(moved, field => fields[field.Key] = field.Value);
        return fields;
    }

    /// <summary>Numbers read back exactly, and one that is not finite is null. A null field is left out.</summary>
    public static string Text(JsonNode root)
    {
        var text = new StringBuilder();
        Append(text, root, "\n");
        return text.Append('\n').ToString();
    }

    private static void Append(StringBuilder text, JsonNode? node, string newLine)
    {
        switch (node)
        {
            case JsonObject fields:
                var present = fields.Where(field => field.Value is not null);
                AppendLines(text, "{}", present.Select(field => ($"{Quote(field.Key)}: ", field.Value)), newLine);
                break;
            case JsonArray items when items.Any(item => item is JsonArray or JsonObject):
                AppendLines(text, "[]", items.Select(item => ("", item)), newLine);
                break;
            case JsonArray items:
                text.Append('[').AppendJoin(", ", items.Select(item => Scalar(item?.AsValue()))).Append(']');
                break;
            default:
                text.Append(Scalar(node?.AsValue()));
                break;
        }
    }

    private static void AppendLines(
        StringBuilder text,
        string brackets,
        IEnumerable<(string Label, JsonNode? Value)> lines,
        string newLine
    )
    {
        string separator = "";
        text.Append(brackets[0]);
        foreach ((string label, JsonNode? value) in lines)
        {
            Append(text.Append(separator).Append(newLine).Append("  ").Append(label), value, newLine + "  ");
            separator = ",";
        }

        text.Append(separator == "" ? "" : newLine).Append(brackets[1]);
    }

    private static string Scalar(JsonValue? value) =>
        value switch
        {
            null => "null",
            _ when value.TryGetValue(out double x) => double.IsFinite(x)
                ? x.ToString("R", CultureInfo.InvariantCulture).Replace('E', 'e')
                : "null",
            _ when value.TryGetValue(out string? text) => Quote(text),
            _ => value.ToJsonString(),
        };

    // Letters of any script stay readable; control characters are still escaped.
    private static string Quote(string text) => $"\"{JavaScriptEncoder.UnsafeRelaxedJsonEscaping.Encode(text)}\"";

    public static JsonObject Warning(CodedWarning warning) =>
        new()
        {
            ["code"] = warning.Code,
            ["subject"] = warning.Subject,
            ["text"] = warning.Text,
        };

    public static JsonObject Estimate(ParameterEstimate estimate) =>
        new()
        {
            ["name"] = estimate.Name,
            ["estimate"] = estimate.Value,
            ["standardError"] = estimate.StandardError,
            ["interval"] = Numbers([estimate.Lower, estimate.Upper]),
            ["onBoundary"] = estimate.OnBoundary,
        };
}
