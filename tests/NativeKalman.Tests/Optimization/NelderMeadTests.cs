using MathNet.Numerics.LinearAlgebra.Double;
using MathNet.Numerics.Optimization;
using NativeKalman.Optimization;

namespace NativeKalman.Tests.Optimization;

public sealed class NelderMeadTests
{
    private static double Valley(double[] x) =>
        (10 * Math.Pow(x[1] - (x[0] * x[0]), 2)) + Math.Pow(1 - x[0], 2) + Math.Pow(x[2] - 3, 2);

    [Fact]
    public void TheSearch_FindsTheFloorOfABentValley() =>
        Close.To([1, 1, 3], NelderMead.Minimize(Valley, [-1.2, 1, 0], 0.6, 1e-14, 2000), 1e-5);

    [Fact]
    public void TheSearch_BeginsAsMathNetsDoes()
    {
        List<double> ours = [],
            theirs = [];
        NelderMead.Minimize(x => Record(ours, x), [-1.2, 1, 0], 0.6, 0.2, 200);

        NelderMeadSimplex.Minimum(
            ObjectiveFunction.Value(x => Record(theirs, [.. x])),
            new DenseVector([-1.2, 1, 0]),
            DenseVector.Create(3, 0.6),
            1e-3,
            1000
        );
        Close.To(theirs.ToArray().AsSpan(..54), ours.ToArray().AsSpan(..54), 1e-12);

        static double Record(List<double> tried, double[] x)
        {
            tried.AddRange(x);
            return Valley(x);
        }
    }
}
