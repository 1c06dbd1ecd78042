using NativeKalman.Backends;
using NativeKalman.Engine;

namespace NativeKalman.StateSpace;

/// <summary>Derivatives laid out like the matrices of a model. Those that are not wanted are empty.</summary>
internal sealed class SlotGradient(LinearModel model, Func<Slot, bool> wanted, StateRoles[]? freeStates = null)
{
    private readonly double[][] derivatives = Array.ConvertAll(Slots.All, slot =>
        new double[wanted(slot) ? model.Definition[slot].Entries.Length : 0]
    );

    public double LogLikelihood { get; set; }

    /// <summary>Which entries of T, Q and the loadings are wanted; all if empty. The others may be wrong.</summary>
    public ReadOnlySpan<StateRoles> FreeStates => freeStates;

    public double[] this[Slot slot] => derivatives[(int)slot];

    public bool Wants(Slot slot) => this[slot].Length > 0;

    /// <summary>The derivatives by a matrix's value at one step; empty if they are not wanted.</summary>
    public Span<double> At(Slot slot, int step) =>
        Wants(slot) ? this[slot].AsSpan(model.Definition[slot].Offset(step), model.Definition[slot].Size) : default;

    /// <summary>The states that some entries of a model belong to, for <see cref="FreeStates"/>.</summary>
    public static StateRoles[] RolesOf(int states, IEnumerable<(Slot Slot, int Row, int Column)> entries)
    {
        var roles = new StateRoles[states];
        foreach ((Slot slot, int row, int column) in entries)
        {
            if (slot is Slot.Transition or Slot.ProcessCovariance)
            {
                roles[row] |= slot == Slot.Transition ? StateRoles.TransitionRow : StateRoles.Process;
                roles[column] |= slot == Slot.Transition ? StateRoles.TransitionColumn : StateRoles.Process;
            }
            else if (slot == Slot.Loadings)
            {
                roles[column] |= StateRoles.Loading;
            }
        }

        return roles;
    }

    public void Add(SlotGradient other)
    {
        LogLikelihood += other.LogLikelihood;
        Array.ForEach(Slots.All, slot => Spans.AddScaled(1, other[slot], this[slot]));
    }

    public LinearGradient ToResult(Backend backend) =>
        new(LogLikelihood, model.Definition.With(slot => model.Definition[slot].With(this[slot])), backend);
}

/// <summary>
/// Derivatives laid out like the parts of a <see cref="KalmanSystem"/>. Those that are not needed are empty.
/// </summary>
internal readonly record struct SystemGradient(
    Memory<double> Transitions,
    Memory<double> ProcessCovariances,
    Memory<double> StateIntercepts,
    Memory<double> Loadings,
    Memory<double> Noise,
    Memory<double> Offsets,
    Memory<double> Values,
    Memory<double> InitialMean,
    Memory<double> InitialCovariance
)
{
    /// <summary>What rounding left out of the derivative by the start's covariance.</summary>
    public Memory<double> InitialCovarianceLow { get; init; }

    public ReverseOutputs Outputs =>
        new()
        {
            TransitionGradient = Transitions.Span,
            ProcessCovarianceGradient = ProcessCovariances.Span,
            StateInterceptGradient = StateIntercepts.Span,
            LoadingGradient = Loadings.Span,
            NoiseGradient = Noise.Span,
            OffsetGradient = Offsets.Span,
            ValueGradient = Values.Span,
            InitialMeanGradient = InitialMean.Span,
            InitialCovarianceGradient = InitialCovariance.Span,
            InitialCovarianceGradientLow = InitialCovarianceLow.Span,
        };

    /// <summary>Zeros for a system, with the parts that cost most only on request.</summary>
    public static SystemGradient For(
        in KalmanSystem system,
        bool transitions,
        bool loadings,
        bool values,
        PassMemory memory
    ) =>
        new(
            memory.Zeros(transitions ? system.Transitions.Length : 0),
            memory.Zeros(system.ProcessCovariances.Length),
            memory.Zeros(system.StateIntercepts.Length),
            memory.Zeros(loadings ? system.Loadings.Length : 0),
            memory.Zeros(system.Noise.Length),
            memory.Zeros(system.Offsets.Length),
            memory.Zeros(values ? system.Values.Length : 0),
            memory.Zeros(system.States),
            memory.Zeros(system.InitialCovariance.Length)
        )
        {
            InitialCovarianceLow = memory.Zeros(system.InitialFactor is null ? 0 : system.InitialCovariance.Length),
        };
}
