namespace NativeKalman.Optimization;

/// <summary>The coordinates are the values.</summary>
internal sealed class IdentityTransform(int count) : ParameterTransform(count)
{
    internal override void ToValues(ReadOnlySpan<double> point, Span<double> values) => point.CopyTo(values);

    internal override bool TryToPoint(ReadOnlySpan<double> values, Span<double> point) => values.TryCopyTo(point);

    internal override void PullBack(ReadOnlySpan<double> point, Span<double> gradient) { }

    internal override void ToScale(Span<double> sizes) { }
}
