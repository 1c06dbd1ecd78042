using NativeKalman.Engine;

namespace NativeKalman.StateSpace;

/// <summary>
/// How the passes over a model are run. A <see cref="NativeKalman.Backend"/> converts to this.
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

    /// <summary>Lets tests try the eigenbasis at any size, or forbid it.</summary>
    internal bool? Eigenbasis { get; init; }

    /// <summary>The default options on a backend.</summary>
    public static implicit operator EngineOptions(Backend? backend) => new() { Backend = backend };
}
