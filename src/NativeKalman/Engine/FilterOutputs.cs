namespace NativeKalman.Engine;

/// <summary>Where the forward pass writes. What is left empty is not computed.</summary>
internal readonly ref struct FilterOutputs
{
    /// <summary>Given the steps before.</summary>
    public Moments Predicted { get; init; }

    /// <summary>Given the steps up to and including this one.</summary>
    public Moments Filtered { get; init; }

    /// <summary>Each step's term of the log-likelihood.</summary>
    public Span<double> Terms { get; init; }

    /// <summary>
    /// Each value's prediction error given all values before it, over its standard deviation. NaN for a value that is
    /// missing, diffuse or already determined.
    /// </summary>
    public Span<double> Residuals { get; init; }
}
