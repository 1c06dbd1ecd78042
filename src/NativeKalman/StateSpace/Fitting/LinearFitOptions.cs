namespace NativeKalman.StateSpace;

/// <summary>The settings of the fit of a <see cref="LinearModel"/>.</summary>
public sealed record LinearFitOptions : FitOptions
{
    /// <summary>
    /// The number of searches, of which the first begins at the given start and the others elsewhere. If null,
    /// up to eight follow the first, as far as the model and that search suggest that there are several maxima.
    /// </summary>
    public int? Restarts { get; init; }

    /// <summary>Whether to find standard errors, at a cost of two gradients for each parameter.</summary>
    public bool StandardErrors { get; init; } = true;

    /// <summary>As <see cref="EngineOptions.MemoryBudget"/>, for each gradient.</summary>
    public long? MemoryBudget { get; init; }

    internal EngineOptions Engine =>
        new()
        {
            Backend = Backend ?? Backend.Auto,
            Threads = Threads,
            MemoryBudget = MemoryBudget,
        };

    internal void Validate()
    {
        ValidateCommon();
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(Restarts ?? 1, nameof(Restarts));
        ArgumentOutOfRangeException.ThrowIfGreaterThan(Restarts ?? 1, 100_000, nameof(Restarts));
        _ = Engine.Settings(null, default);
    }
}
