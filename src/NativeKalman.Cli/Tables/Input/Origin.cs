using System.Globalization;

namespace NativeKalman.Cli.Tables.Input;

/// <summary>The file that is being read, as messages name it.</summary>
internal sealed class Origin(string name, ITableMessages? messages)
{
    private readonly HashSet<string> topics = [];

    public string Name => name;

    /// <summary>Text from a file, made short and harmless to a terminal, in quotes.</summary>
    public static string Quote(ReadOnlySpan<char> text)
    {
        const int Longest = 60;
        string shown = text.Length > Longest ? $"{text[..Longest]}..." : text.ToString();
        return $"'{string.Concat(shown.Select(c => IsVisible(c) ? c.ToString() : $"\\u{(int)c:x4}"))}'";
    }

    /// <summary>The first few names, quoted.</summary>
    public static string List(IEnumerable<string> names)
    {
        const int Most = 8;
        string[] all = [.. names];
        string shown = string.Join(", ", all.Take(Most).Select(each => Quote(each)));
        return all.Length > Most ? $"{shown} and {all.Length - Most} more" : shown;
    }

    public InvalidDataException Error(string problem) => new($"{name}: {problem}");

    public InvalidDataException Error(int line, string problem) => new($"{name}, row {line}: {problem}");

    public void Note(string message) => messages?.Note($"{name}: {message}");

    public void Warn(string message) => messages?.Warn($"{name}: {message}");

    /// <summary>True the first time for each topic, so that a remark is not repeated for every row.</summary>
    public bool IsFirst(string topic) => topics.Add(topic);

    private static bool IsVisible(char c) =>
        char.GetUnicodeCategory(c)
            is not (
                UnicodeCategory.Control
                or UnicodeCategory.Format
                or UnicodeCategory.LineSeparator
                or UnicodeCategory.ParagraphSeparator
            );
}
