using MathNet.Numerics;
using NativeKalman.Optimization;
using NativeKalman.Tests.LinearAlgebra;

namespace NativeKalman.Tests.Optimization;

public class TransformTests
{
    private static readonly ParameterTransform[] Transforms =
    [
        ParameterTransform.None(2),
        ParameterTransform.Positive(2),
        ParameterTransform.Bounded(-2, 5),
        ParameterTransform.Bounded(3, double.PositiveInfinity),
        ParameterTransform.Bounded(double.NegativeInfinity, 3),
        ParameterTransform.Stationary(5),
        ParameterTransform.Invertible(4),
        new CovarianceTransform(3),
    ];

    [Fact]
    public void EachTransform_HasItsInverse_AndTheGradientOfItsDifferences() => Assert.All(Transforms, transform =>
        {
            var random = new Random(transform.Count);
            double[] point = [.. Enumerable.Range(0, transform.Count).Select(_ => (4 * random.NextDouble()) - 2)],
                weights = Array.ConvertAll(point, _ => random.NextGaussian()),
                back = new double[point.Length],
                gradient = [.. weights];
            Assert.True(transform.TryToPoint(Values(transform, point), back));
            Close.To(Values(transform, point), Values(transform, back), 1e-10);
            transform.PullBack(point, gradient);
            double Slope(int i) =>
                Matrices.Derivative(step =>
                    Values(transform, Vectors.With(point, i, point[i] + step)).Zip(weights, (a, b) => a * b).Sum()
                );
            Close.To([.. point.Select((_, i) => Slope(i))], gradient, 1e-7);
        });

    [Theory, InlineData(false), InlineData(true)]
    public void ALagPolynomial_IsInRange_JustIfItsRootsAreOutsideTheCircle(bool movingAverage)
    {
        var random = new Random(1);
        var transform = new LagTransform(3, movingAverage);
        bool IsOutside(double[] values) =>
            new Polynomial([1, .. values.Select(value => movingAverage ? value : -value)])
                .Roots()
                .All(root => root.Magnitude > 1);
        for (int draw = 0; draw < 200; draw++)
        {
            double[] any = [random.NextGaussian(), 0.7 * random.NextGaussian(), 0.5 * random.NextGaussian()];
            Assert.Equal(IsOutside(any), transform.TryToPoint(any, new double[3]));
            Assert.True(IsOutside(Values(transform, any)));
        }
    }

    private static double[] Values(ParameterTransform transform, double[] point)
    {
        double[] values = new double[point.Length];
        transform.ToValues(point, values);
        return values;
    }
}
