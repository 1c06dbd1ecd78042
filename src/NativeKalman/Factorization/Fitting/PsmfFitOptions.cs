namespace NativeKalman.Factorization;

/// <summary>The settings of a PSMF fit. It makes a set number of passes on one thread.</summary>
public sealed record PsmfFitOptions : FitOptions
{
    /// <summary>
    /// The model to start from, whose units the data are taken to be in; one is made from the data if null.
    /// </summary>
    public PsmfModel? Start { get; init; }

    /// <summary>
    /// r, without a <see cref="Start"/>; if null, the square root of the number of series, and at most 10.
    /// </summary>
    public int? Rank { get; init; }

    /// <summary>The form of f, without a <see cref="Start"/>; a random walk if null.</summary>
    public PsmfDynamicsKind? Dynamics { get; init; }

    /// <summary>
    /// The length scale of Matérn dynamics in rows, without a <see cref="Start"/>; from the data if null.
    /// </summary>
    public double? LengthScale { get; init; }

    /// <summary>
    /// Whether to run rPSMF, from 1.8 degrees of freedom. A start that has its own keeps them either way.
    /// </summary>
    public bool Robust { get; init; }

    /// <summary>How many times to go through the data.</summary>
    public int Passes { get; init; } = 2;

    /// <summary>When θ is moved.</summary>
    public PsmfLearning Learning { get; init; }

    /// <summary>
    /// The size of Adam's steps; if null, 0.01 between passes and 0.003 after each row. A frequency's steps are in
    /// radians of the phase at row max(k, 1000).
    /// </summary>
    public double? LearningRate { get; init; }

    internal double Rate => LearningRate ?? (Learning == PsmfLearning.Recursive ? 0.003 : 0.01);

    internal void Validate()
    {
        ValidateCommon();
        ArgumentOutOfRangeException.ThrowIfLessThan(Rank ?? 1, 1, nameof(Rank));
        ArgumentOutOfRangeException.ThrowIfLessThan(Passes, 1, nameof(Passes));
        Definitions.Positive(Rate, nameof(LearningRate));
        string? problem =
            !Enum.IsDefined(Learning) || !Enum.IsDefined(Dynamics ?? default)
                ? "Learning or Dynamics is not a known value."
            : MaxIterations is not null
                ? "PSMF does not search until it converges; set Passes in place of MaxIterations."
            : Start is not null && (Rank is not null || Dynamics is not null)
                ? "A start has its own rank and dynamics; leave them out."
            : Dynamics == PsmfDynamicsKind.Custom ? "Custom dynamics come in a model; give it as the start."
            : LengthScale is not null && Dynamics != PsmfDynamicsKind.Matern32
                ? "Only Matérn dynamics have a length scale."
            : null;
        if (problem is not null)
        {
            throw new ArgumentException(problem);
        }
    }
}
