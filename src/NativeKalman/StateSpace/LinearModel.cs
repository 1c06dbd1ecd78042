namespace NativeKalman.StateSpace;

/// <summary>
/// A linear-Gaussian state-space model in discrete or continuous time. It is immutable, and any number of threads may
/// use it at once.
/// </summary>
public sealed partial class LinearModel : IModel
{
    /// <summary>Checks a definition and makes it a model.</summary>
    /// <exception cref="ArgumentException">A matrix is missing, has the wrong shape or is not valid.</exception>
    /// <exception cref="NumericalException">States that should start stationary are not stable.</exception>
    public LinearModel(LinearDefinition definition)
        : this(definition, Backend.Managed)
    {
        if (Definition.Free is not null)
        {
            _ = FreeEntries.Parse(Definition);
        }
    }

    /// <summary>A model whose stationary start is solved on the given backend.</summary>
    internal LinearModel(LinearDefinition definition, Backend backend)
    {
        Definition = DefinitionCheck.Complete(definition);
        IsContinuous = !Definition.Drift.IsEmpty;
        (SeriesCount, StateCount) = (Definition.Loadings.RowCount, Definition.Loadings.ColumnCount);
        RegressorCount = RegressorNames.Count;
        MaxSteps = Slots.All.Min(slot => Definition[slot].Steps);
        int p = SeriesCount;
        LoadingRows = Definition.Loadings.Gather(StateCount, p, (state, series) => series + (state * p));
        ModelMatrix noise = Definition.NoiseCovariance;
        NoiseDiagonal = noise.IsEmpty ? Definition.NoiseVariance : noise.Gather(p, 1, (series, _) => series * (p + 1));
        HasCorrelatedNoise = !noise.IsEmpty && DiagonalBlocks.SmallestSize(noise) > 1;
        TransitionBlock = DiagonalBlocks.SmallestSize(Dynamics);
        Start = new StartMoments(this, backend);
        Decorrelation = noise.IsEmpty ? null : Decorrelation.Of(noise, backend);
    }

    /// <inheritdoc/>
    public string Kind => "linear";

    /// <summary>Its matrices. To change some, make a new model of <c>Definition with { ... }</c>.</summary>
    public LinearDefinition Definition { get; }

    /// <summary>The number of states.</summary>
    public int StateCount { get; }

    /// <summary>The number of series.</summary>
    public int SeriesCount { get; }

    /// <summary>The number of regressors.</summary>
    public int RegressorCount { get; }

    /// <summary>The names of the series.</summary>
    public IReadOnlyList<string> SeriesNames => Definition.SeriesNames!;

    /// <summary>The names of the regressors.</summary>
    public IReadOnlyList<string> RegressorNames => Definition.RegressorNames!;

    /// <summary>Whether it is a stochastic differential equation, so that the gaps between times count.</summary>
    public bool IsContinuous { get; }

    /// <summary>
    /// The most rows that its time-varying matrices cover, forecasts included; null if all are constant.
    /// </summary>
    public int? MaxSteps { get; }

    internal Slot DynamicsSlot => IsContinuous ? Slot.Drift : Slot.Transition;

    internal Slot ShockSlot => IsContinuous ? Slot.Diffusion : Slot.ProcessCovariance;

    /// <summary>T or A.</summary>
    internal ModelMatrix Dynamics => IsContinuous ? Definition.Drift : Definition.Transition;

    /// <summary>Q or Σ.</summary>
    internal ModelMatrix Shocks => IsContinuous ? Definition.Diffusion : Definition.ProcessCovariance;

    /// <summary>Z', which is how the engine stores loadings.</summary>
    internal ModelMatrix LoadingRows { get; }

    internal ModelMatrix NoiseDiagonal { get; }

    internal bool HasCorrelatedNoise { get; }

    /// <summary>The size of the diagonal blocks outside which <see cref="Dynamics"/> is zero.</summary>
    internal int TransitionBlock { get; }

    internal StartMoments Start { get; }

    /// <summary>Null unless there is a constant noise covariance that is far from singular.</summary>
    internal Decorrelation? Decorrelation { get; }

    internal void RequireSteps(long steps)
    {
        if (steps > MaxSteps)
        {
            throw TooFewSteps(steps);
        }
    }

    private ArgumentException TooFewSteps(long steps) =>
        new(
            $"{Array.Find(Slots.All, slot => Definition[slot].Steps == MaxSteps).Name()} has values for {MaxSteps} "
                + $"steps, "
                + $"but {steps} are needed: one for each row, forecasts included."
        );
}
