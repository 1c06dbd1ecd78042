using System.Text.Json.Nodes;
using NativeKalman.Cli;
using NativeKalman.Cli.Commands;
using NativeKalman.Cli.Kinds;
using NativeKalman.Persistence;
using NativeKalman.Reports;

namespace NativeKalman.Tests.Cli;

/// <summary>What fit does with any kind's result.</summary>
public sealed class FitCommandTests : IDisposable
{
    private static readonly FitSummary Good = new()
    {
        LogLikelihood = -10,
        ParameterCount = 2,
        RowCount = 3,
    };

    private readonly Scratch folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Json_HasThePromisedFieldsForTheFitAndEachCandidate()
    {
        JsonNode json = Fit(Good with { StopReason = StopReason.Converged }, "--json").Succeeds().Json;
        Assert.Equal(2, json["candidates"]!.AsArray().Count);
        Assert.All([json, json["candidates"]![1]!], fit =>
        {
            Assert.Equal(
                "-10 2 24 true converged 0",
                $"{fit["logLikelihood"]} {fit["parameters"]} {fit["aic"]} {fit["converged"]} {fit["stopReason"]} "
                    + $"{fit["seconds"]}"
            );
            Close.To(20 + (2 * Math.Log(3)), (double)fit["bic"]!, 1e-15);
        });
    }

    [Fact]
    public void AFitThatDidNotConverge_IsSavedAndEndsWithStatus3()
    {
        Nkalman run = Fit(
            Good with
            {
                StopReason = StopReason.IterationLimit,
            },
            "--out",
            folder["m.json"],
            "--json",
            "--quiet"
        );
        Assert.Equal(
            (3, false, "iterationLimit"),
            (run.Status, (bool)run.Json["converged"]!, (string?)run.Json["stopReason"])
        );
        Assert.Contains("did not converge", run.Errors, StringComparison.Ordinal);
        Assert.Equal("linear", ModelFile.Load(folder["m.json"]).Kind);
    }

    [Fact]
    public void AWarning_IsShownAndEndsWithStatus0()
    {
        FitSummary fit = Good with
        {
            StopReason = StopReason.Converged,
            CodedWarnings = [new("on-boundary", "y", "y has no noise.")],
        };
        Nkalman run = Fit(fit, "--out", "-", "--report", folder["r.html"], "--quiet").Succeeds();
        Assert.Equal("nkalman: warning: y has no noise.\n", run.Errors);
        Assert.Contains("y has no noise.", File.ReadAllText(folder["r.html"]), StringComparison.Ordinal);
        Assert.Equal("linear", ModelFile.Parse(run.Output).Kind);
    }

    [Fact]
    public void TheNewModel_MayReplaceTheOneItStartedFrom()
    {
        string path = folder.Write("m.json", "old");
        Fit(Good with { StopReason = StopReason.Converged }, "--start", path, "--out", path).Succeeds();
        Assert.Equal("linear", ModelFile.Load(path).Kind);
    }

    private Nkalman Fit(FitSummary result, params string[] options) =>
        Nkalman.With(
            () => [FitCommand.For([new Given(result)])],
            host => host,
            ["fit", "given", folder.Write("d.csv", Level.Data), .. options]
        );

    private sealed record GivenFit(ISeriesModel Model, FitSummary Summary) : IFit<ISeriesModel>;

    private sealed class Given(FitSummary result) : SeriesKind
    {
        public override string Name => "given";

        public override string Description => "Give the result that the test chose.";

        public override string[] Examples => [];

        public override IEnumerable<System.CommandLine.Option> Options(Verb verb) =>
            [FileOption.Input("--start", "MODEL", "")];

        public override Fitted Fit(Invocation call)
        {
            var fit = new GivenFit(ModelFile.Parse<ISeriesModel>(Level.Model), result);
            var report = Report.Of(fit, call.Inputs.ReadSeries().Series, call.ReportOptions);
            report.Summary.Candidates("size", [(1, result with { LogLikelihood = -20 }), (2, result)], 2);
            return new(fit, report, null);
        }
    }
}
