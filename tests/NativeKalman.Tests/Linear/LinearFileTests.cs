using System.Text;
using NativeKalman.Persistence;
using NativeKalman.StateSpace;
using static NativeKalman.Tests.Linear.Models;

namespace NativeKalman.Tests.Linear;

public class LinearFileTests
{
    /// <summary>From statsmodels 0.13.5.</summary>
    private const double FixtureLikelihood = -11.453013812275955;

    private const string Head = """
        {"format": "nativekalman", "version": 1, "kind": "linear", "series": ["y"], "transition": [[1, 0], [0, 0.5]],
         "processCovariance": [[1, 0], [0, 3]], "loadings": [[1, 1]], "noiseVariance": [1],
        """;

    private static readonly double[] Values = [1.5, -0.3, 2.1, double.NaN, 2.9, 0.8, 4.2, 1.1];
    private static readonly double[] Prices = [0.5, -1, 2, 0.25];

    public static TheoryData<string> Backends => TestBackends.All;

    [Theory, MemberData(nameof(Backends))]
    public void AModelSavedByVersionOne_GivesTheSameResults(string backend)
    {
        var model = ModelFile.Load<LinearModel>(Fixture("linear.json"));
        Assert.Equal(File.ReadAllText(Fixture("linear.json")), ModelFile.ToJson(model));
        Close.To(
            FixtureLikelihood,
            model.LogLikelihood(new LinearData(new TimeSeries(Values, 2), Series(Prices)), TestBackends.Get(backend)),
            1e-10
        );
    }

    [Theory, MemberData(nameof(Backends))]
    public void AStreamSavedByVersionOne_GoesOn(string backend)
    {
        StreamingFilter level = StreamFile.Load(Fixture("linear-stream.json"), TestBackends.Get(backend));
        Close.To([-1.88900194803, -5.23159797065], [level.Update([3]), level.LogLikelihood], 1e-11);

        // This one was saved as a factor, while its slope was still diffuse.
        StreamingFilter filter = StreamFile.Load(Fixture("linear-stream-diffuse.json"), TestBackends.Get(backend));
        Assert.Equal(double.PositiveInfinity, filter.Covariance[5]);
        for (int row = 1; row < Prices.Length; row++)
        {
            filter.Update(Values.AsSpan(2 * row, 2), regressors: [Prices[row]]);
        }

        Close.To(FixtureLikelihood, filter.LogLikelihood, 1e-10);
    }

    [Fact]
    public void DamagedFiles_AreRefusedInOneLine()
    {
        JsonMutations.Check(File.ReadAllText(Fixture("linear.json")), json => ModelFile.Parse(json), 600);
        foreach (string name in (string[])["linear-stream-diffuse.json", "linear-stream.json"])
        {
            JsonMutations.Check(
                File.ReadAllText(Fixture(name)),
                json => StreamFile.Load(new MemoryStream(Encoding.UTF8.GetBytes(json))),
                600
            );
        }
    }

    [Theory]
    [InlineData("""{"mean": [0, 0], "covariance": [[7, 0], [0, 4]], "diffuse": [true, false]}""")]
    [InlineData("""{"diffuse": [1, 0], "stationary": [0, 1]}""")]
    public void AMixedStart_IsRead(string initial) =>
        Close.To(
            (Part.Level() + Part.Autoregression([0.5], 3) + Part.Noise()).ToModel().LogLikelihood(Series(1, 4, 2)),
            ModelFile.Parse<LinearModel>($"{Head} \"initial\": {initial}}}").LogLikelihood(Series(1, 4, 2)),
            1e-13
        );

    [Theory]
    [InlineData("\"initial\": \"stationary\"", "no stationary start")]
    [InlineData("\"initial\": \"difuse\"", "did you mean \"diffuse\"")]
    [InlineData("\"initial\": {\"mean\": [0, 0]}", "initial.covariance is missing")]
    [InlineData("\"initial\": {\"diffuse\": [true]}", "initial has 1 entries; it must have 2")]
    [InlineData("\"initial\": \"diffuse\", \"stateIntercep\": [0, 0]", "did you mean stateIntercept")]
    [InlineData("\"initial\": \"diffuse\", \"mean\": {\"steps\": [[1], [1, 2]]}", "mean.steps")]
    public void AMistake_NamesItsField(string rest, string words) =>
        Refused<InvalidDataException>(words, () => ModelFile.Parse($"{Head} {rest}}}"));

    private static string Fixture(string name) => Path.Combine(Paths.Root, "tests", "fixtures", "v1", name);
}
