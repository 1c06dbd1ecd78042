using System.Text.Json.Nodes;
using NativeKalman.Engine;

namespace NativeKalman.Tests.Engine;

/// <summary>Holds the oracle itself to closed forms and to statsmodels.</summary>
public class DenseOracleTests
{
    [Fact]
    public void Level_HasItsClosedForm()
    {
        var oracle = new DenseOracle(Level(1, 2, 3));
        Close.To(-5.23159797065, oracle.LogLikelihood, 1e-11);
        Close.To([12 / 13.0, 23 / 13.0, 31 / 13.0], oracle.Smoothed.Mean, 1e-14);
        Close.To([5 / 13.0, 6 / 13.0, 8 / 13.0], oracle.Smoothed.Variance, 1e-14);
        Close.To([0, 2 / 13.0, 3 / 13.0], oracle.LagCovariance, 1e-14);
        Close.To([1, 1.5, 1.6], oracle.Predicted.Variance, 1e-14);
        Close.To([0.5, 1.4, 31 / 13.0], oracle.Filtered.Mean, 1e-14);
    }

    [Fact]
    public void DiffuseLevel_LeavesTheFirstPredictionOpen()
    {
        var oracle = new DenseOracle(Level(1, 2, 3) with { Diffuse = (bool[])[true] });
        Close.To([double.PositiveInfinity, 2, 5 / 3.0], oracle.Predicted.Variance, 1e-14);
        Close.To([double.NaN, 1 / Math.Sqrt(3), 4 / Math.Sqrt(24)], oracle.Residuals, 1e-14);
        Close.To([1.5, 2, 2.5], oracle.Smoothed.Mean, 1e-14);
    }

    [Fact]
    public void DiffuseTrend_MatchesStatsmodels()
    {
        double[] values = PlainCsv.Load(Paths.Reference("linear-diffuse-trend/data.csv")).Numbers("y1");
        JsonNode expected = JsonNode.Parse(File.ReadAllText(Paths.Reference("linear-diffuse-trend/expected.json")))!;
        var oracle = new DenseOracle(
            Level(values) with
            {
                States = 2,
                Block = 2,
                Transitions = (double[])[1, 0, 1, 1],
                ProcessCovariances = (double[])[0.3, 0, 0, 0.02],
                Loadings = (double[])[1, 0],
                Noise = (double[])[2],
                InitialCovariance = new double[4],
                Diffuse = (bool[])[true, true],
            }
        );
        Close.To((double)expected["logLikelihood"]!, oracle.LogLikelihood, 1e-10);
        Close.To([.. expected["mean"]!.AsArray().Select(row => (double)row![0]!)], oracle.Smoothed.SignalMean, 1e-10);
        Close.To(
            [.. expected["variance"]!.AsArray().Select(row => (double)row![0]!)],
            oracle.Smoothed.SignalVariance,
            1e-10
        );
    }

    /// <summary>
    /// The derivative by the values is -(y - E[signal]) / noise, which ties the differences to the smoother.
    /// </summary>
    [Fact]
    public void Differences_AgreeWithTheSmoothedSignal() => Assert.All(EngineCase.All(), sample =>
        {
            Reading[] readings = Array.FindAll(Reading.Of(sample.System), reading => !double.IsNaN(reading.Value));
            if (sample.Slopes.Length > 0 && readings.All(reading => reading.Noise > 0))
            {
                Slope gradValues = sample.Slopes[(int)SystemPart.Value],
                    gradNoise = sample.Slopes[(int)SystemPart.Noise];
                MomentArrays smoothed = sample.Oracle.Smoothed;
                double Pull(Reading r) => (smoothed.SignalMean[r.Index] - r.Value) / r.Noise;
                double Spread(Reading r) =>
                    ((Pull(r) * Pull(r)) + (((smoothed.SignalVariance[r.Index] / r.Noise) - 1) / r.Noise)) / 2;
                sample.Same(
                    [readings.Sum(r => Pull(r) * gradValues.Direction[r.Index])],
                    [gradValues.Value],
                    0,
                    "by the values",
                    1e-6
                );
                sample.Same(
                    [readings.Sum(r => Spread(r) * gradNoise.Direction[r.Index % sample.System.Rows])],
                    [gradNoise.Value],
                    0,
                    "by the noise",
                    1e-6
                );
            }
        });

    private static KalmanSystem Level(params double[] values)
    {
        double[] one = [1];
        return new KalmanSystem
        {
            States = 1,
            Steps = values.Length,
            Block = 1,
            Series = 1,
            Transitions = one,
            ProcessCovariances = one,
            Loadings = one,
            Noise = one,
            InitialCovariance = one,
            Values = values,
        };
    }
}
