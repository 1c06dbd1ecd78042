using NativeKalman.StateSpace;
using NativeKalman.Tests.LinearAlgebra;
using static NativeKalman.Tests.Linear.Models;

namespace NativeKalman.Tests.Linear;

/// <summary>
/// The expected figures are those of statsmodels 0.13.5, polished by Nelder-Mead, on samples/us-economy.csv.
/// </summary>
public class LinearFitTests
{
    public static TheoryData<string> Backends => TestBackends.Both;

    [Theory, MemberData(nameof(Backends))]
    public void LocalLevel_MatchesStatsmodels_InAnyUnits(string backend)
    {
        foreach (double unit in (double[])[1, 1e-7, 1e9])
        {
            TimeSeries data = Series([.. Economy("inflation").Values.ToArray().Select(y => unit * (y + 1e4))]);
            LinearFit fit = (Part.Level() + Part.Noise()).ToModel().Fit(data, On(backend));

            // The value that the diffuse start takes up has no unit.
            Matches(
                fit,
                -455.528110997 - ((data.ObservedCount - 1) * Math.Log(unit)),
                [0.753114, 3.369006],
                [0.24462, 0.45625],
                unit * unit
            );
        }
    }

    [Theory, MemberData(nameof(Backends))]
    public void TrendAndSeason_MatchStatsmodels_AndNameTheirBoundary(string backend)
    {
        // The standard errors are those with the two variances on the boundary held at zero.
        LinearFit fit = (Part.Trend() + Part.Seasonal(4) + Part.Noise())
            .ToModel()
            .Fit(Economy("unemployment"), On(backend));
        Matches(fit, -45.959209119, [0.011137, 0.060279, 0, 0], [0.00792, 0.01474, double.NaN, double.NaN]);
        Assert.Equal(
            ["seasonal", "noise"],
            fit.Parameters.Where(parameter => parameter.OnBoundary).Select(parameter => parameter.Name)
        );
        Assert.Contains("seasonal, noise", Assert.Single(fit.Summary.Warnings), StringComparison.Ordinal);
    }

    [Theory, MemberData(nameof(Backends))]
    public void RegressionWithArmaErrors_MatchesStatsmodels(string backend)
    {
        var data = new LinearData(Economy("interest"), Series([.. Economy("unemployment").Values.Span, 9.5, 9]));
        LinearFit fit = (Part.Autoregression([0.2, 0.2], 1, [0.1]) + Part.Regression("unemployment") + Part.Mean())
            .ToModel()
            .Fit(data, On(backend));
        Assert.Equal(
            ["ar1", "ar2", "ma1", "innovation", "unemployment", "mean"],
            fit.Parameters.Select(parameter => parameter.Name)
        );
        Matches(
            fit,
            -239.116658347,
            [0.286299, 0.655641, 0.827262, 0.608531, -0.931322, 10.329963],
            [0.10739, 0.10638, 0.07665, 0.06042, 0.17292, 1.86556]
        );
        Estimates forecast = fit.Model.Forecast(data, 2);
        Close.To([0.24966333, 0.76294554, 1.16752709], [.. forecast.Means.Span, forecast.StandardDeviation(1)], 1e-3);
    }

    [Theory, MemberData(nameof(Backends))]
    public void VectorAutoregression_MatchesStatsmodels(string backend)
    {
        var start = new LinearModel(
            new()
            {
                Transition = ModelMatrix.Diagonal(0, 0),
                ProcessCovariance = ModelMatrix.Diagonal(1, 1),
                StateIntercept = new double[2],
                Loadings = ModelMatrix.Diagonal(1, 1),
                NoiseVariance = new double[2],
                Initial = InitialState.Stationary,
                Free = ["stateIntercept", "transition", "processCovariance"],
            }
        );
        TimeSeries data = Economy("inflation", "interest");
        LinearFit fit = start.Fit(data.Slice(1, data.RowCount - 1), On(backend));
        Assert.Equal(-704.081225485, fit.Summary.LogLikelihood, 1e-5);
        Close.To([0.275734, 0.0771], [fit["transition[0][1]"].Value, fit["transition[0][1]"].StandardError], 1e-3);
        Close.To(
            [2.402562 * 2.402562, 2 * 2.402562 * 0.11947],
            [fit["processCovariance[0][0]"].Value, fit["processCovariance[0][0]"].StandardError],
            1e-3
        );
        Close.To(2.402562 * 0.340415, fit.Model.Definition.ProcessCovariance[0, 1], 1e-3);
    }

    [Fact]
    public void HarmonicsAndACoefficientState_MatchStatsmodels()
    {
        LinearModel model = (
            Part.Level(0.5) + Part.Harmonics(10.5, 2, 0.03) + Part.DriftingRegression("u", 0) + Part.Noise(2)
        ).ToModel();
        Close.To(
            -462.564285061316,
            model.LogLikelihood(new LinearData(Economy("inflation"), Economy("unemployment"))),
            1e-9
        );
    }

    [Fact]
    public void AllHarmonics_SpanTheSeason()
    {
        Estimates Smooth(Part season) => (Part.Level() + season + Part.Noise()).ToModel().Smooth(Economy("growth"));
        Close.To(Smooth(Part.Seasonal(6, 0)).Means.Span, Smooth(Part.Harmonics(6, 3, 0)).Means.Span, 1e-9);
    }

    [Theory, MemberData(nameof(Backends))]
    public void ATransitionInBlocks_GivesWhatADenseOneDoes(string backend)
    {
        // With the level first, the pairs of states straddle any blocks of one size.
        LinearModel blocks = (Part.Harmonics(22.5, 10) + Part.Level() + Part.Noise()).ToModel();
        LinearModel dense = (Part.Level() + Part.Harmonics(22.5, 10) + Part.Noise()).ToModel();
        Assert.True(blocks.TransitionBlock == 2 && dense.TransitionBlock > 10);
        TimeSeries data = dense.Simulate(Timeline.Regular(300), 2);
        Close.To(
            dense.Smooth(data, TestBackends.Get(backend)).Variances.Span,
            blocks.Smooth(data, TestBackends.Get(backend)).Variances.Span,
            1e-7
        );
        Assert.Equal(
            dense.Fit(data, On(backend)).Summary.LogLikelihood,
            blocks.Fit(data, On(backend)).Summary.LogLikelihood,
            1e-5
        );
    }

    [Fact]
    public void ADistantMean_IsNotTakenForAUnitRoot()
    {
        LinearModel start = (Part.Autoregression([0.1]) + Part.Mean()).ToModel();
        LinearFit near = start.Fit(Economy("growth")),
            far = start.Fit(Series([.. Economy("growth").Values.ToArray().Select(y => y + 1e7)]));
        Assert.Equal(near.Summary.LogLikelihood, far.Summary.LogLikelihood, 1e-5);
        Assert.Equal(near["mean"].Value + 1e7, far["mean"].Value, 1e-3);
    }

    [Fact]
    public void NearAUnitRoot_AnInterceptIsFittedAsEasilyAsAMean()
    {
        // Sums of rates are trending series, as prices and output are.
        double[] sums = Economy("inflation", "growth").Slice(1, 60).Values.ToArray();
        for (int k = 2; k < sums.Length; k++)
        {
            sums[k] += sums[k - 2];
        }

        LinearDefinition start = Stable(2, 2) with
        {
            Transition = ModelMatrix.Diagonal(0, 0),
            Loadings = ModelMatrix.Diagonal(1, 1),
            NoiseVariance = new double[2],
            Mean = new double[2],
            StateIntercept = new double[2],
        };
        FitSummary Fit(string level) =>
            (start with { Free = ["transition", "processCovariance", level] })
                .Model()
                .Fit(new TimeSeries(sums, 2))
                .Summary;
        (FitSummary mean, FitSummary intercept) = (Fit("mean"), Fit("stateIntercept"));
        Assert.Equal(mean.LogLikelihood, intercept.LogLikelihood, 1e-4);
        Assert.True(intercept.Converged && intercept.Iterations < 2 * mean.Iterations);
    }

    [Theory, InlineData(false), InlineData(true)]
    public void AParameterMap_FindsTheSameMaximum(bool withPullBack)
    {
        var map = new ParameterMap
        {
            Start = [0, 0],
            Names = ["log level", "log noise"],
            Build = p =>
                Level with
                {
                    ProcessCovariance = Math.Exp(p[0]),
                    NoiseVariance = Math.Exp(p[1]),
                    Initial = InitialState.Diffuse,
                },
            PullBack = withPullBack
                ? (p, by) => [Math.Exp(p[0]) * by.ProcessCovariance[0], Math.Exp(p[1]) * by.NoiseVariance[0]]
                : null,
        };
        Matches(
            map.Fit(Economy("inflation")),
            -455.528110997,
            [Math.Log(0.753114), Math.Log(3.369006)],
            [0.24462 / 0.753114, 0.45625 / 3.369006]
        );
    }

    [Fact]
    public void FreeEntries_HaveTheGradientOfTheirDifferences()
    {
        LinearDefinition definition = Stable(3, 3) with
        {
            NoiseVariance = ModelMatrix.Empty,
            NoiseCovariance = new double[,]
            {
                { 2, 0.3, 0 },
                { 0.3, 1, 0 },
                { 0, 0, 2 },
            },
            Mean = new double[] { 1, 1, 0 },
            StateIntercept = new double[3],
            Initial = InitialState.Known(new double[3], Matrices.Covariance(3, 9)),
            Free =
            [
                "processCovariance",
                "transition[1]",
                "stateIntercept[1]",
                "loadings[*][2]",
                "loadings[0]",
                "shared: mean[0] = mean[1]",
                "noiseCovariance[0][1]",
                "noiseCovariance[0][0] = noiseCovariance[2][2]",
                "initial.mean",
                "diag(initial.covariance)",
            ],
        };
        LinearModel model = definition.Model();
        var likelihood = new FitLikelihood(
            model,
            [model.Simulate(Timeline.Regular(20)), model.Simulate(Timeline.Regular(7), 1)],
            null,
            default
        );
        FitCoordinates coordinates = new WarmStart(new EntryParameters(likelihood), likelihood).Run();
        double[] start = Array.ConvertAll(coordinates.Start, x => x + 0.01),
            gradient = new double[start.Length];
        Assert.Equal(6 + 3 + 1 + 5 + 1 + 1 + 1 + 3 + 3, start.Length);
        Close.To(coordinates.Model(start).LogLikelihood(likelihood.Data), coordinates.Evaluate(start, gradient), 1e-12);
        double Slope(int i) =>
            Matrices.Derivative(step => coordinates.Value([.. start.Select((x, k) => k == i ? x + step : x)]));
        Close.To([.. start.Select((_, i) => Slope(i))], gradient, 1e-7);
    }

    [Theory, MemberData(nameof(Backends))]
    public void OnASparseModel_TheFreeEntriesAloneHaveTheGradientOfTheirDifferences(string backend)
    {
        static LinearDefinition Seasonal(double[] p) =>
            (
                Part.Trend(p[0], 0.01)
                + Part.Seasonal(7, p[1])
                + Part.Autoregression(
                    [p[2], .. new double[22], p[3], -p[2] * p[3]],
                    p[4],
                    [p[5], .. new double[22], 0.3]
                )
                + Part.Noise()
            )
                .ToModel()
                .Definition;
        double[] values = [0.3, 0.2, 0.5, 0.4, 1.5, -0.2];
        LinearModel model = (
            Seasonal(values) with
            {
                Free = ["transition[8][31]", "loadings[0][32]", "processCovariance[2][2]"],
            }
        ).Model();
        var likelihood = new FitLikelihood(model, [model.Simulate(Timeline.Regular(90))], On(backend), default);
        (IParameters Parameters, double[] At)[] cases =
        [
            (new EntryParameters(likelihood), [0.4, 0.3, 0.2]),
            (new MappedParameters(new() { Start = values, Build = Seasonal }), values),
        ];
        Assert.All(cases, each =>
        {
            double[] gradient = new double[each.At.Length];
            each.Parameters.Evaluate(likelihood, each.At, each.Parameters.Sizes(each.At), gradient);
            double Slope(int i) =>
                Matrices.Derivative(step =>
                    likelihood.TryValue(() =>
                        each.Parameters.Definition([.. each.At.Select((x, k) => k == i ? x + step : x)])
                    )
                );
            Close.To([.. gradient.Select((_, i) => Slope(i))], gradient, 1e-6);
        });
    }

    [Fact]
    public void AnSde_IsRecoveredFromSeveralUnevenSequences()
    {
        var random = new Random(3);
        LinearData[] sequences =
        [
            .. Enumerable
                .Range(0, 6)
                .Select(seed =>
                    Ou.Model()
                        .Simulate(
                            new Timeline([.. Enumerable.Range(0, 300).Select(_ => 300 * random.NextDouble()).Order()]),
                            seed
                        )
                ),
        ];
        LinearModel start = (
            Ou with
            {
                Drift = -3,
                Diffusion = 0.1,
                Free = ["drift", "diffusion", "noiseVariance"],
            }
        ).Model();
        LinearFit fit = start.Fit(sequences, new() { Restarts = 3, Threads = 2 });
        Assert.All(fit.Parameters.Zip([-0.5, 1, 0.25]), pair =>
            Assert.InRange((pair.First.Value - pair.Second) / pair.First.StandardError, -3.5, 3.5)
        );
        Assert.Equal(fit.Parameters, start.Fit(sequences, new() { Restarts = 3, Threads = 1 }).Parameters);
    }

    [Fact]
    public void AMaximumBehindABoundary_IsFoundByDefault()
    {
        // From a positive coefficient the search tends to give up on the autoregression, which is then flat.
        LinearModel truth = (Part.Autoregression([-0.7]) + Part.Noise(0.2)).ToModel(),
            start = (Part.Autoregression([0.5]) + Part.Noise()).ToModel();
        TimeSeries[] sets = [.. Enumerable.Range(0, 6).Select(seed => truth.Simulate(Timeline.Regular(150), seed))];
        Assert.All(sets, data => Assert.True(start.Fit(data).Summary.LogLikelihood > truth.LogLikelihood(data)));
    }

    [Fact]
    public void LoadingsOfOne_SuitDataInAnyUnits()
    {
        LinearModel start = (
            Stable(1, 3) with
            {
                Loadings = new double[] { 1, 1, 1 },
                Free = ["transition", "loadings", "noiseVariance"],
            }
        ).Model();
        TimeSeries data = (Stable(1, 3, seed: 5) with { Transition = 0.8 }).Model().Simulate(Timeline.Regular(200));
        double Maximum(double unit) =>
            (600 * Math.Log(unit))
            + start
                .Fit(new TimeSeries([.. data.Values.ToArray().Select(y => y * unit)], 3), new() { Restarts = 1 })
                .Summary.LogLikelihood;
        Assert.All([1e-6, 1e6], unit => Assert.Equal(Maximum(1), Maximum(unit), 1e-5));
    }

    [Fact]
    public void AVarianceThatStartsAtZero_CanLeaveIt() =>
        Matches(
            (
                Level with
                {
                    ProcessCovariance = 0,
                    Initial = InitialState.Diffuse,
                    Free = ["processCovariance", "noiseVariance"],
                }
            )
                .Model()
                .Fit(Economy("inflation")),
            -455.528110997,
            [0.753114, 3.369006],
            [0.24462, 0.45625]
        );

    private static LinearFitOptions On(string backend) => new() { Backend = TestBackends.Get(backend) };

    private static void Matches(LinearFit fit, double logLikelihood, double[] values, double[] errors, double unit = 1)
    {
        Assert.Equal(StopReason.Converged, fit.Summary.StopReason);
        Assert.Equal(logLikelihood, fit.Summary.LogLikelihood, 1e-5);
        Close.To(values, [.. fit.Parameters.Select(parameter => parameter.Value / unit)], 1e-3);
        Assert.All(errors.Zip(fit.Parameters), pair =>
            Close.To(pair.First, pair.Second.StandardError / unit, 3e-3, pair.Second.Name)
        );
    }
}
