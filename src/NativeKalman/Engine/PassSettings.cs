using NativeKalman.Backends;

namespace NativeKalman.Engine;

/// <summary>How a pass of the <see cref="KalmanEngine"/> is run.</summary>
internal readonly record struct PassSettings(
    Backend? Backend = null,
    IProgress<WorkProgress>? Progress = null,
    CancellationToken CancellationToken = default
)
{
    public const long DefaultMemoryBudget = 1L << 30;

    /// <summary>A history of this size fits a block that <see cref="Scratch"/> keeps from pass to pass.</summary>
    public const long FrugalMemoryBudget = 60L << 20;

    public UpdateForm Form { get; init; }

    /// <summary>Whether to try a <see cref="ModalPass"/>; where it pays if null.</summary>
    public bool? Eigenbasis { get; init; }

    /// <summary>
    /// The bytes that a reverse pass may spend on its history. If null it is <see cref="DefaultMemoryBudget"/>, or as
    /// much more as the pass cannot do without, up to half of the machine's memory.
    /// </summary>
    public long? MemoryBudget { get; init; }

    /// <summary>
    /// Whether the default budget is <see cref="FrugalMemoryBudget"/>. Where a step costs only a few sweeps over the
    /// covariance, filtering twice is faster than having the system map fresh memory for every pass.
    /// </summary>
    public bool Frugal { get; init; }

    /// <summary>Whether later calls bring more steps, so that a diffuse start need not be settled yet.</summary>
    public bool GoesOn { get; init; }

    /// <summary>How many steps a stream has seen before the system's first.</summary>
    public long EarlierSteps { get; init; }

    /// <summary>
    /// The least variance that each step's shocks give any value, if that is known. It buries the rounding errors that
    /// a value without noise leaves, so a stream need not go over to the square-root form for one.
    /// </summary>
    public double Renewal { get; init; }

    /// <summary>Whether a diffuse start takes the square-root form even where the sparse form could try it.</summary>
    public bool CarefulStart { get; init; }

    public IKernels Kernels => (Backend ?? Backend.Auto).Kernels;
}

/// <summary>What every pass returns.</summary>
/// <param name="LogLikelihood">Of all values, constants included.</param>
/// <param name="UsedSquareRoot">Whether the square-root form ran beyond the diffuse phase.</param>
/// <param name="HeldSteps">How many of the terms that a filter wrote are held back for a later one.</param>
internal readonly record struct PassResult(double LogLikelihood, bool UsedSquareRoot, int HeldSteps = 0);
