using NativeKalman.Optimization;

namespace NativeKalman.Tests.Optimization;

public class QuasiNewtonTests
{
    [Theory]
    [InlineData(2, 800)]
    [InlineData(30, 800)]
    [InlineData(30, 0)]
    public void Maximize_FindsTheTopOfRosenbrocksValley(int size, int denseLimit)
    {
        double[] start = [.. Enumerable.Range(0, size).Select(i => i % 2 == 0 ? -1.2 : 1)];
        SearchResult result = QuasiNewton.Maximize(
            Rosenbrock,
            start,
            new() { DenseLimit = denseLimit, Tolerance = 1e-10 }
        );
        Assert.Equal(StopReason.Converged, result.StopReason);
        Assert.All(result.Point, x => Assert.Equal(1, x, 1e-4));
    }

    [Theory]
    [InlineData(800)]
    [InlineData(0)]
    public void Maximize_IsNotFooledByADirectionItHasNotExplored(int denseLimit)
    {
        static double Ridge(ReadOnlySpan<double> x, Span<double> g)
        {
            g[0] = -1e8 * x[0];
            g[1] = -1e-2 * (x[1] - 10);
            return ((g[0] * x[0]) + (g[1] * (x[1] - 10))) / 2;
        }

        Assert.Equal(0, QuasiNewton.Maximize(Ridge, [1, 0], new() { DenseLimit = denseLimit }).Value, 1e-5);
    }

    [Theory]
    [InlineData(1e-14)]
    [InlineData(1e14)]
    public void Maximize_LooksBeyondAPlateau(double peak)
    {
        // A hill at x = peak, on which y has a maximum of its own. From x = 1 it has neither slope nor curvature.
        double Hill(ReadOnlySpan<double> x, Span<double> g)
        {
            double distance = Math.Log(Math.Abs(x[0]) / peak),
                height = 50 * Math.Exp(-distance * distance / 8);
            (g[0], g[1]) = (-height * distance / (4 * x[0]), 2 * (3 - x[1]));
            return height - Math.Pow(x[1] - 3, 2);
        }

        Assert.All([0.0, 3], y => Assert.Equal(50, QuasiNewton.Maximize(Hill, [1, y]).Value, 1e-5));
    }

    [Fact]
    public void Maximize_LeavesASaddle()
    {
        static double Saddle(ReadOnlySpan<double> x, Span<double> g)
        {
            g[0] = -2 * x[0];
            g[1] = 4 * x[1] * (1 - (x[1] * x[1]));
            return -(x[0] * x[0]) - Math.Pow((x[1] * x[1]) - 1, 2);
        }

        Assert.Equal(0, QuasiNewton.Maximize(Saddle, [1, 0]).Value, 1e-5);
    }

    [Fact]
    public void Maximize_RejectsStepsToWhereThereIsNoValue()
    {
        static double Barrier(ReadOnlySpan<double> x, Span<double> g)
        {
            g[0] = 1000 - (1 / (1 - x[0]));
            return x[0] < 1 ? (1000 * x[0]) + Math.Log(1 - x[0]) : throw new NumericalException("A unit root.");
        }

        SearchResult result = QuasiNewton.Maximize(Barrier, [0]);
        Assert.Equal(StopReason.Converged, result.StopReason);
        Assert.Equal(0.999, result.Point[0], 1e-5);
        Assert.Throws<NumericalException>(() => QuasiNewton.Maximize(Barrier, [2]));
    }

    [Fact]
    public void Maximize_SaysWhyItStoppedShort()
    {
        static double WrongGradient(ReadOnlySpan<double> x, Span<double> g)
        {
            g[0] = 1 - (2 * x[0]);
            return -x[0] * x[0];
        }

        Assert.Equal(StopReason.Stalled, QuasiNewton.Maximize(WrongGradient, [0]).StopReason);
        Assert.Equal(
            StopReason.IterationLimit,
            QuasiNewton.Maximize(Rosenbrock, [-1.2, 1], new() { MaxIterations = 1 }).StopReason
        );
        Assert.Throws<OperationCanceledException>(() =>
            QuasiNewton.Maximize(Rosenbrock, [-1.2, 1], new() { CancellationToken = new(canceled: true) })
        );
    }

    [Fact]
    public void Restarts_RankTheMaximaAndLeaveOutAStartWithNoValue()
    {
        static double TwoHills(ReadOnlySpan<double> x, Span<double> g)
        {
            g[0] = (4 * x[0] * (1 - (x[0] * x[0]))) + 0.1;
            return x[0] > 5 ? double.NaN : (0.1 * x[0]) - Math.Pow((x[0] * x[0]) - 1, 2);
        }

        double[] starts = [-1.1, 9, 1.1];
        SearchResult[] results = Restarts.Maximize(3, null, new(), index => (TwoHills, [starts[index]]));
        Assert.Equal([1, -1], results.Select(result => Math.Sign(result.Point[0])));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(1e-6)]
    public void Information_GivesTheErrorsOfAMeanAndAVariance(double unit)
    {
        double Noise(ReadOnlySpan<double> x, Span<double> g)
        {
            double offset = (2.5 * unit) - x[0],
                squares = (5 * unit * unit) + (4 * offset * offset);
            g[0] = 4 * offset / x[1];
            g[1] = (squares / (2 * x[1] * x[1])) - (2 / x[1]);
            return (-2 * Math.Log(x[1])) - (squares / (2 * x[1]));
        }

        double[] maximum = [2.5 * unit, 1.25 * unit * unit];
        var information = ObservedInformation.At(Noise, maximum);
        Assert.False(information.IsSingular);
        Close.To([0.559017, 0.883883], information.StandardErrors(x => [x[0] / unit, x[1] / unit / unit]), 1e-4);
        Close.To([0.559017 * unit, 0], ObservedInformation.At(Noise, maximum, [false, true]).StandardErrors(), 1e-5);
    }

    [Fact]
    public void Information_FlagsParametersOfWhichOnlyTheProductIsDetermined()
    {
        static double Product(ReadOnlySpan<double> x, Span<double> g)
        {
            double error = (x[0] * x[1]) - 2;
            (g[0], g[1]) = (-100 * error * x[1], -100 * error * x[0]);
            return -50 * error * error;
        }

        var information = ObservedInformation.At(Product, [1, 2 + 1e-4]);
        Assert.True(information.IsSingular);
        Close.To([double.NaN, 0.1], information.StandardErrors(x => [x[0], x[0] * x[1]]), 1e-4);
    }

    private static double Rosenbrock(ReadOnlySpan<double> x, Span<double> g)
    {
        double value = 0;
        for (int i = 0; i < x.Length; i += 2)
        {
            double across = x[i + 1] - (x[i] * x[i]),
                along = 1 - x[i];
            value -= (100 * across * across) + (along * along);
            (g[i], g[i + 1]) = ((400 * across * x[i]) + (2 * along), -200 * across);
        }

        return value;
    }
}
