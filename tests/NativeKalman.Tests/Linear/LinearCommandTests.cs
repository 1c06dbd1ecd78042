using System.Text.Json.Nodes;
using NativeKalman.Persistence;
using NativeKalman.StateSpace;
using static NativeKalman.Tests.Linear.Models;

namespace NativeKalman.Tests.Linear;

public sealed class LinearCommandTests : IDisposable
{
    private readonly Scratch folder = new();

    public static MatrixTheoryData<string, string> Cases =>
        new(
            Directory.GetDirectories(Paths.Reference(""), "linear-*").Select(path => Path.GetFileName(path)),
            ["default", "managed"]
        );

    public void Dispose() => folder.Dispose();

    [Theory, MemberData(nameof(Cases))]
    public void AReferenceCase_Passes(string name, string backend)
    {
        string path = Paths.Reference(name);
        string[] common =
        [
            $"{path}/model.json",
            $"{path}/data.csv",
            .. backend == "default" ? [] : (string[])["--backend", backend],
        ];
        JsonNode expected = JsonNode.Parse(File.ReadAllText($"{path}/expected.json"))!;
        double tolerance = (double)expected["tolerance"]!;
        Close.To(
            (double)expected["logLikelihood"]!,
            (double)Nkalman.Run(["score", .. common, "--json"]).Succeeds().Json["logLikelihood"]!,
            tolerance
        );
        bool states = expected["stateMean"] is not null;
        double[] cells =
        [
            .. Nkalman
                .Run(["smooth", .. common, .. states ? (string[])["--states"] : []])
                .Succeeds()
                .Cells[1..]
                .SelectMany(row => row[1..])
                .Select(cell => double.Parse(cell, System.Globalization.CultureInfo.InvariantCulture)),
        ];
        double[] Expected(string field) =>
            [.. expected[field]!.AsArray().SelectMany(row => row!.AsArray().GetValues<double>())];
        Close.To(
            Expected(states ? "stateMean" : "mean"),
            [.. cells.Chunk(2).Select(pair => pair[0])],
            tolerance,
            "mean"
        );
        Close.To(
            Expected(states ? "stateVariance" : "variance"),
            [.. cells.Chunk(2).Select(pair => pair[1] * pair[1])],
            tolerance,
            "variance"
        );
    }

    [Fact]
    public void Check_FindsThatTheBackendsAgree()
    {
        string path = Paths.Reference("linear-correlated-noise");
        Assert.True(
            (bool)Nkalman.Run("check", $"{path}/model.json", $"{path}/data.csv", "--json").Succeeds().Json["agree"]!
        );
    }

    [Fact]
    public void Fit_WritesAModelThatScoresTheSame_AndAReport()
    {
        string start = Save((Level with { SeriesNames = ["inflation"], Initial = InitialState.Diffuse }).Model());
        JsonNode fit = Nkalman
            .Run(
                "fit",
                "linear",
                EconomyPath,
                "--start",
                start,
                "--json",
                "--out",
                folder["m.json"],
                "--report",
                folder["r.html"]
            )
            .Succeeds()
            .Json;
        Assert.Equal(-455.528110997, (double)fit["logLikelihood"]!, 1e-5);
        Assert.Equal(0.45625, (double)fit["estimates"]![1]!["standardError"]!, 1e-3);
        Assert.Equal(
            (double)fit["logLikelihood"]!,
            (double)Nkalman.Run("score", folder["m.json"], EconomyPath, "--json").Succeeds().Json["logLikelihood"]!
        );
        Assert.All(["Estimates", "Residual checks", "States"], words =>
            Assert.Contains(words, File.ReadAllText(folder["r.html"]), StringComparison.Ordinal)
        );

        Nkalman capped = Nkalman.Run(
            "fit",
            "linear",
            EconomyPath,
            "--start",
            start,
            "--free",
            "transition,noiseVariance,mean[0]",
            "--json"
        );
        capped.Fails(1, "free[2]", "the model has only");
        capped = Nkalman.Run(
            "fit",
            "linear",
            EconomyPath,
            "--start",
            start,
            "--free",
            "transition,noiseVariance",
            "--max-iterations",
            "1",
            "--json"
        );
        Assert.Equal(
            (3, "iterationLimit", "transition[0][0]"),
            (capped.Status, (string?)capped.Json["stopReason"], (string?)capped.Json["estimates"]![0]!["name"])
        );
        Nkalman.Run("fit", "linear", EconomyPath).Fails(2, "--start");
    }

    [Fact]
    public void Regressors_ComeFromTheTable_AndFromAFileForLaterRows()
    {
        string model = Save((Level with { SeriesNames = ["y"], RegressorNames = ["u"], Regression = 10 }).Model());
        string data = folder.Write("d.csv", "time,u,y\n3,3,33\n1,1,11\n2,-2,-18\n"),
            later = folder.Write("u.csv", "time,u\n4,1\n5,2\n");
        Close.To(
            [30 + (31.0 / 13), 10 + (12.0 / 13), -20 + (23.0 / 13)],
            Nkalman.Run("smooth", model, data).Succeeds().Column("y"),
            1e-13
        );
        Nkalman forecast = Nkalman.Run("forecast", model, data, "--steps", "2", "--regressors", later).Succeeds();
        Close.To(
            [10 + (31.0 / 13), 20 + (31.0 / 13), Math.Sqrt((8.0 / 13) + 3)],
            [.. forecast.Column("y"), forecast.Column("y_sd")[1]],
            1e-13
        );
        Assert.Equal(
            ["time", "y", "u"],
            Nkalman.Run("simulate", model, "--steps", "2", "--regressors", later).Succeeds().Cells[0]
        );
        Nkalman.Run("forecast", model, data, "--steps", "2").Fails(2, "--regressors is missing");
        Nkalman.Run("forecast", model, data, "--steps", "3", "--regressors", later).Fails(1, "u.csv has 2 rows");
        Nkalman
            .Run("score", model, folder.Write("gap.csv", "time,u,y\n1,1,1\n2,,2\n"))
            .Fails(1, "gap.csv, row 3", "regressor");
    }

    [Fact]
    public void AnSde_UsesTheGaps_AndAVaryingNoise_ItsRow()
    {
        string data = folder.Write("d.csv", "time,y1\n0,1\n0.1,0.8\n5,-0.5\n");
        Close.To(
            -3.1871709497,
            (double)Nkalman.Run("score", Save(Ou.Model()), data, "--json").Succeeds().Json["logLikelihood"]!,
            1e-10
        );
        string model = Save((Level with { NoiseVariance = ModelMatrix.PerStep(4, step => step + 1) }).Model());
        Nkalman signal = Nkalman.Run("smooth", model, data).Succeeds();
        Assert.Contains("one step for each row", signal.Errors, StringComparison.Ordinal);
        double[] noisy = Nkalman.Run("smooth", model, data, "--with-noise").Succeeds().Column("y1_sd");
        Close.To(
            [1, 2, 3],
            [.. noisy.Zip(signal.Column("y1_sd"), (with, without) => (with * with) - (without * without))],
            1e-13
        );
    }

    [Fact]
    public void ContradictoryExactReadings_NameTheirCell()
    {
        string model = Save(
            (
                Level with
                {
                    Loadings = new double[] { 1, 1 },
                    NoiseVariance = new double[2],
                    SeriesNames = ["a", "b"],
                }
            ).Model()
        );
        Nkalman.Run("score", model, folder.Write("d.csv", "time,a,b\n1,2,2\n2,2,3\n")).Fails(1, "row 3", "'b'");
    }

    private string Save(LinearModel model) => folder.Write("start.json", ModelFile.ToJson(model));
}
