namespace NativeKalman.Engine;

/// <summary>
/// Where a pass writes one kind of estimate, step after step. What is left empty is not computed. A variance that a
/// diffuse start leaves undetermined is infinite.
/// </summary>
internal readonly ref struct Moments
{
    /// <summary>The v sums of the state that the next three describe; the state itself by default.</summary>
    public StateSums View { get; init; }

    /// <summary>v numbers a step.</summary>
    public Span<double> Mean { get; init; }

    /// <summary>v numbers a step.</summary>
    public Span<double> Variance { get; init; }

    /// <summary>v x v numbers a step.</summary>
    public Span<double> Covariance { get; init; }

    /// <summary>The mean of offset + z'(S x) for each value, missing ones included.</summary>
    public Span<double> SignalMean { get; init; }

    /// <summary>Its variance, without the noise.</summary>
    public Span<double> SignalVariance { get; init; }

    public bool HasSpread => !(Variance.IsEmpty && Covariance.IsEmpty && SignalVariance.IsEmpty);
}
