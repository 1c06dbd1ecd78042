namespace NativeKalman.Optimization;

/// <summary>The settings of one search for a maximum.</summary>
internal sealed record SearchOptions
{
    public const int DefaultIterations = 2000;

    public int MaxIterations { get; init; } = DefaultIterations;

    /// <summary>The search has converged when no more than this can still be gained.</summary>
    public double Tolerance { get; init; } = 1e-6;

    /// <summary>
    /// For each parameter, a change that is large but not absurd; the larger of 1 and its start if null.
    /// </summary>
    public double[]? Scale { get; init; }

    /// <summary>
    /// Whether to confirm convergence by measuring the curvature, at one gradient per parameter, and by a
    /// <see cref="PlateauSearch"/> where that is flat. A search that only ranks starting points can do without.
    /// </summary>
    public bool Confirm { get; init; } = true;

    /// <summary>
    /// The rounding error of the objective's value, where that is more than its last digits: for data whose level is
    /// 1e9 times their noise, say. Gains of this size are not sought.
    /// </summary>
    public double ValueRounding { get; init; }

    /// <summary>
    /// The rounding error of the gradient, as the move in standard errors that would change it as much.
    /// </summary>
    public double GradientRounding { get; init; }

    /// <summary>Beyond this many parameters the curvature is kept in limited memory.</summary>
    public int DenseLimit { get; init; } = 800;

    public string Stage { get; init; } = "fitting";

    public IProgress<WorkProgress>? Progress { get; init; }

    public CancellationToken CancellationToken { get; init; }
}

/// <summary>Where a search ended, and why.</summary>
internal sealed record SearchResult(
    double[] Point,
    double Value,
    StopReason StopReason,
    int Iterations,
    int Evaluations
)
{
    /// <summary>The gradient there, if the search kept it.</summary>
    public double[] Gradient { get; init; } = [];

    /// <summary>
    /// The directions in which the confirmation found the objective flat, each a standard error long.
    /// </summary>
    public IReadOnlyList<double[]> Flat { get; init; } = [];

    public bool IsFlat => Flat.Count > 0;
}
