using System.Runtime.Versioning;
using NativeKalman.Cli;

namespace NativeKalman.Tests.Cli;

public sealed class OutputTests : IDisposable
{
    private const string Csv = "time,a\n2024-01-01,0.1\n2024-01-02,\n";

    private readonly Scratch folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void ATable_GoesToStandardOutputOrToItsFile()
    {
        Assert.Equal(Csv, Probe.Run(WriteTable).Succeeds().Output);
        Assert.Equal(Csv, Probe.Run(WriteTable, "--out", "-").Succeeds().Output);
        Assert.Equal("", Probe.Run(WriteTable, "--out", folder["a.csv"]).Succeeds().Output);
        Assert.Equal(Csv, File.ReadAllText(folder["a.csv"]));
        Assert.Equal(["a.csv"], folder.Names);
    }

    [Fact]
    public void UnderJson_ATableWithoutAFileIsPartOfTheJson()
    {
        var json = Probe.Run(WriteTable, "--json").Succeeds().Json;
        Assert.Equal("""["time","a"]""", json["columns"]!.ToJsonString());
        Assert.Equal("""[["2024-01-01",0.1],["2024-01-02",null]]""", json["rows"]!.ToJsonString());
    }

    [Fact]
    public void UnderJson_TheWarningsAboutATableHaveTheirCodes()
    {
        string buoy = Path.Combine(Paths.Root, "tests", "fixtures", "faults", "tables", "buoy.txt");
        var json = Nkalman.Run("fit", "psmf", buoy, "--rank", "1", "--json").Succeeds().Json;
        Assert.Contains("suspect-value", json["codedWarnings"]!.AsArray().Select(warning => (string?)warning!["code"]));
    }

    [Fact]
    public void AFailureWhileWriting_LeavesTheOldFile()
    {
        string path = folder.Write("a.csv", "old");
        Probe
            .Run(
                call =>
                    call.Results.Table(writer =>
                    {
                        writer.WriteText(new string('x', 100_000));
                        throw new InvalidDataException("row 9 is bad.");
                    }),
                "--out",
                path
            )
            .Fails(1, "row 9 is bad.");
        Assert.Equal("old", File.ReadAllText(path));
        Assert.Equal(["a.csv"], folder.Names);
    }

    [Theory]
    [InlineData("absent/a.csv", "its folder does not exist")]
    [InlineData("", "is a folder")]
    public void AnImpossibleOutput_IsRefusedBeforeTheWork(string name, string words) =>
        Probe.Run(_ => Assert.Fail("The work began."), "--out", folder[name]).Fails(1, words);

    [Fact]
    public void AnOutput_MayNotReplaceAnotherFileOfTheRun()
    {
        string data = folder.Write("data.csv", "old");
        File.CreateSymbolicLink(folder["link.csv"], data);
        Nkalman.Run("smooth", "m.json", data, "--out", folder["link.csv"]).Fails(2, "--out would overwrite", "DATA");
        Nkalman
            .Run("smooth", "m.json", data, "--out", folder["x"], "--report", folder["x"])
            .Fails(2, "would overwrite");
        Assert.Equal("old", File.ReadAllText(data));
    }

    [Fact]
    [UnsupportedOSPlatform("windows")]
    public void AReplacedFile_KeepsItsLinkAndItsPermissions()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "There are no modes.");
        const UnixFileMode Private = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        File.SetUnixFileMode(folder.Write("a.csv", "old"), Private);
        File.CreateSymbolicLink(folder["link.csv"], "a.csv");
        Probe.Run(WriteTable, "--out", folder["link.csv"]).Succeeds();
        Assert.Equal("a.csv", new FileInfo(folder["link.csv"]).LinkTarget);
        Assert.Equal(Csv, File.ReadAllText(folder["a.csv"]));
        Assert.Equal(Private, File.GetUnixFileMode(folder["a.csv"]));
    }

    [Fact]
    public void ANamedPipe_IsWrittenAndNotReplaced() =>
        Assert.Contains(
            "\"backend\": \"managed\"",
            Bash.Run(
                    folder,
                    "mkfifo p; timeout 60 cat p & nkalman info --backend managed --json --out p; wait; test -p p"
                )
                .Succeeded(),
            StringComparison.Ordinal
        );

    [Fact]
    public void AFullDisk_IsAnError()
    {
        Assert.SkipUnless(File.Exists("/dev/full"), "There is no /dev/full.");
        var run = Bash.Run(folder, "nkalman info --backend managed >/dev/full");
        Assert.Equal(
            (1, "nkalman: error: standard output cannot be written: No space left on device.\n"),
            (run.Status, run.Errors)
        );
    }

    private static void WriteTable(Invocation call) =>
        call.Results.Table(writer =>
        {
            writer.WriteHeader(["time", "a"]);
            foreach ((string time, double value) in new[] { ("2024-01-01", 0.1), ("2024-01-02", double.NaN) })
            {
                writer.WriteText(time);
                writer.WriteNumber(value);
                writer.EndRow();
            }
        });
}
