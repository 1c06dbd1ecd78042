using System.Text.Json.Nodes;

namespace NativeKalman.Tests.Factorization;

public sealed class PsmfCommandTests : IDisposable
{
    private static readonly string Model = Paths.Reference("psmf-small/model.json");
    private static readonly string Data = Paths.Reference("psmf-small/data.csv");

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void OnePassAndAFilter_GiveTheReferenceCoefficients()
    {
        Nkalman.Run("fit", "psmf", Data, "--start", Model, "--passes", "1", "--out", scratch["m.json"]).Succeeds();
        JsonNode expected = JsonNode.Parse(File.ReadAllText(Paths.Reference("psmf-small/expected.json")))!;
        Close.To(
            [.. expected["psmf"]!.AsArray().Select(row => (double)row![1]!)],
            Nkalman.Run("smooth", scratch["m.json"], Data, "--states", "--filtered").Succeeds().Column("state2"),
            1e-9
        );
    }

    [Theory]
    [InlineData("random-walk")]
    [InlineData("linear")]
    [InlineData("cosine")]
    [InlineData("harmonic")]
    [InlineData("matern32")]
    public void EveryVerb_TakesAFittedModel(string dynamics)
    {
        string model = scratch["m.json"];
        JsonNode fit = Nkalman
            .Run("fit", "psmf", Data, "--rank", "2", "--robust", "--dynamics", dynamics, "--out", model, "--json")
            .Succeeds()
            .Json;
        Assert.Equal(dynamics, (string?)fit["dynamics"]!["type"]);
        Assert.Equal(
            (double)fit["logLikelihood"]!,
            (double)Nkalman.Run("score", model, Data, "--json").Succeeds().Json["logLikelihood"]!
        );
        double[] signal = Nkalman.Run("smooth", model, Data).Succeeds().Column("y2_sd");
        double[] noisy = Nkalman.Run("smooth", model, Data, "--with-noise").Succeeds().Column("y2_sd");
        Assert.All(signal.Zip(noisy), pair => Assert.InRange(pair.First, 0, pair.Second));
        Assert.Equal([41, 42, 43], Nkalman.Run("forecast", model, Data, "--steps", "3").Succeeds().Column("time"));
        Assert.Equal(5, Nkalman.Run("simulate", model, "--steps", "5").Succeeds().Column("y6").Count(double.IsFinite));
    }

    [Fact]
    public void Backends_Agree() =>
        Assert.True((bool)Nkalman.Run("check", Model, Data, "--json").Succeeds().Json["agree"]!);

    [Fact]
    public void Report_ShowsTheDictionary()
    {
        Nkalman
            .Run("fit", "psmf", Data, "--rank", "1", "--columns", "y1,y2", "--report", scratch["fit.html"])
            .Succeeds();
        Assert.Contains("<h2>Dictionary</h2>", File.ReadAllText(scratch["fit.html"]), StringComparison.Ordinal);
    }

    [Fact]
    public void OptionsThatWouldDoNothing_AreRefused()
    {
        Nkalman.Run("fit", "psmf", Data, "--start", Model, "--rank", "2").Fails(2, "--rank", "--start");
        Nkalman.Run("fit", "psmf", Data, "--length-scale", "5").Fails(2, "matern32");
        Nkalman.Run("fit", "psmf", Data, "--learn", "recursive").Fails(2, "no parameters");
        Nkalman.Run("fit", "psmf", Data, "--rank", "7").Fails(1, "at most 6");
    }
}
