using NativeKalman.Engine;

namespace NativeKalman.StateSpace;

/// <summary>What a caller's <see cref="EngineOptions"/> mean for the passes.</summary>
internal static class PassOptions
{
    /// <summary>Checks the options. The settings always name a backend.</summary>
    public static PassSettings Settings(
        this EngineOptions options,
        IProgress<WorkProgress>? progress,
        CancellationToken cancellationToken
    )
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(options.MemoryBudget ?? 1, nameof(options.MemoryBudget));
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(options.Threads ?? 1, nameof(options.Threads));
        return new PassSettings(options.Backend ?? Backend.Auto, progress, cancellationToken)
        {
            Form = options.SquareRoot ? UpdateForm.SquareRoot : options.Form,
            Eigenbasis = options.Eigenbasis,
            MemoryBudget = options.MemoryBudget,
        };
    }

    /// <summary>The threads for independent passes over a model.</summary>
    public static int? ThreadsFor(this EngineOptions options, LinearModel model) =>
        (options.Backend ?? Backend.Auto).WorkerThreads(
            model.StateCount + (model.HasCorrelatedNoise ? model.SeriesCount : 0),
            options.Threads
        );
}
