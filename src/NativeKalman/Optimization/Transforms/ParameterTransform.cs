using static System.FormattableString;

namespace NativeKalman.Optimization;

/// <summary>
/// Keeps some consecutive parameters in their valid range. The search moves unconstrained coordinates in their place,
/// while starts, estimates and standard errors stay in the parameters' own terms.
/// </summary>
public abstract class ParameterTransform
{
    private protected ParameterTransform(int count)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(count);
        Count = count;
    }

    /// <summary>The number of parameters that it covers.</summary>
    public int Count { get; }

    /// <summary>Parameters that may have any value.</summary>
    public static ParameterTransform None(int count = 1) => new IdentityTransform(count);

    /// <summary>Parameters above zero, such as variances. One that ends at zero is named as on its boundary.</summary>
    public static ParameterTransform Positive(int count = 1) => new HalfLineTransform(count, 0, 1);

    /// <summary>One parameter between two bounds, at which it may end. Either may be infinite.</summary>
    public static ParameterTransform Bounded(double lower, double upper) =>
        (double.IsFinite(lower), double.IsFinite(upper)) switch
        {
            _ when !(lower < upper) => throw new ArgumentException(
                Invariant($"The bounds are {lower} and {upper}; the first must be below the second.")
            ),
            (true, true) => new IntervalTransform(lower, upper),
            (true, false) => new HalfLineTransform(1, lower, 1),
            (false, true) => new HalfLineTransform(1, upper, -1),
            _ => None(),
        };

    /// <summary>The coefficients φ of a stationary autoregression, 1 - φ1 B - ... - φp B^p.</summary>
    public static ParameterTransform Stationary(int order) => new LagTransform(order, isMovingAverage: false);

    /// <summary>
    /// The coefficients θ of an invertible moving average, 1 + θ1 B + ... + θq B^q. It may end with a unit root.
    /// </summary>
    public static ParameterTransform Invertible(int order) => new LagTransform(order, isMovingAverage: true);

    internal abstract void ToValues(ReadOnlySpan<double> point, Span<double> values);

    /// <summary>The inverse of <see cref="ToValues"/>; false for values outside the range.</summary>
    internal abstract bool TryToPoint(ReadOnlySpan<double> values, Span<double> point);

    /// <summary>Replaces a gradient with respect to the values by that with respect to the coordinates.</summary>
    internal abstract void PullBack(ReadOnlySpan<double> point, Span<double> gradient);

    /// <summary>Replaces the typical sizes of the values by those of the coordinates.</summary>
    internal abstract void ToScale(Span<double> sizes);

    /// <summary>Whether coordinate i is the root of a variance, or of another parameter that ends at zero.</summary>
    internal virtual bool IsRoot(int i) => false;

    /// <summary>The nearest value of coordinate i that is on the boundary of the range; NaN if there is none.</summary>
    internal virtual double Boundary(int i, double coordinate) => IsRoot(i) ? 0 : double.NaN;

    /// <summary>The nearest angle whose sine is 1 or -1.</summary>
    private protected static double NearestCrest(double angle) => (Math.Floor(angle / Math.PI) + 0.5) * Math.PI;
}
