namespace NativeKalman.Imputation;

/// <summary>How well known values were filled when stretches of them, as long as the real holes, were hidden.</summary>
public sealed record ImputationError
{
    internal ImputationError() { }

    /// <summary>How many values were hidden.</summary>
    public int Count { get; internal init; }

    /// <summary>The method's root-mean-square error, in the units of the data.</summary>
    public double Rmse { get; internal init; }

    /// <summary>That of straight-line interpolation.</summary>
    public double InterpolationRmse { get; internal init; }

    /// <summary>The share of the hidden values that lay inside their 95% intervals.</summary>
    public double Coverage { get; internal init; }
}
