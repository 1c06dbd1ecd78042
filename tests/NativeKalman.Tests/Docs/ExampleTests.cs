using System.Text.RegularExpressions;
using NativeKalman.Tests.Backends.Loading;

namespace NativeKalman.Tests.Docs;

/// <summary>
/// Follows each page from top to bottom in a folder that holds a copy of samples/: builds and runs its csharp blocks,
/// and runs its sh blocks that start with nkalman or cat. An HTML comment above a block changes that: "compile only",
/// "not run", or "file: NAME" to save the block for those after it.
/// </summary>
public sealed partial class ExampleTests
{
    public static TheoryData<string> Pages =>
        [
            .. Directory
                .GetFiles(Path.Combine(Paths.Root, "docs"), "*.md", SearchOption.AllDirectories)
                .Concat(Directory.GetFiles(Paths.Root, "README.md"))
                .Select(path => Path.GetRelativePath(Paths.Root, path)),
        ];

    [Theory]
    [MemberData(nameof(Pages))]
    public void Examples_Run(string page) => Follow(page, Read(page));

    [Theory]
    [MemberData(nameof(Pages))]
    public void Links_LeadToFiles(string page)
    {
        string prose = CodeBlock.In(Read(page)).Aggregate(Read(page), (text, block) => text.Replace(block.Text, ""));
        Assert.All(Link().Matches(prose), link =>
            Assert.True(
                Path.Exists(Path.Combine(Paths.Root, Path.GetDirectoryName(page)!, link.Groups[1].Value)),
                link.Value
            )
        );
    }

    [Theory]
    [InlineData("```csharp\nNativeKalman.Require.Size(1, \"internal\");\n```", "page.md(3,14): error CS0122")]
    [InlineData("<!-- compile only -->\n```csharp\nint x = \"\";\n```", "page.md(4,9): error CS0029")]
    [InlineData("```csharp\nthrow new Exception(\"at run time\");\n```", "at run time")]
    [InlineData("```sh\n# A comment.\nnkalman nonsense\ntrue\n```", "'nonsense' is not known")]
    [InlineData("<!-- compile onyl -->\n```csharp\nreturn;\n```", "compile onyl")]
    public void ABrokenExample_IsFound(string block, string words) =>
        Assert.Contains(
            words,
            Record.Exception(() => Follow("page.md", $"# Title\n{block}\n"))?.Message,
            StringComparison.Ordinal
        );

    private static string Read(string page) =>
        File.ReadAllText(Path.Combine(Paths.Root, page)).ReplaceLineEndings("\n");

    private static void Follow(string page, string text)
    {
        using var folder = new Scratch();
        Bash.Run(folder, $"cp -R '{Paths.Root}/samples' .").Succeeded();
        foreach (CodeBlock block in CodeBlock.In(text))
        {
            if (block.Mark.StartsWith("file: ", StringComparison.Ordinal))
            {
                folder.Write(block.Mark["file: ".Length..], block.Text);
                continue;
            }

            Assert.True(
                block.Mark is "" or "compile only" or "not run",
                $"{page}: the mark '{block.Mark}' is not known."
            );
            if (block.Language == "csharp")
            {
                string[] findings = ExampleProgram.Build(
                    $"#line {block.Line} \"{page}\"\n{block.Text}",
                    folder[".bin"]
                );
                Assert.True(findings.Length == 0, string.Join('\n', findings));
            }

            if (block.Mark == "" && (block.Language == "csharp" || block.IsSession))
            {
                Command run = Bash.Run(folder, block.IsSession ? block.Text : "dotnet .bin/example.dll");
                Assert.True(run.Status == 0, $"{page}({block.Line}) ends with status {run.Status}: {run.Errors}");
            }
        }
    }

    [GeneratedRegex(@"\]\((?![a-z]+:)([^)#\s]+\.\w+)(#[^)]*)?\)")]
    private static partial Regex Link();
}
