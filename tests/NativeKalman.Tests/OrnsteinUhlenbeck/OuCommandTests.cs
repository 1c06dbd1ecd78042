using System.Text.Json.Nodes;
using NativeKalman.OrnsteinUhlenbeck;
using NativeKalman.Persistence;

namespace NativeKalman.Tests.OrnsteinUhlenbeck;

public sealed class OuCommandTests : IDisposable
{
    private static readonly string Sample = Path.Combine(Paths.Root, "samples", "us-economy.csv");

    private readonly Scratch folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Fit_WritesAModelThatScoresTheSame_AndAReport()
    {
        JsonNode fit = Nkalman
            .Run(
                "fit",
                "ou",
                Sample,
                "--factors",
                "1..2",
                "--restarts",
                "2",
                "--json",
                "--out",
                folder["m.json"],
                "--report",
                folder["r.html"]
            )
            .Succeeds()
            .Json;
        Assert.Equal((2, 2, 19), (fit["candidates"]!.AsArray().Count, (int)fit["factors"]!, (int)fit["parameters"]!));
        Close.To((double)fit["logLikelihood"]!, Score(Sample), 1e-10);
        string page = File.ReadAllText(folder["r.html"]);
        Assert.All(
            ["How many factors", "Time scales", "Loadings", "Data and smoothed signal", "Residual checks"],
            heading => Assert.Contains($"<h2>{heading}</h2>", page, StringComparison.Ordinal)
        );
    }

    [Fact]
    public void Fit_PrintsTimeScalesAndTheHoldOut()
    {
        string text = Nkalman
            .Run("fit", "ou", Sample, "--factors", "2", "--restarts", "2", "--hold-out", "10%")
            .Succeeds()
            .Output;
        Assert.All(["half-life", "unemployment", "canonical", "The last 20 rows", "of 80 values"], words =>
            Assert.Contains(words, text, StringComparison.Ordinal)
        );
    }

    [Fact]
    public void AnUnfinishedFit_IsWrittenAndNeedsALook()
    {
        Nkalman run = Nkalman.Run(
            "fit",
            "ou",
            Sample,
            "--factors",
            "2",
            "--max-iterations",
            "1",
            "--json",
            "--out",
            folder["m.json"]
        );
        Assert.Equal((3, "iterationLimit"), (run.Status, (string?)run.Json["stopReason"]));
        Close.To((double)run.Json["logLikelihood"]!, Score(Sample), 1e-10);
    }

    [Fact]
    public void AModelOfLogRatios_ReadsCounts()
    {
        TimeSeries drawn = OuCases.Spiral.Simulate(Timeline.Regular(60), 1);
        string counts = folder.Write(
            "counts.csv",
            "time,r,a,b\n"
                + string.Concat(
                    Enumerable
                        .Range(0, 60)
                        .Select(row =>
                            $"{row},{1000 + row},{(int)Math.Exp(drawn[row, 0])},{(int)Math.Exp(4 + drawn[row, 1])}\n"
                        )
                )
        );
        JsonNode fit = Nkalman
            .Run(
                "fit",
                "ou",
                counts,
                "--log-ratios",
                "--columns",
                "b,a",
                "--reference",
                "r",
                "--factors",
                "1",
                "--json",
                "--out",
                folder["m.json"]
            )
            .Succeeds()
            .Json;
        Close.To((double)fit["logLikelihood"]!, Score(counts), 1e-10);
        Nkalman smooth = Nkalman.Run("smooth", folder["m.json"], counts).Succeeds();
        Assert.Equal(["time", "b", "b_sd", "a", "a_sd"], smooth.Cells[0]);
        Assert.InRange(smooth.Column("b").Average(), -4.6, -3.2);
        Assert.Equal(
            smooth.Cells[0],
            Nkalman.Run("forecast", folder["m.json"], counts, "--steps", "1").Succeeds().Cells[0]
        );
        Nkalman
            .Run("score", folder["m.json"], folder.Write("bad.csv", "time,r,a,b\n0,5,1,1\n1,5,-2,1\n"))
            .Fails(1, "bad.csv", "row 3", "negative");
    }

    [Theory]
    [InlineData(2, "--pseudocount", "1")]
    [InlineData(2, "--factors", "0")]
    [InlineData(2, "--hold-out", "100%")]
    [InlineData(1, "--hold-out", "500")]
    [InlineData(1, "--anomalies", "--quiet")]
    public void WrongOptions_AreRefused(int status, string option, string value) =>
        Nkalman.Run("fit", "ou", Sample, option, value).Fails(status);

    [Fact]
    public void AModelSavedByVersionOne_GivesTheSameResults()
    {
        string path = Path.Combine(Paths.Root, "tests", "fixtures", "v1", "ou.json");
        var model = ModelFile.Load<FactorOuModel>(path);
        Assert.Equal(File.ReadAllText(path), ModelFile.ToJson(model));
        var counts = new TimeSeries([0, 1, 3.5], [4, 0, 90, 7, 2, 110, 1, 5, 80], 3) { Names = ["a", "b", "total"] };
        TimeSeries ratios = counts.Mapped(2, (row, i) => Math.Log(Math.Max(counts[row, i], 0.5) / counts[row, 2]));
        var written = new FactorOuModel(model.Theta, model.Loadings, model.Mean, model.NoiseVariance, model.Sigma);
        Close.To(
            new OuOracle(written, ratios).LogLikelihood,
            model.LogLikelihood(counts, null, null, TestContext.Current.CancellationToken),
            1e-12
        );
        Assert.Equal((0.25, -0.3, 0.5), (model.Theta[0, 1], model.Sigma[1, 0], model.Loadings[1, 0]));
    }

    private double Score(string data) =>
        (double)Nkalman.Run("score", folder["m.json"], data, "--json").Succeeds().Json["logLikelihood"]!;
}
