namespace NativeKalman.Tests.Cli;

/// <summary>What only a real process shows: signals, pipes and limits.</summary>
public sealed class ProcessTests : IDisposable
{
    private readonly Scratch folder = new();

    public ProcessTests()
    {
        folder.Write("level.json", Level.Model);
        folder.Write("out.csv", "old");
    }

    public void Dispose() => folder.Dispose();

    [Fact]
    public void AClosedPipe_IsNoError()
    {
        var run = Bash.Run(folder, "nkalman simulate level.json --steps 100000 | head -1");
        Assert.Equal((0, "time,y\n", ""), (run.Status, run.Output, run.Errors));
    }

    [Fact]
    public void TheMachinesLocaleAndZone_PlayNoPart()
    {
        // Clocks in Berlin skipped 02:00 that night.
        folder.Write("data.csv", "time,y\n2024-03-31T00:00,1.5\n2024-03-31T01:00,-2.5\n");
        string Forecast(string surroundings) =>
            Bash.Run(folder, $"env {surroundings} nkalman forecast level.json data.csv --steps 2").Succeeded();
        string abroad = Forecast("TZ=Europe/Berlin LC_ALL=de_DE.UTF-8");
        Assert.StartsWith("time,y,y_sd\n2024-03-31T02:00,-1.2", abroad, StringComparison.Ordinal);
        Assert.Equal(Forecast("TZ=UTC LC_ALL=C"), abroad);
    }

    [Theory]
    [InlineData("INT", 130)]
    [InlineData("TERM", 130)]
    [InlineData("KILL", 137)]
    public void ASignalWhileWriting_LeavesTheOldFile(string signal, int status)
    {
        // A script's background jobs ignore SIGINT unless told otherwise.
        var run = Bash.Run(
            folder,
            $"""
            env --default-signal=INT nkalman simulate level.json --steps 3000000 --out out.csv &
            until [ -s .nkalman-*.tmp ]; do kill -0 $!; sleep 0.01; done
            kill -{signal} $!
            wait $!
            """
        );
        Assert.Equal(status, run.Status);
        Assert.Equal("old", File.ReadAllText(folder["out.csv"]));
        if (signal != "KILL")
        {
            Assert.Equal("nkalman: interrupted.\n", run.Errors);
            Assert.Equal(["level.json", "out.csv"], folder.Names);
        }
    }

    [Fact]
    public void AWriteThatRunsOutOfRoom_LeavesTheOldFile()
    {
        // The runtime's double mapping of code is itself a file, which the limit would forbid.
        var run = Bash.Run(
            folder,
            "ulimit -f 64; DOTNET_EnableWriteXorExecute=0 nkalman simulate level.json --steps 50000 --out out.csv"
        );
        Assert.Equal((1, "nkalman: error: out.csv cannot be written: File too large.\n"), (run.Status, run.Errors));
        Assert.Equal("old", File.ReadAllText(folder["out.csv"]));
        Assert.Equal(["level.json", "out.csv"], folder.Names);
    }
}
