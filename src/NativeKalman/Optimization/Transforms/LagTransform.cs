namespace NativeKalman.Optimization;

/// <summary>
/// A lag polynomial with no root inside the unit circle, from its partial autocorrelations r by
/// <see cref="Levinson"/>'s recursion.
/// </summary>
/// <remarks>
/// An autoregression has r = z / √(1 + z²), so that no step of a few times z lands within rounding of a unit root. A
/// moving average has θ = -φ and r = sin z, since a unit root may be its maximum.
/// </remarks>
internal sealed class LagTransform(int order, bool isMovingAverage) : ParameterTransform(order)
{
    public bool IsMovingAverage => isMovingAverage;

    private int Sign => isMovingAverage ? -1 : 1;

    /// <summary>Multiplies the inverse of every root of the polynomial by a factor.</summary>
    public static void Damp(Span<double> coefficients, double factor)
    {
        for (int j = 0; j < coefficients.Length; j++)
        {
            coefficients[j] *= Math.Pow(factor, j + 1);
        }
    }

    /// <summary>The coordinate of a partial autocorrelation.</summary>
    public double ToCoordinate(double partial) =>
        isMovingAverage ? Math.Asin(partial) : partial / Math.Sqrt((1 - partial) * (1 + partial));

    internal override void ToValues(ReadOnlySpan<double> point, Span<double> values)
    {
        for (int k = 0; k < Count; k++)
        {
            values[k] = Partial(point[k]);
            Levinson.StepUp(values[..k], values[k]);
        }

        foreach (ref double value in values)
        {
            value *= Sign;
        }
    }

    internal override bool TryToPoint(ReadOnlySpan<double> values, Span<double> point)
    {
        for (int k = 0; k < Count; k++)
        {
            point[k] = Sign * values[k];
        }

        for (int k = Count - 1; k >= 0; k--)
        {
            double r = point[k];
            if (!(Math.Abs(r) < 1))
            {
                return false;
            }

            Levinson.StepDown(point[..k], r);

            point[k] = ToCoordinate(r);
        }

        return true;
    }

    internal override void PullBack(ReadOnlySpan<double> point, Span<double> gradient)
    {
        // Stage k, the k coefficients before partial autocorrelation k enters, is kept from k (k - 1) / 2 on.
        double[] stages = new double[Count * (Count + 1) / 2];
        for (int k = 0, at = 0; k < Count; at += k++)
        {
            Span<double> next = stages.AsSpan(at + k, k + 1);
            stages.AsSpan(at, k).CopyTo(next);
            next[k] = Partial(point[k]);
            Levinson.StepUp(next[..k], next[k]);
        }

        for (int k = Count - 1; k >= 0; k--)
        {
            ReadOnlySpan<double> before = stages.AsSpan(k * (k - 1) / 2, k);
            for (int j = 0; j < k; j++)
            {
                gradient[k] -= gradient[j] * before[k - 1 - j];
            }

            Levinson.StepUp(gradient[..k], Partial(point[k]));
            gradient[k] *= Sign * (isMovingAverage ? Math.Cos(point[k]) : Math.Pow(1 + (point[k] * point[k]), -1.5));
        }
    }

    internal override void ToScale(Span<double> sizes) => sizes.Fill(1);

    internal override double Boundary(int i, double coordinate) =>
        isMovingAverage ? NearestCrest(coordinate) : double.NaN;

    private double Partial(double z) => isMovingAverage ? Math.Sin(z) : z / Math.Sqrt(1 + (z * z));
}
