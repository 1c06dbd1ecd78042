using System.Text.Json.Nodes;

namespace NativeKalman.Tests.Support;

/// <summary>Damages a good JSON file in seeded ways. A reader must take each result or refuse it in one line.</summary>
internal static class JsonMutations
{
    private const string Punctuation = "{}[],:\"\\-.e0 \n\0";

    private static readonly string[] Strangers =
    [
        "null",
        "true",
        "\"\"",
        "\"text\"",
        "0",
        "-1",
        "0.5",
        "1e308",
        "-1e308",
        "1e-320",
        "1e999",
        "2147483647",
        "-2147483648",
        "9007199254740993",
        "[]",
        "[[]]",
        "[1]",
        "[[1]]",
        "[null]",
        "[[1, 2], [3]]",
        "[\"a\", \"a\"]",
        "{}",
    ];

    /// <summary>Fails if <paramref name="read"/> throws anything but an <see cref="InvalidDataException"/>.</summary>
    public static void Check(string json, Action<string> read, int count = 200, int seed = 1)
    {
        read(json);
        var random = new Random(seed);
        int refused = 0;
        for (int trial = 0; trial < count; trial++)
        {
            (string change, string text) = trial % 4 == 0 ? OfText(json, random) : OfValue(json, random);
            Exception? error = Record.Exception(() => read(text));
            Assert.True(error is null or InvalidDataException, $"With {change}: {error}");
            Assert.False(
                error?.Message.Contains("(Parameter", StringComparison.Ordinal) ?? false,
                $"With {change}: {error}"
            );
            refused += error is null ? 0 : 1;
        }

        Assert.True(refused > count / 4, $"Only {refused} of {count} damaged files were refused.");
    }

    private static (string Change, string Text) OfText(string json, Random random)
    {
        int at = random.Next(json.Length);
        char mark = Punctuation[random.Next(Punctuation.Length)];
        return random.Next(3) switch
        {
            0 => ($"a cut at {at}", json[..at]),
            1 => ($"character {at} dropped", json.Remove(at, 1)),
            _ => ($"'{mark}' put in at {at}", json.Insert(at, mark.ToString())),
        };
    }

    // Going down from the root, and not choosing among all values, keeps large matrices from taking every trial.
    private static (string Change, string Text) OfValue(string json, Random random)
    {
        JsonNode root = JsonNode.Parse(json)!,
            node = root;
        while (Children(node) is { Length: > 0 } children && (node == root || random.Next(3) > 0))
        {
            node = children[random.Next(children.Length)];
        }

        string path = node.GetPath(),
            stranger = Strangers[random.Next(Strangers.Length)];
        string change = $"set to {stranger}";
        switch (node.Parent, random.Next(5))
        {
            case (JsonObject fields, 0):
                (_, change) = (fields.Remove(node.GetPropertyName()), "removed");
                break;
            case (JsonArray items, 0):
                (_, change) = (items.Remove(node), "removed");
                break;
            case (JsonArray items, 1):
                items.Add(node.DeepClone());
                change = "repeated";
                break;
            case (JsonArray items, _):
                items[node.GetElementIndex()] = JsonNode.Parse(stranger);
                break;
            default:
                node.Parent![node.GetPropertyName()] = JsonNode.Parse(stranger);
                break;
        }

        return ($"{path} {change}", root.ToJsonString());
    }

    private static JsonNode[] Children(JsonNode node) =>
        node switch
        {
            JsonObject fields => [.. fields.Select(field => field.Value).OfType<JsonNode>()],
            JsonArray items => [.. items.OfType<JsonNode>()],
            _ => [],
        };
}
