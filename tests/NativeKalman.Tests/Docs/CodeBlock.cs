using System.Text.RegularExpressions;

namespace NativeKalman.Tests.Docs;

/// <summary>A fenced block of a Markdown page.</summary>
/// <param name="Language">The word after the fence.</param>
/// <param name="Text">What is inside.</param>
/// <param name="Mark">The HTML comment just above it, such as "compile only"; empty if there is none.</param>
/// <param name="Line">The line of the page on which the text starts.</param>
internal sealed partial record CodeBlock(string Language, string Text, string Mark, int Line)
{
    /// <summary>Whether it is a session with nkalman, which may begin by making or piping a file with cat.</summary>
    public bool IsSession => Language is "sh" or "bash" && Session().IsMatch(Text);

    public static IEnumerable<CodeBlock> In(string page) =>
        Fence()
            .Matches(page)
            .Select(match => new CodeBlock(
                match.Groups["language"].Value,
                Regex.Replace(
                    match.Groups["text"].Value,
                    $"^{match.Groups["indent"].Value}",
                    "",
                    RegexOptions.Multiline
                ),
                match.Groups["mark"].Value,
                page.AsSpan(0, match.Groups["text"].Index).Count('\n') + 1
            ));

    [GeneratedRegex(
        @"^( *<!-- (?<mark>[^\n]*?) -->\n+)?(?<indent> *)```(?<language>\w*)\n(?<text>.*?)^ *```$",
        RegexOptions.Multiline | RegexOptions.Singleline
    )]
    private static partial Regex Fence();

    [GeneratedRegex(@"\A(\s*#.*\n)*\s*(nkalman|cat) ")]
    private static partial Regex Session();
}
