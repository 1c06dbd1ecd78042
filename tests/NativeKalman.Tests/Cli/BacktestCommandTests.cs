using System.Text.Json.Nodes;

namespace NativeKalman.Tests.Cli;

public sealed class BacktestCommandTests : IDisposable
{
    private const string Lake = "lake.csv --sites lake-sites.csv";

    private readonly Scratch folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Backtest_WritesErrorsByHorizon_AndWarnsEvenWhenQuiet()
    {
        string model = folder.Write("level.json", Level.Model);
        string data = folder.Write(
            "weekly.csv",
            "day,y\n"
                + string.Concat(
                    Enumerable
                        .Range(0, 60)
                        .Select(i => $"{new DateOnly(2024, 1, 1).AddDays(i):O},{(10 * (i % 7)) + i}\n")
                )
        );
        Nkalman run = Nkalman
            .Run("backtest", data, "--model", model, "--steps", "2", "--origins", "4", "--quiet")
            .Succeeds();
        Assert.Equal(["method", "horizon", "count", "mae", "rmse", "mase", "coverage"], run.Cells[0]);
        Assert.Equal(["seasonal naive", "2", "4", "7", "7", "1", "1"], run.Cells[6]);
        Assert.Contains("warning: The model loses to the seasonal naive", run.Errors, StringComparison.Ordinal);
        Nkalman.Run("backtest", data, "--steps", "2").Fails(2, "--model");
        Nkalman.Run("backtest", data, "--model", model, "--steps", "59").Fails(1, "fewer steps");
    }

    [Theory]
    [InlineData("ou us-economy.csv --factors 1 --restarts 1")]
    [InlineData("psmf us-economy.csv --rank 1")]
    [InlineData("linear us-economy.csv --columns inflation --start level.json")]
    [InlineData($"resonator {Lake} --period 365.25 --basis 3 --restarts 1")]
    [InlineData($"sfpc {Lake} --boundary lake.geojson --components 1 --ar 1 --degree 1 --penalties 1,1,1")]
    public void EveryFit_HoldsOutRows_BesideTheBaselines(string line)
    {
        folder.Write("level.json", Level.Model);
        string Place(string word) =>
            word == "level.json" ? folder[word]
            : Path.Combine(Paths.Root, "samples", word) is var path && File.Exists(path) ? path
            : word;
        string[] words = [.. line.Split(' ').Select(Place)];
        JsonNode fit = Nkalman
            .Run(["fit", .. words, "--hold-out", "8", "--json", "--out", folder["model.json"]])
            .Succeeds()
            .Json;
        JsonNode held = fit["holdOut"]!;
        Assert.Equal(8, (int)held["rows"]!);

        // The saved model has not seen those rows, so one step from each of them must score alike.
        string[] reading = [words[1], .. words[2] is "--sites" or "--columns" ? words[2..4] : []];
        Nkalman again = Nkalman
            .Run(["backtest", .. reading, "--model", folder["model.json"], "--steps", "1", "--origins", "8"])
            .Succeeds();
        Close.To(
            [.. held["methods"]!.AsArray().Select(method => (double)method!["rmse"]!)],
            again.Column("rmse"),
            1e-8
        );
        bool loses = again.Column("mase")[0] > 1.01 * again.Column("mase")[1..].Min();
        Assert.Equal(
            loses,
            fit["warnings"]!.AsArray().Any(warning => ((string)warning!).Contains("loses", StringComparison.Ordinal))
        );
    }

    [Fact]
    public void AbsentSteps_AreAWarning_ForEveryVerbOfAModelThatStepsByRows()
    {
        string model = folder.Write("level.json", Level.Model);
        string data = folder.Write(
            "days.csv",
            "day,y\n2024-01-01,1\n2024-01-02,3\n2024-01-03,2\n2024-01-06,5\n2024-01-07,3\n"
        );
        string[][] lines =
        [
            ["score", model, data],
            ["smooth", model, data],
            ["forecast", model, data, "--steps", "1"],
            ["fit", "linear", data, "--start", model],
            ["fit", "psmf", data, "--rank", "1"],
        ];
        Assert.All(lines, line =>
            Assert.Single(Nkalman.Run([.. line, "--quiet"]).Errors.Split('\n'), error =>
                error.Contains("--fill-steps", StringComparison.Ordinal)
            )
        );
    }
}
