using NativeKalman.Tests.Backends.Loading;

namespace NativeKalman.Tests.Cli;

/// <summary>No way of naming a file, and no odd standard stream, costs the user data or patience.</summary>
public sealed class FileSafetyTests : IDisposable
{
    private const string Smooth = "nkalman smooth level.json";

    private readonly Scratch folder = new();

    public FileSafetyTests()
    {
        folder.Write("level.json", Level.Model);
        folder.Write("a.csv", Level.Data);
    }

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData($"{Smooth} - --out a.csv < a.csv", "DATA, through standard input")]
    [InlineData($"{Smooth} /dev/stdin --out a.csv < a.csv", "also DATA")]
    [InlineData($"ln a.csv b.csv; {Smooth} a.csv --out b.csv", "also DATA")]
    [InlineData($"{Smooth} a.csv >> a.csv", "standard output goes to the file that is also DATA")]
    [InlineData("nkalman impute a.csv --sd b.csv > b.csv", "also --sd")]
    public void AnOutput_IsKnownForAnotherFileOfTheRun_UnderAnyName(string script, string words)
    {
        Command run = Bash.Run(folder, script);
        Assert.Equal(2, run.Status);
        Assert.Contains(words, run.Errors, StringComparison.Ordinal);
        Assert.Equal(Level.Data, File.ReadAllText(folder["a.csv"]));
    }

    [Fact]
    public void NamesThatDifferInCase_AreOneFileOnlyWhereTheFileSystemSaysSo()
    {
        int expected = File.Exists(folder["A.CSV"]) ? 2 : 0;
        string[] smooth = ["smooth", folder["level.json"], folder["a.csv"]];
        Assert.Equal(expected, Nkalman.Run([.. smooth, "--out", folder["A.CSV"]]).Status);
        Assert.Equal(expected, Nkalman.Run([.. smooth, "--out", folder["new"], "--report", folder["NEW"]]).Status);
        Assert.Equal(Level.Data, File.ReadAllText(folder["a.csv"]));
    }

    [Fact]
    public void TwoNewOutputs_AreKnownForOneFile_ThroughTwoMountsOfTheirFolder()
    {
        Command run = WithMounts($"mkdir x y; mount --bind x y; {Smooth} a.csv --out x/new --report y/new");
        Assert.Equal(2, run.Status);
        Assert.Empty(Directory.GetFiles(folder["x"]));
    }

    [Theory]
    [InlineData("touch box/out.csv", 1)]
    [InlineData("touch box/out.csv; mount --bind box box; mount -o remount,bind,ro box", 1000)]
    public void AMountedFile_IsReplacedInPlace(string setUp, int oldLines)
    {
        folder.Write("outside.csv", string.Concat(Enumerable.Repeat("old\n", oldLines)));
        WithMounts($"mkdir box; {setUp}; mount --bind outside.csv box/out.csv; {Smooth} a.csv --out box/out.csv")
            .Succeeded();
        Assert.Equal(
            Nkalman.Run("smooth", folder["level.json"], folder["a.csv"]).Output,
            File.ReadAllText(folder["outside.csv"])
        );
        Assert.Single(Directory.GetFiles(folder["box"]));
    }

    [Fact]
    public void AMountedFile_StaysWholeIfItsDiskIsFull()
    {
        Command run = WithMounts(
            "mkdir small; mount -t tmpfs -o size=16k none small; echo old > small/f; touch out.csv; "
                + "mount --bind small/f out.csv; "
                + "nkalman simulate level.json --steps 5000 --out out.csv || cat out.csv"
        );
        Assert.Equal(
            ("old\n", "nkalman: error: out.csv cannot be written: No space left on device.\n"),
            (run.Output, run.Errors)
        );
    }

    [Fact]
    public void AReplacedFile_KeepsItsOwner()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux() && Environment.IsPrivilegedProcess, "Only root gives files away.");
        Bash.Run(folder, "echo old > out.csv; chown 1234:5678 out.csv; chmod 640 out.csv").Succeeded();
        Nkalman.Run("smooth", folder["level.json"], folder["a.csv"], "--out", folder["out.csv"]).Succeeds();
        Assert.Equal(
            "1234:5678 640\ntime",
            Bash.Run(folder, "stat -c '%u:%g %a' out.csv; head -c 4 out.csv").Succeeded()
        );
    }

    [Theory]
    [InlineData("- <&-", "standard input is closed")]
    [InlineData("/dev/stdin <&-", "standard input is closed")]
    [InlineData("a.csv >&-", "standard output cannot be written: it is closed")]
    public void AClosedStandardStream_IsAnError(string ending, string words)
    {
        // Last, so that no other program takes the descriptor first.
        Command run = Bash.Run(folder, $"timeout 60 bash -c 'exec {Smooth} {ending}'");
        Assert.Equal(1, run.Status);
        Assert.Contains(words, run.Errors, StringComparison.Ordinal);
    }

    [Fact]
    public void ATableOnATerminal_CannotSteerIt_AndInAPipeIsExact()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "This is util-linux's script.");
        folder.Write("odd.csv", "time,y,\"note\e]0;x\a\"\n0,1,\u009b2J\n1,,b\n2,3,c\n");
        const string Impute = "nkalman impute odd.csv --stream --quiet";
        string shown = Bash.Run(folder, $"TERM=dumb script -qec '{Impute}; {Impute} --out /dev/tty' /dev/null")
            .Succeeded();
        Assert.Equal(2, shown.Split(@"note\u001b]0;x\u0007").Length - 1);
        Assert.DoesNotContain(shown, c => c is '\e' or '\a' or '\u009b');
        Assert.Contains(
            "note\e]0;x\a",
            Nkalman.Run("impute", folder["odd.csv"], "--stream").Output,
            StringComparison.Ordinal
        );
    }

    [Theory]
    [InlineData("forecast level.json a.csv")]
    [InlineData("simulate level.json")]
    [InlineData("simulate field.json")]
    public void StepsThatCannotBeHeld_AreRefusedBeforeAnyMemoryIsTaken(string command)
    {
        File.Copy(Path.Combine(Paths.Reference("resonator-interval"), "model.json"), folder["field.json"]);

        // The times alone would pass this limit of 64 MB.
        Command run = Bash.Run(folder, $"DOTNET_GCHeapHardLimit=0x4000000 nkalman {command} --steps 50000000");
        Assert.Equal(1, run.Status);
        Assert.StartsWith("nkalman: error: 50,000,000 steps of ", run.Errors, StringComparison.Ordinal);
    }

    /// <summary>Runs a script whose mounts end with it.</summary>
    private Command WithMounts(string script)
    {
        Assert.SkipUnless(
            Bash.Run(folder, "unshare --map-root-user --mount true").Status == 0,
            "Mounting is not allowed here."
        );
        return Bash.Run(folder, $"unshare --map-root-user --mount bash -ec '{script}'");
    }
}
