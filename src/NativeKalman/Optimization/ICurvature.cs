namespace NativeKalman.Optimization;

/// <summary>What a search has learnt of H, the inverse of the objective's negated Hessian.</summary>
internal interface ICurvature
{
    /// <summary>The directions in which the last <see cref="Measure"/> found next to no curvature.</summary>
    IReadOnlyList<double[]> Flat { get; }

    /// <summary>direction = H gradient.</summary>
    void Direction(ReadOnlySpan<double> gradient, Span<double> direction);

    /// <summary>
    /// Learns from a step along the last direction, over which the gradient fell by <paramref name="fall"/>.
    /// </summary>
    void Update(double step, ReadOnlySpan<double> direction, ReadOnlySpan<double> fall);

    /// <summary>Replaces what was learnt along the way by the curvature at one point.</summary>
    /// <returns>A direction in which the objective curves upwards, if one was found.</returns>
    double[]? Measure(Objective objective, Probe at);
}
