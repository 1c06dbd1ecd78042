using System.Text.Json.Nodes;
using NativeKalman.Cli.Commands;

namespace NativeKalman.Tests.Cli;

/// <summary>The commands that every kind shares, on a model whose answers are known by hand.</summary>
public sealed class ModelCommandTests : IDisposable
{
    private readonly Scratch folder = new();
    private readonly string model;
    private readonly string data;

    public ModelCommandTests() =>
        (model, data) = (folder.Write("m.json", Level.Model), folder.Write("d.csv", Level.Data));

    public void Dispose() => folder.Dispose();

    [Theory]
    [MemberData(nameof(TestBackends.Both), MemberType = typeof(TestBackends))]
    public void Score_CountsOnlyObservedValues(string name)
    {
        string backend = TestBackends.Get(name).Name;
        JsonNode json = Nkalman
            .Pipe("time,y\n0,1\n1,\n2,3\n", "score", model, "-", "--json", "--backend", backend)
            .Succeeds()
            .Json;
        Close.To(-3.95368928379, (double)json["logLikelihood"]!, 1e-11);
        Assert.Equal((2, backend), ((int)json["observations"]!, (string?)json["backend"]));
    }

    [Fact]
    public void Score_TakesTheModelFromStandardInput() =>
        Close.To(
            Level.LogLikelihood,
            (double)Nkalman.Pipe(Level.Model, "score", "-", data, "--json").Succeeds().Json["logLikelihood"]!,
            1e-11
        );

    [Fact]
    public void Smooth_KeepsTheRowsOrderAndTheTimesAsWritten()
    {
        Nkalman run = Nkalman.Pipe("time,y\n3.0,3\n1e0,1\n02,2\n", "smooth", model, "-").Succeeds();
        Assert.Equal(["time", "y", "y_sd"], run.Cells[0]);
        Assert.Equal(["time", "3.0", "1e0", "02"], run.Cells.Select(row => row[0]));
        Close.To([31 / 13.0, 12 / 13.0, 23 / 13.0], run.Column("y"), 1e-14);
        Close.To(Roots(8 / 13.0, 5 / 13.0, 6 / 13.0), run.Column("y_sd"), 1e-14);
    }

    [Fact]
    public void Smooth_GivesStatesOrAddsTheNoise()
    {
        Close.To(
            Roots(18 / 13.0, 19 / 13.0, 21 / 13.0),
            Nkalman.Run("smooth", model, data, "--with-noise").Column("y_sd"),
            1e-14
        );
        Close.To(
            Roots(5 / 13.0, 6 / 13.0, 8 / 13.0),
            Nkalman.Run("smooth", model, data, "--states").Column("state1_sd"),
            1e-14
        );
        Nkalman
            .Run("smooth", model, data, "--states", "--with-noise")
            .Fails(2, "--with-noise does not apply with --states");
    }

    [Fact]
    public void Forecast_GoesOnAtTheMedianGapAndIncludesTheNoise()
    {
        Nkalman run = Nkalman.Pipe(
            "time,y\n2024-02-25,1\n2024-02-27,2\n2024-02-29,3\n",
            "forecast",
            model,
            "-",
            "--steps",
            "2"
        );
        Assert.Equal(["time", "2024-03-02", "2024-03-04"], run.Succeeds().Cells.Select(row => row[0]));
        Close.To([31 / 13.0, 31 / 13.0], run.Column("y"), 1e-14);
        Close.To(Roots(34 / 13.0, 47 / 13.0), run.Column("y_sd"), 1e-14);
        Nkalman.Run("forecast", model, data).Fails(2, "--steps is missing");
    }

    [Fact]
    public void Simulate_FollowsTheSeedAndTheModel()
    {
        Nkalman Draw(string seed) => Nkalman.Run("simulate", model, "--steps", "4000", "--seed", seed).Succeeds();
        Nkalman run = Draw("1");
        Assert.Equal(run.Output, Draw("1").Output);
        Assert.NotEqual(run.Output, Draw("2").Output);

        // A difference has the variance of one step and of two noises.
        double[] y = run.Column("y");
        Assert.InRange(y.Zip(y[1..], (a, b) => (b - a) * (b - a)).Average(), 2.7, 3.3);
        Assert.Equal(
            4000,
            (int)Nkalman.Pipe(run.Output, "score", model, "-", "--json").Succeeds().Json["observations"]!
        );
    }

    [Fact]
    public void Simulate_RefusesMoreRowsThanATableMayHave() =>
        Nkalman.Run("simulate", model, "--steps", "2000000000").Fails(2, "--steps", "limit");

    [Fact]
    public void Check_ListsEachBackendAndBlas()
    {
        TestBackends.Get("native");
        JsonNode json = Nkalman.Run("check", model, data, "--json").Succeeds().Json;
        JsonArray trials = json["backends"]!.AsArray();
        Assert.True((bool)json["agree"]!);
        Assert.Equal(
            ["managed none", "native none", .. BlasLibrary.FindAll(out _).Select(blas => $"native {blas.Name}")],
            trials.Select(trial => $"{trial!["backend"]} {trial["blas"]}")
        );
        Assert.All(trials, trial =>
        {
            Close.To(Level.LogLikelihood, (double)trial!["logLikelihood"]!, 1e-11);
            Assert.InRange((double)trial["maxRelativeDifference"]!, 0, 1e-13);
            Assert.True((double)trial["likelihoodSeconds"]! > 0 && (double)trial["smoothSeconds"]! > 0);
            Assert.NotNull(trial["isa"]);
        });
    }

    [Theory]
    [InlineData(-100.001, 2, 0.5)]
    [InlineData(-100, 2.001, 0.5)]
    [InlineData(-100, 2, 0.501)]
    [InlineData(-100, double.NaN, 0.5)]
    public void Check_EndsWithStatus3WhenAnythingDisagrees(double logLikelihood, double mean, double variance)
    {
        static Estimates States(double mean, double variance) => new([1, mean], [0.5, variance], 1, Backend.Managed);
        double difference = BackendTrial.Compare((logLikelihood, States(mean, variance)), (-100, States(2, 0.5)));
        var comparison = new BackendComparison([
            new(Backend.Managed, -100, 0),
            new(Backend.Managed, logLikelihood, difference),
        ]);
        Nkalman run = Probe.Run(call => call.Results.Print(CheckCommand.Describe(comparison, call)), "--json");
        Assert.Equal((3, false), (run.Status, (bool)run.Json["agree"]!));
        Assert.Contains("disagree", run.Errors, StringComparison.Ordinal);
    }

    [Fact]
    public void BadFiles_AreNamed()
    {
        Nkalman.Run("score", folder["absent.json"], data).Fails(1, "absent.json: there is no such file");
        Nkalman.Run("score", model, folder["absent.csv"]).Fails(1, "absent.csv");
        Nkalman.Run("score", folder.Root, data).Fails(1, "is a folder");
        Nkalman.Run("score", data, model).Fails(1, "d.csv: this is not a JSON file", "The model comes first");
        Nkalman
            .Run("score", model, data, "--sites", folder["sites.csv"])
            .Fails(2, "--sites does not apply to linear models");
    }

    [Fact]
    public void ExactReadingsThatConflict_AreNamedByTheFilesOwnRowAndColumn()
    {
        string sensors = folder.Write(
            "sensors.json",
            Level
                .Model.Replace("[\"y\"]", "[\"a\", \"b\"]")
                .Replace("\"loadings\": [[1]]", "\"loadings\": [[1], [1]]")
                .Replace("\"noiseVariance\": [1]", "\"noiseVariance\": [0, 0]")
        );
        Nkalman
            .Pipe("time,b,a\n1,3,2\n0,2,2\n", "score", sensors, "-")
            .Fails(1, "standard input, row 2, column", "'b'");
    }

    [Theory]
    [InlineData("score")]
    [InlineData("smooth")]
    [InlineData("smooth", "--states")]
    [InlineData("forecast", "--steps", "1")]
    public void AReport_ChangesNoResultAndSaysWhatMadeIt(string command, params string[] options)
    {
        Nkalman run = Nkalman.Run([command, model, data, .. options, "--report", folder["r.html"]]).Succeeds();
        Assert.Equal(Nkalman.Run([command, model, data, .. options]).Output, run.Output);
        Assert.Matches($@"(?s)<svg.*nkalman {command} .*nkalman \d+\.\d+", File.ReadAllText(folder["r.html"]));
    }

    private static double[] Roots(params double[] variances) => Array.ConvertAll(variances, Math.Sqrt);
}
