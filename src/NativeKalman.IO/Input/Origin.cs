using System.Globalization;

namespace NativeKalman.IO.Input;

/// <summary>The file that is being read, and what has been said about it.</summary>
internal sealed class Origin(string name, TableOptions options)
{
    private readonly HashSet<string> topics = [];
    private readonly List<string> notes = [];
    private readonly List<CodedWarning> warnings = [];

    public string Name => name;

    public IReadOnlyList<string> Notes => notes;

    public IReadOnlyList<CodedWarning> Warnings => warnings;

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

    public TableException Error(string problem) => new(name, null, null, problem);

    public TableException Error(int line, string problem) => new(name, line, null, problem);

    /// <summary>Something was skipped or inferred, and there is little doubt about it.</summary>
    public void Note(string message)
    {
        if (IsFirst(message))
        {
            notes.Add($"{name}: {message}");
            options.OnNote?.Invoke(notes[^1]);
        }
    }

    /// <summary>The file may mean something other than what was read. The subject is a column or a series.</summary>
    public void Warn(string code, string? subject, string message)
    {
        if (IsFirst(message))
        {
            warnings.Add(new CodedWarning(code, subject is "" ? null : subject, $"{name}: {message}"));
            options.OnWarning?.Invoke(warnings[^1]);
        }
    }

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
