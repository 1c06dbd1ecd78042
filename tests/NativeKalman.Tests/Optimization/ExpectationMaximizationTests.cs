using NativeKalman.Optimization;

namespace NativeKalman.Tests.Optimization;

public class ExpectationMaximizationTests
{
    [Fact]
    public void Iterate_MakesPlainSteps() =>
        Assert.Equal(
            10 * (1 - Math.Pow(0.5, 3)),
            ExpectationMaximization.Iterate(new MissingMean(0.5), [0], 3)[0],
            1e-12
        );

    [Fact]
    public void ACrawl_IsNotCalledConvergence()
    {
        // The first step gains 1e-6, with 0.05 still to be had.
        var steps = new MissingMean(1e-5);
        var options = new SearchOptions { Tolerance = 1e-5 };

        EmPath<double[]> believed = ExpectationMaximization.Maximize(
            steps,
            [0],
            Backend.Managed,
            options with
            {
                Confirm = false,
            }
        );
        EmPath<double[]> confirmed = ExpectationMaximization.Maximize(steps, [0], Backend.Managed, options);

        Assert.InRange(believed.Parameters[0], 0, 0.01);
        Assert.Equal(StopReason.Converged, confirmed.StopReason);
        Assert.Equal(10, confirmed.Parameters[0], 0.01);
        Assert.Equal(confirmed.Objective.Order(), confirmed.Objective);
    }

    /// <summary>A Gaussian mean, of which a share of the values was seen. Those average 10.</summary>
    private sealed class MissingMean(double seen) : IMonotoneEmSteps<double[]>
    {
        public double Objective { get; private set; }

        public void Expect(double[] at) => Objective = -1e-3 * (at[0] - 10) * (at[0] - 10) / 2;

        public double[] Maximize(double[] from) => [double.Lerp(from[0], 10, seen)];

        public double[] Pack(double[] at) => [.. at];

        public double[] Unpack(double[] vector, double[] shape) => vector;

        public double Rounding(double[] at) => 0;
    }
}
