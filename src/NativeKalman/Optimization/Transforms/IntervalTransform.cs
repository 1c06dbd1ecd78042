namespace NativeKalman.Optimization;

/// <summary>
/// value = lower + (upper - lower) (1 + sin z) / 2. Unlike a logistic curve, a sine makes an estimate at either bound
/// an ordinary maximum.
/// </summary>
internal sealed class IntervalTransform(double lower, double upper) : ParameterTransform(1)
{
    private double HalfWidth => (upper / 2) - (lower / 2);

    // Measured from the nearer bound, as 2 sin² of half the angle to it, so that small distances keep their digits.
    internal override void ToValues(ReadOnlySpan<double> point, Span<double> values)
    {
        double crest = NearestCrest(point[0]),
            distance = HalfWidth * (2 * Math.Pow(Math.Sin((point[0] - crest) / 2), 2));
        values[0] = Math.Sin(crest) > 0 ? upper - distance : lower + distance;
    }

    internal override bool TryToPoint(ReadOnlySpan<double> values, Span<double> point)
    {
        point[0] = Math.Atan2(Math.Sqrt(values[0] - lower), Math.Sqrt(upper - values[0])) * 2 - (Math.PI / 2);
        return !double.IsNaN(point[0]);
    }

    internal override void PullBack(ReadOnlySpan<double> point, Span<double> gradient) =>
        gradient[0] *= HalfWidth * Math.Cos(point[0]);

    internal override void ToScale(Span<double> sizes) => sizes[0] = Math.Min(1, Math.Sqrt(sizes[0] / HalfWidth));

    internal override double Boundary(int i, double coordinate) => NearestCrest(coordinate);
}
