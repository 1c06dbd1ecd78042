namespace NativeKalman.Engine;

/// <summary>
/// Where the reverse pass writes: smoothed estimates, and derivatives of the log-likelihood laid out like the parts of
/// the <see cref="KalmanSystem"/> they belong to. What is left empty is not computed.
/// </summary>
/// <remarks>The derivative G by a covariance C is symmetric, and a change in C adds trace(G dC).</remarks>
internal readonly ref struct ReverseOutputs
{
    /// <summary>Given all steps.</summary>
    public Moments Smoothed { get; init; }

    /// <summary>Takes the place of <see cref="Smoothed"/>.</summary>
    public ISmoothedReader? Reader { get; init; }

    /// <summary>Cov(x[t], x[t-1]) given all steps, m x m a step; zero for the first.</summary>
    public Span<double> LagCovariance { get; init; }

    public Span<double> TransitionGradient { get; init; }

    public Span<double> ProcessCovarianceGradient { get; init; }

    public Span<double> StateInterceptGradient { get; init; }

    public Span<double> LoadingGradient { get; init; }

    public Span<double> NoiseGradient { get; init; }

    public Span<double> OffsetGradient { get; init; }

    /// <summary>By each value; zero for a missing one.</summary>
    public Span<double> ValueGradient { get; init; }

    public Span<double> InitialMeanGradient { get; init; }

    public Span<double> InitialCovarianceGradient { get; init; }

    /// <summary>
    /// What rounding left out of that, for a <see cref="StationaryFactor"/>. Only the square-root form writes it.
    /// </summary>
    public Span<double> InitialCovarianceGradientLow { get; init; }

    /// <summary>
    /// For each state, where the derivatives by T, Q and the loadings are wanted; everywhere if empty. The other
    /// entries may be left wrong.
    /// </summary>
    public ReadOnlySpan<StateRoles> FreeStates { get; init; }

    /// <summary>Clears what the sweep adds to, and what it leaves alone.</summary>
    public void Clear(int states)
    {
        LagCovariance[..Math.Min(LagCovariance.Length, states * states)].Clear();
        TransitionGradient.Clear();
        ProcessCovarianceGradient.Clear();
        StateInterceptGradient.Clear();
        LoadingGradient.Clear();
        NoiseGradient.Clear();
        OffsetGradient.Clear();
        ValueGradient.Clear();
        InitialCovarianceGradientLow.Clear();
    }
}
