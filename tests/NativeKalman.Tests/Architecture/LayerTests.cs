using System.Reflection;
using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;

namespace NativeKalman.Tests.Architecture;

public partial class LayerTests
{
    /// <summary>The library's folders, lowest first. Any other folder is a kind of model.</summary>
    private static readonly string[] Layers =
    [
        "Common",
        "Backends",
        "LinearAlgebra",
        "Engine",
        "Optimization",
        "Statistics",
        "StateSpace Splines",
        "Backtesting",
        "*",
        "Imputation Changepoints SelfTest",
        "Persistence",
    ];

    [Fact]
    public void EachFolder_UsesOnlyThoseBelowIt()
    {
        Dictionary<string, string> folders = FolderOfEachType();
        string? FolderOf(Type type) => folders.GetValueOrDefault($"{type.Namespace}.{type.Name.Split('`')[0]}");
        var uses = (
            from type in typeof(IModel).Assembly.GetTypes()
            let user = TypeUses.Outermost(type)
            where FolderOf(user) is not null
            from used in TypeUses.Of(type)
            where FolderOf(used) is { } folder && folder != FolderOf(user)
            select (User: user, Used: used)
        )
            .Distinct()
            .ToArray();
        Assert.Contains((typeof(NativeKalman.StateSpace.LinearModel), typeof(TimeSeries)), uses);

        // Results say which backend computed them, so that one handle is known below its folder.
        IEnumerable<string> upwards = uses.Where(use =>
                Level(FolderOf(use.Used)!) >= Level(FolderOf(use.User)!) && use.Used != typeof(Backend)
            )
            .Select(use => $"{FolderOf(use.User)}/{use.User.Name} uses {FolderOf(use.Used)}/{use.Used.Name}");
        Assert.False(upwards.Any(), string.Join('\n', upwards));
    }

    [Theory]
    [InlineData("NativeKalman", "")]
    [InlineData("NativeKalman.IO", "NativeKalman")]
    [InlineData("NativeKalman.Reports", "NativeKalman")]
    public void EachPackage_UsesOnlyThePublicApiOfThoseBelowIt(string package, string below)
    {
        var assembly = Assembly.Load(package);
        Assert.Equal(
            below,
            string.Join(
                ' ',
                assembly
                    .GetReferencedAssemblies()
                    .Select(name => name.Name!)
                    .Where(name => name.Contains("kalman", StringComparison.OrdinalIgnoreCase))
            )
        );
        Assert.All(assembly.GetCustomAttributes<InternalsVisibleToAttribute>(), friend =>
            Assert.Matches(@"^NativeKalman\.(Tests|Benchmarks)$", friend.AssemblyName)
        );
    }

    private static int Level(string folder) =>
        Array.FindIndex(Layers, layer => layer.Split(' ').Contains(folder)) is >= 0 and int level
            ? level
            : Array.IndexOf(Layers, "*");

    private static Dictionary<string, string> FolderOfEachType()
    {
        Dictionary<string, string> folders = [];
        foreach (string folder in Directory.GetDirectories(Path.Combine(Paths.Root, "src", "NativeKalman")))
        {
            foreach (
                string text in Directory.GetFiles(folder, "*.cs", SearchOption.AllDirectories).Select(File.ReadAllText)
            )
            {
                foreach (Match type in Declaration().Matches(text))
                {
                    folders[$"{Namespace().Match(text).Groups[1]}.{type.Groups[1]}"] = Path.GetFileName(folder);
                }
            }
        }

        return folders;
    }

    [GeneratedRegex(
        @"^(?:public|internal) (?:\w+ )*(?:class|struct|record|interface|enum) (\w+)",
        RegexOptions.Multiline
    )]
    private static partial Regex Declaration();

    [GeneratedRegex(@"^namespace ([\w.]+);", RegexOptions.Multiline)]
    private static partial Regex Namespace();
}
