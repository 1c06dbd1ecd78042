using NativeKalman.Cli.Commands;
using NativeKalman.Tests.Cli;

namespace NativeKalman.Tests.Tool;

/// <summary>Each command, with its report, in a fresh process.</summary>
public sealed class CommandTests : IDisposable
{
    private const string Lake = "lake.csv --sites lake-sites.csv";
    private const string Reported = "--report page.html";

    // A command line, and something that it must print.
    private static readonly Dictionary<string, string> Runs = new()
    {
        [$"fit ou us-economy.csv --factors 1 --restarts 1 {Reported}"] = "Factor OU model with 1 factor",
        [$"fit linear us-economy.csv --columns inflation --start level.json {Reported}"] = "converged",
        [$"fit psmf us-economy.csv --rank 1 {Reported}"] = "PSMF model of rank 1",
        [$"fit resonator {Lake} --period 365.25 --basis 3 --restarts 1 {Reported}"] = "period 365.2 days",
        [$"fit sfpc {Lake} --boundary lake.geojson --components 1 --ar 1 --degree 1 --penalties 1,1,1 {Reported}"] =
            "component 1",
        [$"score level.json level.csv {Reported}"] = "-5.23159797065",
        [$"smooth level.json level.csv {Reported}"] = "2,2.38461538461",
        [$"forecast level.json level.csv --steps 1 {Reported}"] = "3,2.38461538461",
        [$"backtest us-economy.csv --columns inflation --model level.json --steps 2 {Reported}"] = "seasonal naive,2,",
        [$"simulate level.json --steps 3 {Reported}"] = "time,y\n0,",
        [$"impute us-economy.csv --out filled.csv {Reported}"] = "Filled 2 values",
        [$"changepoints us-economy.csv --count 1 {Reported}"] =
            "time,row,gain,series,kind,earliest,latest,wander,score\n19",
        [$"check level.json level.csv --blas none {Reported}"] = "-5.23159797065",
        ["info"] = "Instruction set",
        ["info --self-test"] = "passed its",
        ["tune --help"] = "--out tuning.json", // a measurement takes seconds; TuningTests makes one
    };

    private readonly Scratch folder = new();

    public static TheoryData<string> Lines => [.. Runs.Keys];

    public void Dispose() => folder.Dispose();

    [Theory]
    [MemberData(nameof(Lines))]
    public void ACommand_Works(string line)
    {
        folder.Write("level.json", Level.Model);
        folder.Write("level.csv", Level.Data);
        foreach (string sample in Directory.GetFiles(Path.Combine(Paths.Root, "samples")))
        {
            File.Copy(sample, folder[Path.GetFileName(sample)]);
        }

        Assert.Contains(Runs[line], ToolProcess.Run(folder.Root, line).Succeeds().Output, StringComparison.Ordinal);
        if (line.EndsWith(Reported, StringComparison.Ordinal))
        {
            Assert.Matches("<svg|<table", File.ReadAllText(folder["page.html"]));
        }
    }

    [Fact]
    public void NoCommand_IsLeftOut() =>
        Assert.All(
            CommandList
                .Create()
                .SelectMany(command =>
                    command.Subcommands.Select(kind => $"{command.Name} {kind.Name}").DefaultIfEmpty(command.Name)
                ),
            name => Assert.Contains(Runs.Keys, line => $"{line} ".StartsWith($"{name} ", StringComparison.Ordinal))
        );
}
