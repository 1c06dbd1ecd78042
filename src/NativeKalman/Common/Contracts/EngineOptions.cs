using NativeKalman.Engine;

namespace NativeKalman.StateSpace;

/// <summary>
/// How the passes over a <see cref="LinearModel"/> are run. A <see cref="NativeKalman.Backend"/> converts to this.
/// </summary>
public readonly record struct EngineOptions
{
    /// <summary>Where to compute; <see cref="Backend.Auto"/> if null.</summary>
    public Backend? Backend { get; init; }

    /// <summary>
    /// Whether to use the square-root form throughout. By default it takes over where accuracy calls for it.
    /// </summary>
    public bool SquareRoot { get; init; }

    /// <summary>
    /// The bytes that smoothing or a gradient may spend on the filter's history; 1 GiB if null. Beyond that, parts are
    /// filtered again from checkpoints, with the same result. A budget too small for that is refused at the start.
    /// </summary>
    public long? MemoryBudget { get; init; }

    /// <summary>The most threads for several sequences, models or draws; all cores if null.</summary>
    public int? Threads { get; init; }

    /// <summary>Lets tests force each form of the update.</summary>
    internal UpdateForm Form { get; init; }

    /// <summary>The default options on a backend.</summary>
    public static implicit operator EngineOptions(Backend? backend) => new() { Backend = backend };

    /// <summary>Checks the options. The settings always name a backend.</summary>
    internal PassSettings Settings(IProgress<WorkProgress>? progress, CancellationToken cancellationToken)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(MemoryBudget ?? 1, nameof(MemoryBudget));
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(Threads ?? 1, nameof(Threads));
        return new PassSettings(Backend ?? Backend.Auto, progress, cancellationToken)
        {
            Form = SquareRoot ? UpdateForm.SquareRoot : Form,
            MemoryBudget = MemoryBudget,
        };
    }

    /// <summary>The threads for independent passes over a model.</summary>
    internal int? ThreadsFor(LinearModel model) =>
        (Backend ?? Backend.Auto).WorkerThreads(
            model.StateCount + (model.HasCorrelatedNoise ? model.SeriesCount : 0),
            Threads
        );
}
