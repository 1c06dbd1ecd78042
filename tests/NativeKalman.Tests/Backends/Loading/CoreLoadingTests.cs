using System.Text.RegularExpressions;
using NativeKalman.Interop;

namespace NativeKalman.Tests.Backends.Loading;

public sealed partial class CoreLoadingTests : IDisposable
{
    private readonly LibraryFolder folder = new();

    private static string Core => Path.Combine(AppContext.BaseDirectory, CoreLibrary.FileName);

    public void Dispose() => folder.Dispose();

    [Fact]
    public void AbsentCore_IsReportedWithThePathsTried()
    {
        string? problem = CoreLibrary.Examine("libabsent.so");
        Assert.Contains(
            Path.Combine(AppContext.BaseDirectory, "libabsent.so: cannot open shared object file"),
            problem
        );
        Assert.DoesNotContain("liblibabsent", problem);
    }

    [Fact]
    public void DamagedCore_IsReportedInTheLoadersWords()
    {
        string path = folder.Place(CoreLibrary.FileName);
        File.WriteAllText(path, new string('x', 4096));
        Assert.Contains($"{path}: invalid ELF header", CoreLibrary.Examine(path));
    }

    [Theory]
    [InlineData("int other;", "is not a NativeKalman core")]
    [InlineData("int nkal_abi_version(void) { return 99; }", "has ABI version 99, and this library needs")]
    [InlineData(
        "int nkal_abi_version(void) { return ABI; } int nkal_struct_size(char *s) { return 3; }",
        "has 3 bytes in"
    )]
    public void AnotherCore_IsRefused(string source, string reason)
    {
        string path = folder.Compile(CoreLibrary.FileName, source, $"-DABI={NativeMethods.NKAL_ABI_VERSION}");
        Assert.Contains(reason, CoreLibrary.Examine(path));
        Assert.Contains(path, CoreLibrary.Examine(path));
    }

    [Fact]
    public void Core_NeedsOnlyLibcAndLibmOfGlibc228()
    {
        string description = Command.Run("readelf", ["--dynamic", "--version-info", "--wide", Core]).Succeeded();
        string[] libraries = [.. Needed().Matches(description).Select(match => match.Groups[1].Value)];
        string[] versions = [.. NeededVersion().Matches(description).Select(match => match.Groups[1].Value)];

        Assert.Contains("libc.so.6", libraries);
        Assert.Empty(libraries.Except(["libc.so.6", "libm.so.6"]));
        Assert.NotEmpty(versions);
        Assert.All(versions, name =>
            Assert.True(
                Version.TryParse(name.Replace("GLIBC_", "", StringComparison.Ordinal), out Version? version)
                    && version <= new Version(2, 28),
                $"The core needs {name}; find the function with nm -D, and list it in native/src/core/glibc.h."
            )
        );
    }

    [Fact]
    public void Core_ExportsExactlyWhatIsBound()
    {
        string symbols = Command.Run("nm", ["--dynamic", "--defined-only", "--format=just-symbols", Core]).Succeeded();
        var bound = typeof(NativeMethods)
            .GetMethods()
            .Select(method => method.Name)
            .Where(name => name.StartsWith("nkal_", StringComparison.Ordinal));
        Assert.Equal(bound.Order(), symbols.Split('\n', StringSplitOptions.RemoveEmptyEntries).Order());
    }

    [GeneratedRegex(@"\(NEEDED\).*\[(.*)\]")]
    private static partial Regex Needed();

    [GeneratedRegex(@"Name: (\S+)\s+Flags")]
    private static partial Regex NeededVersion();
}
