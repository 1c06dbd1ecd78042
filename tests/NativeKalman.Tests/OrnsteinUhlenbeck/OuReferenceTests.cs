using System.Text.Json.Nodes;
using NativeKalman.OrnsteinUhlenbeck;
using NativeKalman.Persistence;

namespace NativeKalman.Tests.OrnsteinUhlenbeck;

/// <summary>The cases whose answers SciPy computed from the dense joint Gaussian.</summary>
public sealed class OuReferenceTests
{
    private static readonly string[] Names =
    [
        "ou-defective",
        "ou-extreme-gaps",
        "ou-one-series",
        "ou-oscillating",
        "ou-real-rates",
    ];

    public static TheoryData<string> Cases => [.. Names];

    public static MatrixTheoryData<string, string> CasesOnBackends =>
        new(Names, TestBackends.All.Select(row => row.Data));

    [Theory]
    [MemberData(nameof(CasesOnBackends))]
    public void Library_MatchesTheReference(string name, string backendName)
    {
        Backend backend = TestBackends.Get(backendName);
        CancellationToken token = TestContext.Current.CancellationToken;
        var model = ModelFile.Load<FactorOuModel>(Paths.Reference($"{name}/model.json"));
        TimeSeries data = PlainCsv.Load(Paths.Reference($"{name}/data.csv")).Series();
        JsonNode expected = Expected(name);
        double tolerance = (double)expected["tolerance"]!;

        Close.To((double)expected["logLikelihood"]!, model.LogLikelihood(data, backend, null, token), tolerance);
        Estimates smoothed = model.Smooth(data, backend, null, token);
        Close.To(Flat(expected["mean"]!), smoothed.Means.Span, tolerance, "mean");
        Close.To(Flat(expected["variance"]!), smoothed.Variances.Span, tolerance, "variance");
        Assert.Same(backend, smoothed.Backend);

        FactorOuGradient gradient = model.Gradient(data, backend, null, token);
        Close.To((double)expected["logLikelihood"]!, gradient.LogLikelihood, tolerance);
        if (expected["gradient"] is { } slopes)
        {
            tolerance = (double)expected["gradientTolerance"]!;
            Close.To(Flat(slopes["theta"]!), gradient.Theta.ToRowMajorArray(), tolerance, "theta");
            Close.To(Flat(slopes["loadings"]!), gradient.Loadings.ToRowMajorArray(), tolerance, "loadings");
            Close.To(Flat(slopes["mean"]!), gradient.Mean.ToArray(), tolerance, "mean");
            Close.To(Flat(slopes["noiseVariance"]!), gradient.NoiseVariance.ToArray(), tolerance, "noiseVariance");
        }
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void CommandLine_MatchesTheReference(string name)
    {
        string model = Paths.Reference($"{name}/model.json"),
            data = Paths.Reference($"{name}/data.csv");
        JsonNode expected = Expected(name);
        double tolerance = (double)expected["tolerance"]!;
        double[] First(string field) => [.. expected[field]!.AsArray().Select(row => (double)row![0]!)];

        JsonNode score = Nkalman.Run("score", model, data, "--json").Succeeds().Json;
        Close.To((double)expected["logLikelihood"]!, (double)score["logLikelihood"]!, tolerance);
        Nkalman smooth = Nkalman.Run("smooth", model, data).Succeeds();
        Close.To(First("mean"), smooth.Column("y1"), tolerance);
        Close.To(First("variance"), Array.ConvertAll(smooth.Column("y1_sd"), sd => sd * sd), tolerance);
    }

    private static JsonNode Expected(string name) =>
        JsonNode.Parse(File.ReadAllText(Paths.Reference($"{name}/expected.json")))!;

    private static double[] Flat(JsonNode node) =>
        node is JsonArray items ? [.. items.SelectMany(item => Flat(item!))] : [(double)node];
}
