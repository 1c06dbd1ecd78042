using NativeKalman.Optimization;
using NativeKalman.StateSpace;
using static NativeKalman.Tests.Linear.Models;

namespace NativeKalman.Tests.Linear;

public class ParameterMapTests
{
    private static readonly ParameterMap Arma = new()
    {
        Start = [0, 0, 1.5, 1, 0],
        Names = ["ar1", "ar2", "ma1", "innovation", "mean"],
        Build = p => (Part.Autoregression(p.AsSpan(0, 2), p[3], [p[2]]) + Part.Mean(p[4])).ToModel().Definition,
        Transforms =
        [
            ParameterTransform.Stationary(2),
            ParameterTransform.Invertible(1),
            ParameterTransform.Positive(),
            ParameterTransform.None(),
        ],
    };

    [Fact]
    public void Transforms_LeaveEstimatesAndErrorsInTheParametersTerms()
    {
        TimeSeries data = Economy("interest");
        LinearFit plain = (Arma with { Start = [0.2, 0.2, 0.1, 1, 0], Transforms = null }).Fit(data);
        ParameterMap pulled = Arma with
        {
            PullBack = (_, by) =>
                [by.Transition[0, 0], by.Transition[0, 1], by.Loadings[0, 1], by.ProcessCovariance[0, 0], by.Mean[0]],
        };
        Assert.All([Arma.Fit(data), pulled.Fit(data)], fit => Assert.All(plain.Parameters, expected =>
            {
                ParameterEstimate actual = fit[expected.Name];
                Close.To(
                    [expected.Value, expected.StandardError],
                    [actual.Value, actual.StandardError],
                    2e-3,
                    expected.Name
                );
            }));
    }

    [Fact]
    public void AModelThatBuildRefuses_IsARejectedStep()
    {
        int refused = 0;
        var map = new ParameterMap
        {
            Start = [0.9, 1],
            Build = p =>
            {
                refused += p[0] >= 1 || p[1] < 0 ? 1 : 0;
                return Part.Autoregression([p[0]], p[1]).ToModel().Definition;
            },
        };
        TimeSeries data = Economy("unemployment");
        LinearFit fit = map.Fit(data, new() { Threads = 1 });
        Assert.True(refused > 0 && fit.Summary.Converged);
        Assert.Equal(
            Part.Autoregression([0]).ToModel().Fit(data).Summary.LogLikelihood,
            fit.Summary.LogLikelihood,
            1e-5
        );

        // At the start it is an error, and so is anything that is not about the model.
        Refused("variance of innovation", () => (map with { Start = [0.5, -1] }).Fit(data));
        Refused<InvalidOperationException>("mine", () =>
            (map with { Build = p => p[0] == 0.9 ? map.Build(p) : throw new InvalidOperationException("mine") }).Fit(
                data
            )
        );
    }

    [Theory]
    [InlineData(0.5, 2, 2)]
    [InlineData(double.NegativeInfinity, 2, 2)]
    [InlineData(3, double.PositiveInfinity, 3)]
    [InlineData(0, 4, 2.5)]
    public void ABoundedMean_EndsAtTheSampleMeanOrTheNearestBound(double lower, double upper, double expected)
    {
        LinearFit fit = new ParameterMap
        {
            Start = [lower < 1 ? 1 : 5, 1],
            Transforms = [ParameterTransform.Bounded(lower, upper), ParameterTransform.Positive()],
            Build = p => (Part.Mean(p[0]) + Part.Noise(p[1])).ToModel().Definition,
        }.Fit(Series(1, 2, 3, 4));
        bool bound = expected != 2.5;
        Close.To([expected, 1.25 + Math.Pow(2.5 - expected, 2)], [fit["p1"].Value, fit["p2"].Value], 1e-3);
        Close.To(bound ? double.NaN : 0.559017, fit["p1"].StandardError, 1e-3);
        Assert.Equal(bound, fit["p1"].OnBoundary);
        Assert.Equal(
            bound ? [("on-boundary", "p1")] : [],
            fit.Summary.CodedWarnings.Select(each => (each.Code, each.Subject!))
        );
    }

    [Fact]
    public void AMovingAverageOfDifferencedNoise_EndsOnItsBoundary()
    {
        double[] noise = Part.Noise().ToModel().Simulate(Timeline.Regular(60), seed: 1).Values.ToArray();
        LinearFit fit = Part.Autoregression([], 1, [0])
            .ToModel()
            .Fit(Series([.. noise.Skip(1).Zip(noise, (a, b) => a - b)]));

        // At a unit root the likelihood is that of the noise about its mean.
        double mean = noise.Average();
        Close.To([-1, noise.Sum(e => (e - mean) * (e - mean)) / 59], [fit["ma1"].Value, fit["innovation"].Value], 1e-3);
        Assert.True(fit["ma1"].OnBoundary && fit["innovation"].StandardError > 0 && fit.Summary.Converged);
        Assert.Equal("on-boundary", Assert.Single(fit.Summary.CodedWarnings).Code);
    }

    [Fact]
    public void AMovingAverageOfAFixedShock_MayBeBeyondTheCircle()
    {
        // With the variance fixed, the invertible twin is another model.
        LinearDefinition truth = Part.Autoregression([], 1, [2]).ToModel().Definition with
        {
            Free = ["loadings[0][1]"],
        };
        Assert.InRange(truth.Model().Fit(truth.Model().Simulate(Timeline.Regular(300))).Parameters[0].Value, 1.7, 2.3);
    }

    [Fact]
    public void AMapInTheWrongUnitOfTime_LeavesItsPlateau()
    {
        TimeSeries steps = Economy("unemployment");
        LinearFit Fit(double gap) =>
            new ParameterMap
            {
                Start = [1, 1, 0],
                Transforms = [ParameterTransform.Positive(2), ParameterTransform.None()],
                Build = p => Ou with { Drift = -p[0], Diffusion = p[1], NoiseVariance = 0, Mean = p[2] },
            }.Fit(new TimeSeries([.. steps.Timeline.Times.ToArray().Select(t => t * gap)], steps.Values.Span, 1));

        // At even gaps it is a first-order autoregression.
        double expected = (Part.Autoregression([0]) + Part.Mean()).ToModel().Fit(steps).Summary.LogLikelihood;
        Assert.All([1e-9, 1e-4, 1e4, 1e9], gap => Assert.Equal(expected, Fit(gap).Summary.LogLikelihood, 1e-4));
    }

    [Fact]
    public void TransformsThatDoNotSuit_AreRefused()
    {
        TimeSeries data = Series(1, 2, 3);
        Refused("cover 2 parameters, but Start has 5", () =>
            (Arma with { Transforms = [ParameterTransform.None(2)] }).Fit(data)
        );
        Refused("null", () => (Arma with { Transforms = [null!] }).Fit(data));
        Refused("innovation starts at -1", () => (Arma with { Start = [0, 0, 0, -1, 0] }).Fit(data));
        Refused("first must be below", () => ParameterTransform.Bounded(1, double.NaN));
    }
}
