using System.Text.Json.Nodes;
using NativeKalman.Persistence;
using NativeKalman.StateSpace;
using static NativeKalman.Tests.Linear.Models;

namespace NativeKalman.Tests.Linear;

/// <summary>Fits that once ended at a wrong answer. The right ones are those of least squares, R and Stata.</summary>
public class LinearFaultTests
{
    public static TheoryData<string> Backends => TestBackends.Both;

    [Theory, MemberData(nameof(Backends))]
    public void TheCommand_ReachesEachMaximum(string backend)
    {
        (string Name, double LogLikelihood, string Parameter, double Value)[] cases =
        [
            ("track", -330.604, "diffusion[1][1]", 7.15e13),
            ("unix-time", -137.935, "noiseVariance[0]", 0.924),
            ("lynx", -37.113, "ma1", 0.9075),
            ("lynx", -37.113, "innovation", 0.1106),
            ("persistent", -246.024, "transition[0][0]", 0.979),
            ("wpi", -379.860, "ma3", 0.8955),
        ];
        Assert.All(cases, each =>
        {
            JsonNode fit = Run(each.Name, backend);
            JsonArray estimates = fit["estimates"]!.AsArray();
            Assert.Equal(each.LogLikelihood, (double)fit["logLikelihood"]!, 1e-3);
            Close.To(
                each.Value,
                (double)estimates.Single(one => (string?)one!["name"] == each.Parameter)!["estimate"]!,
                1e-3
            );
            Assert.All(estimates, one => Assert.True((double?)one!["standardError"] > 0));
            Assert.Empty(fit["warnings"]!.AsArray());
        });

        JsonNode constant = Run("constant", backend);
        Assert.Equal(-105.313, (double)constant["logLikelihood"]!, 1e-3);
        Assert.Equal(
            [true, true, false],
            constant["estimates"]!.AsArray().Select(one => one!["standardError"] is not null)
        );
    }

    [Theory]
    [InlineData("persistent", -246.024)]
    [InlineData("wpi", -379.860)]
    public void TheFirstSearch_IsEnough(string name, double logLikelihood)
    {
        var start = (LinearModel)ModelFile.Load(Fault($"{name}.json"));
        LinearFit fit = start.Fit(PlainCsv.Load(Fault($"{name}.csv")).Series("y"), new() { Restarts = 1 });
        Assert.Equal(logLikelihood, fit.Summary.LogLikelihood, 1e-3);
    }

    [Theory, MemberData(nameof(Backends))]
    public void AnyStartThatHasALikelihood_CanBeFitted(string backend)
    {
        const double Near = 0.999999996;
        LinearDefinition pair = Stable(2, 2) with
        {
            Loadings = ModelMatrix.Diagonal(1, 1),
            NoiseVariance = new double[2],
            Mean = new double[2],
            Free = ["transition", "processCovariance", "mean"],
        };
        LinearDefinition[] Starts(double root) =>
            [
                (Part.Autoregression([root]) + Part.Mean()).ToModel().Definition,
                (Part.Autoregression([-root, 0]) + Part.Mean()).ToModel().Definition,
                (Part.Autoregression([root + 0.5, -0.5 * root], 1, [2 * root]) + Part.Mean()).ToModel().Definition,
                pair with
                {
                    Transition = new double[,]
                    {
                        { root, 0 },
                        { 0, root },
                    },
                },
                pair with
                {
                    Transition = new double[,]
                    {
                        { root, 1 },
                        { 0, 0.5 },
                    },
                },
                Ou with
                {
                    Drift = root - 1,
                    Mean = 0,
                    Free = ["drift", "diffusion", "mean"],
                },
            ];
        var options = new LinearFitOptions { Backend = TestBackends.Get(backend), StandardErrors = false };
        double Maximum(LinearDefinition start)
        {
            LinearModel model = start.Model();
            TimeSeries data = model.SeriesCount == 1 ? Economy("interest") : Economy("interest", "inflation");
            Assert.True(double.IsFinite(model.LogLikelihood(data, options.Backend)));
            FitSummary summary = model.Fit(data.Slice(1, 80), options).Summary;
            Assert.True(summary.Converged);
            return summary.LogLikelihood;
        }

        Assert.All(Starts(0.4).Zip(Starts(Near)), starts =>
            Assert.Equal(Maximum(starts.First), Maximum(starts.Second), 1e-3)
        );

        // A transition that is fixed so near 1 is a random walk, but for the term of the first value.
        LinearModel walk = (Level with { Transition = Near, Initial = InitialState.Stationary }).Model();
        LinearFit fit = walk.Fit(Economy("inflation"), options);
        Close.To([0.753114, 3.369006], [.. fit.Parameters.Select(parameter => parameter.Value)], 2e-2);
    }

    [Fact]
    public void AVarianceAtZero_CostsOneMoreSearch_WhichFindsASmoothTrend()
    {
        // R's StructTS puts all the variance into the slope. From the usual start the level takes it, and ends 10
        // lower.
        TimeSeries lynx = PlainCsv.Load(Fault("lynx.csv")).Series("y");
        LinearModel start = (Part.Trend() + Part.Noise()).ToModel();
        var likelihood = new FitLikelihood(start, [lynx], null, default);
        var search = new FitSearch(new WarmStart(new EntryParameters(likelihood), likelihood).Run(), likelihood, null);
        double maximum = search.Run().Search.Value;
        Assert.Equal(2, search.Count);

        // With the slope alone, the second differences are white noise.
        double[] y = lynx.Values.ToArray();
        double variance = Enumerable.Range(2, y.Length - 2).Average(t => Math.Pow(y[t] - (2 * y[t - 1]) + y[t - 2], 2));
        Assert.Equal(Part.Trend(0, variance).ToModel().LogLikelihood(lynx), maximum, 1e-4);
    }

    [Fact]
    public void AnArmaModel_IsSearchedFromPeaksAcrossTheSpectrum()
    {
        // R's arima stops at 2.14 below this, and so does a single search.
        TimeSeries lynx = PlainCsv.Load(Fault("lynx.csv")).Series("y");
        LinearModel start = (Part.Autoregression([0, 0, 0], 1, [0, 0]) + Part.Mean()).ToModel();
        Assert.Equal(12.50384, start.Fit(lynx).Summary.LogLikelihood, 1e-3);
    }

    private static string Fault(string file) => Path.Combine(Paths.Root, "tests", "fixtures", "faults", "fits", file);

    private static JsonNode Run(string name, string backend) =>
        Nkalman
            .Run([
                "fit",
                "linear",
                Fault($"{name}.csv"),
                "--start",
                Fault($"{name}.json"),
                "--json",
                .. backend == "managed" ? (string[])["--backend", backend] : [],
            ])
            .Succeeds()
            .Json;
}
