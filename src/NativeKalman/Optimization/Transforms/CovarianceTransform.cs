using NativeKalman.Backends;

namespace NativeKalman.Optimization;

/// <summary>
/// A covariance C = L L' from its Cholesky factor, each packed as the rows of its lower triangle. It may end singular.
/// </summary>
internal sealed class CovarianceTransform(int order) : ParameterTransform(Place(order, 0))
{
    /// <summary>A pivot below this share of its variance is rounding, and so is zero.</summary>
    private const double LeastPivot = 1e-14;

    internal override void ToValues(ReadOnlySpan<double> point, Span<double> values)
    {
        for (int i = 0; i < order; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                values[Place(i, j)] = RowProduct(point, i, j, j + 1);
            }
        }
    }

    // Cholesky's method, with a column of zeros where the matrix is singular.
    internal override bool TryToPoint(ReadOnlySpan<double> values, Span<double> point)
    {
        for (int i = 0; i < order; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                double left = values[Place(i, j)] - RowProduct(point, i, j, j),
                    pivot = point[Place(j, j)];
                point[Place(i, j)] =
                    i == j ? (left > LeastPivot * values[Place(i, i)] ? Math.Sqrt(left) : 0)
                    : pivot > 0 ? left / pivot
                    : 0;
            }
        }

        return true;
    }

    // With G the symmetric gradient with respect to C, that with respect to L is 2 G L.
    internal override void PullBack(ReadOnlySpan<double> point, Span<double> gradient)
    {
        double[] packed = gradient.ToArray();
        gradient.Clear();
        for (int i = 0; i < order; i++)
        {
            for (int k = 0; k < order; k++)
            {
                int length = Math.Min(i, k) + 1;
                double weight = (k == i ? 2 : 1) * packed[Place(Math.Max(i, k), Math.Min(i, k))];
                Spans.AddScaled(weight, point.Slice(Place(k, 0), length), gradient.Slice(Place(i, 0), length));
            }
        }
    }

    internal override void ToScale(Span<double> sizes)
    {
        for (int i = 0; i < order; i++)
        {
            sizes.Slice(Place(i, 0), i + 1).Fill(Math.Sqrt(sizes[Place(i, i)]));
        }
    }

    // The diagonal entry of row r is at r (r + 3) / 2.
    internal override bool IsRoot(int i) => double.IsInteger(Math.Sqrt(9 + (8.0 * i)));

    private static int Place(int row, int column) => (row * (row + 1) / 2) + column;

    private static double RowProduct(ReadOnlySpan<double> factor, int i, int j, int length) =>
        Spans.Dot(factor.Slice(Place(i, 0), length), factor.Slice(Place(j, 0), length));
}
