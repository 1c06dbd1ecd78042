namespace NativeKalman.Optimization;

/// <summary>The settings of one search for a maximum.</summary>
internal sealed record SearchOptions
{
    public int MaxIterations { get; init; } = 2000;

    /// <summary>The search has converged when no more than this can still be gained.</summary>
    public double Tolerance { get; init; } = 1e-6;

    /// <summary>
    /// For each parameter, a change that is large but not absurd; the larger of 1 and its start if null.
    /// </summary>
    public double[]? Scale { get; init; }

    /// <summary>
    /// Whether to confirm convergence by measuring the curvature, at one gradient per parameter. A search that only
    /// ranks starting points can do without.
    /// </summary>
    public bool Confirm { get; init; } = true;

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
);
