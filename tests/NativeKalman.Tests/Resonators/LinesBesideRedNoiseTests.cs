using NativeKalman.Resonators;

namespace NativeKalman.Tests.Resonators;

/// <summary>An oscillation that starts broad can take in red noise, and leave the line that it was meant for.</summary>
public class LinesBesideRedNoiseTests
{
    [Theory]
    [InlineData("native", 12, 0.8, 1)]
    [InlineData("managed", 12, 0.8, 2)]
    [InlineData("native", 7, 0.6, 3)]
    [InlineData("native", 24, 0.9, 4)]
    public void TheDefaultFit_KeepsTheLine(string backend, double period, double persistence, int seed)
    {
        ResonatorFit fit = ResonatorModel.Fit(
            Draw(period, persistence, seed),
            new() { BasisSize = 4, Backend = TestBackends.Get(backend) }
        );

        Assert.True(fit.Summary.Converged);
        Assert.Equal(period, 1 / fit.Model.Components[1].Frequency, 0.005 * period);
        Assert.DoesNotContain(fit.Summary.CodedWarnings, warning => warning.Code == "no-oscillation");
    }

    [Fact]
    public void ABroadPeak_IsNoLine_AndIsRefined()
    {
        ResonatorModel truth = new(
            new BoxDomain([0], [1]),
            2,
            [new(0.1, 0.06, 0, SpatialKernel.Matern(1.5, 0.3, 1))],
            0,
            0.05
        );
        FieldSeries data = truth.SimulateSites(Timeline.Regular(3000), Fields.RandomPlaces(3, 1), seed: 2);

        Assert.False(Assert.Single(PeriodSearch.Propose(data, truth.Basis, new DataScales(data), default)).IsLine);
        ResonatorModel model = ResonatorModel
            .Fit(
                data,
                new()
                {
                    Domain = truth.Domain,
                    BasisSize = 2,
                    SlowComponent = false,
                    Restarts = 1,
                }
            )
            .Model;
        Assert.Equal(0.1, model.Components[0].Frequency, 0.002);
    }

    /// <summary>A travelling wave, two autoregressive factors of unit variance, and noise.</summary>
    internal static FieldSeries Draw(double period, double persistence, int seed, int steps = 300)
    {
        Random random = RandomSource.Create(seed);
        Locations sites = Fields.RandomPlaces(8, 1, seed);
        double Next(double x) =>
            (persistence * x) + (Math.Sqrt(1 - (persistence * persistence)) * random.NextGaussian());
        (double level, double tilt) = (0, 0);
        List<double> values = [];
        for (int t = 0; t < steps; t++)
        {
            (level, tilt) = (Next(level), Next(tilt));
            for (int i = 0; i < sites.Count; i++)
            {
                double x = sites[i][0];
                values.Add(
                    10
                        + (2 * Math.Sin((Math.Tau * t / period) + (2 * x)))
                        + level
                        + (1.5 * (x - 0.5) * tilt)
                        + (0.2 * random.NextGaussian())
                );
            }
        }

        return new FieldSeries(new TimeSeries([.. values], sites.Count), sites);
    }
}
