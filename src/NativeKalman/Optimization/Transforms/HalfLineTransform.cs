namespace NativeKalman.Optimization;

/// <summary>
/// value = end + sign z². Unlike a logarithm, a root makes an estimate at the end an ordinary maximum, at z = 0.
/// </summary>
internal sealed class HalfLineTransform(int count, double end, int sign) : ParameterTransform(count)
{
    internal override void ToValues(ReadOnlySpan<double> point, Span<double> values)
    {
        for (int i = 0; i < Count; i++)
        {
            values[i] = end + (sign * point[i] * point[i]);
        }
    }

    internal override bool TryToPoint(ReadOnlySpan<double> values, Span<double> point)
    {
        for (int i = 0; i < Count; i++)
        {
            point[i] = Math.Sqrt(sign * (values[i] - end));
        }

        return !point.Contains(double.NaN);
    }

    internal override void PullBack(ReadOnlySpan<double> point, Span<double> gradient)
    {
        for (int i = 0; i < Count; i++)
        {
            gradient[i] *= 2 * sign * point[i];
        }
    }

    internal override void ToScale(Span<double> sizes)
    {
        foreach (ref double size in sizes)
        {
            size = Math.Sqrt(size);
        }
    }

    internal override bool IsRoot(int i) => end == 0 && sign > 0;

    internal override double Boundary(int i, double coordinate) => 0;
}
