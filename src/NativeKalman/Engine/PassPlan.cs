using System.Numerics;
using System.Runtime.InteropServices;
using NativeKalman.Backends;

namespace NativeKalman.Engine;

/// <summary>
/// What a pass makes of the structure in its matrices: whether T is sparse, whether the sparse form runs, and which
/// columns of P its reverse sweep will read. Only a plan for a reverse sweep needs disposing.
/// </summary>
internal readonly unsafe struct PassPlan : IDisposable
{
    /// <summary>Measured: below this the dense kernels of fixed size are as fast as the sparse form.</summary>
    private const int FewestStates = 10;

    /// <summary>The same for a sparse prediction in the other forms.</summary>
    private const int FewestStatesToPredict = 25;

    /// <summary>T is sparse if at most one entry in this many is not zero.</summary>
    private const int EntriesPerNonzero = 4;

    /// <summary>With more values a step, panels of them are faster than the sparse form's one at a time.</summary>
    private const int MostValues = 8;

    /// <summary>Finding the structure costs about as much as this many steps save at the fewest states.</summary>
    private const int FewestSteps = 8;

    /// <summary>
    /// Measured: up to here the kernels of fixed size are faster for a gradient that reads most of P.
    /// </summary>
    private const int MostFixedStates = 12;

    /// <summary>A pass with this many steps for each state is mostly past its diffuse phase and its settling.</summary>
    private const int LongPass = 30;

    /// <summary>With fewer missing values than one in this many, a long pass is mostly in the steady state.</summary>
    private const int ValuesPerGap = 200;

    private readonly Scratch lists;

    /// <summary>For a pass that only filters.</summary>
    public PassPlan(in KalmanSystem system, in PassSettings settings)
        : this(system, settings, allowsSparseForm: true) { }

    public PassPlan(in KalmanSystem system, in ReverseOutputs outputs, in PassSettings settings)
        : this(system, settings, ReadsColumns(outputs))
    {
        int m = system.States;
        if (Nonzeros == 0 || !ReadsColumns(outputs))
        {
            return;
        }

        lists = Scratch.Rent(m);
        Roles = (int*)lists.Pointer;
        Span<StateRoles> roles = new(Roles, m);
        KeepForGradient(system, outputs, roles);
        Moments smoothed = outputs.Smoothed;
        if (!(smoothed.SignalMean.IsEmpty && smoothed.SignalVariance.IsEmpty))
        {
            KeepWeighted(system.Loadings.Span, system.Signal, roles);
        }

        bool showsView = !(smoothed.Mean.IsEmpty && smoothed.Variance.IsEmpty);
        if (showsView && smoothed.View.IsIdentity)
        {
            Copies = KeepUncopied(system, roles, new(Roles + m, m)) ? Roles + m : null;
        }
        else if (showsView)
        {
            KeepSummed(smoothed.View, roles);
        }

        Kept = 0;
        foreach (StateRoles role in roles)
        {
            Kept += role >= StateRoles.Kept ? 1 : 0;
        }

        if (settings.Form == UpdateForm.Automatic && 2 * Kept > m && PrefersWholeMatrices(system, outputs))
        {
            Dispose();
            this = new PassPlan(system, settings, allowsSparseForm: false);
        }
    }

    private PassPlan(in KalmanSystem system, in PassSettings settings, bool allowsSparseForm, bool repeats = false)
    {
        int m = Kept = system.States;
        bool diffuse = system.Diffuse.Span.Contains(true),
            forced = settings.Form == UpdateForm.Sparse;

        // Blocks of two states have a kernel of their own, and gain only in the diffuse phase.
        bool pairsGain = diffuse && !settings.CarefulStart && system.Steps <= LongPass * m;
        bool suits =
            forced
            || (
                settings.Form == UpdateForm.Automatic
                && m >= FewestStates
                && (repeats || system.Steps >= FewestSteps)
                && (system.Block > 2 || pairsGain)
                && system.Widest() <= MostValues
            );
        suits &= allowsSparseForm && settings.Kernels.HasSparseForm;
        bool predicts =
            m >= (settings.Kernels.HasSparseForm ? FewestStatesToPredict : FewestStates) && system.Block > 2;
        if (forced || suits || predicts)
        {
            Nonzeros = MostNonzeros(system, forced ? int.MaxValue : (long)m * m / EntriesPerNonzero);
        }

        Form =
            suits && Nonzeros > 0 ? UpdateForm.Sparse
            : forced ? UpdateForm.Scalar
            : settings.Form;
        HasSparseStart = diffuse && Form == UpdateForm.Sparse && !settings.CarefulStart;
        StartsInSquareRoot = Form == UpdateForm.SquareRoot || (diffuse && !HasSparseStart);
    }

    public UpdateForm Form { get; }

    /// <summary>The most entries of one T that are not zero, or 0 if it is taken as dense.</summary>
    public int Nonzeros { get; }

    /// <summary>
    /// Whether the sparse form tries the diffuse phase. It declines a start that values see only weakly.
    /// </summary>
    public bool HasSparseStart { get; }

    public bool StartsInSquareRoot { get; }

    /// <summary>The <see cref="StateRoles"/> of each state, or null for all of them.</summary>
    public int* Roles { get; }

    /// <summary>For each state, the one that equals it a step later and stands in for it, or -1; or null.</summary>
    public int* Copies { get; }

    /// <summary>How many states are <see cref="StateRoles.Kept"/>.</summary>
    public int Kept { get; }

    /// <summary>For a step that a stream takes again and again, once no state is diffuse.</summary>
    public static PassPlan ForRepeated(in KalmanSystem step, in PassSettings settings) =>
        new(step with { Diffuse = default }, settings, allowsSparseForm: true, repeats: true);

    public void Dispose() => lists.Dispose();

    /// <summary>Whether the outputs can be had from some columns of P.</summary>
    private static bool ReadsColumns(in ReverseOutputs outputs) =>
        outputs.Reader is null && outputs.LagCovariance.IsEmpty && outputs.Smoothed.Covariance.IsEmpty;

    /// <summary>
    /// The general form takes a whole gradient in the steady state by matrix products over many steps.
    /// </summary>
    private static bool PrefersWholeMatrices(in KalmanSystem system, in ReverseOutputs outputs) =>
        !(outputs.TransitionGradient.IsEmpty && outputs.LoadingGradient.IsEmpty)
        && (
            system.States <= MostFixedStates
            || (
                system.Series > 0
                && system.TableSize == 1
                && system.Steps > LongPass * system.States
                && system.Values.Span.Count(double.NaN) < system.Values.Length / ValuesPerGap
            )
        );

    /// <summary>At least 1, or 0 if an entry of the table has more than the limit.</summary>
    private static int MostNonzeros(in KalmanSystem system, long limit)
    {
        int size = system.States * system.Block,
            most = 1;
        for (int entry = 0; entry < system.TableSize && most <= limit; entry++)
        {
            ReadOnlySpan<double> t = system.Transitions.Span.Slice(entry * size, size);
            Vector<long> zeros = default;
            foreach (Vector<double> entries in MemoryMarshal.Cast<double, Vector<double>>(t))
            {
                zeros -= Vector.Equals(entries, Vector<double>.Zero);
            }

            most = Math.Max(most, size - (int)Vector.Sum(zeros));
        }

        return most <= limit ? most : 0;
    }

    private static void KeepForGradient(in KalmanSystem system, in ReverseOutputs outputs, Span<StateRoles> roles)
    {
        StateRoles keeping =
            (outputs.TransitionGradient.IsEmpty ? StateRoles.None : StateRoles.TransitionColumn)
            | (outputs.LoadingGradient.IsEmpty ? StateRoles.None : StateRoles.Loading);

        // A loading on a sum of states needs them all.
        StateRoles always = system.Signal.IsIdentity ? StateRoles.None : StateRoles.Loading;
        for (int j = 0; j < roles.Length; j++)
        {
            StateRoles free =
                always | (outputs.FreeStates.IsEmpty ? StateRoles.Free : outputs.FreeStates[j] & StateRoles.Free);
            roles[j] = free | ((free & keeping) == 0 ? StateRoles.None : StateRoles.Kept);
        }
    }

    private static void KeepSummed(in StateSums sums, Span<StateRoles> roles)
    {
        KeepWeighted(sums.Weights.Span, default, roles);
        for (int j = 0; j < sums.Target.Length; j++)
        {
            roles[j] |= sums.Target.Span[j] >= 0 ? StateRoles.Kept : StateRoles.None;
        }
    }

    /// <summary>Keeps the states on which some row of weights, over the given sums, is not zero.</summary>
    private static void KeepWeighted(ReadOnlySpan<double> rows, in StateSums sums, Span<StateRoles> roles)
    {
        int width = sums.SizeFor(roles.Length);
        for (int j = 0; j < roles.Length; j++)
        {
            int k = sums.IsIdentity ? j : sums.Target.Span[j];
            for (; k >= 0 && k < rows.Length && roles[j] < StateRoles.Kept; k += width)
            {
                roles[j] |= rows[k] == 0 ? StateRoles.None : StateRoles.Kept;
            }
        }
    }

    /// <summary>
    /// A state that the next step copies without noise, as a lag or a past season is, has the smoothed estimate of that
    /// copy. Keeps all others, and returns whether there are any such.
    /// </summary>
    private static bool KeepUncopied(in KalmanSystem system, Span<StateRoles> roles, Span<int> copies)
    {
        copies.Fill(-1);
        for (int i = 0; i < system.States; i++)
        {
            int source = CopiedTo(system, i, 0);
            for (int entry = 1; source >= 0 && entry < system.TableSize; entry++)
            {
                source = CopiedTo(system, i, entry) == source ? source : -1;
            }

            if (source >= 0)
            {
                copies[source] = i;
            }
        }

        for (int j = 0; j < roles.Length; j++)
        {
            roles[j] |= copies[j] < 0 ? StateRoles.Kept : StateRoles.None;
        }

        return copies.ContainsAnyExcept(-1);
    }

    /// <summary>The state that an entry of the table copies to state i, or -1.</summary>
    private static int CopiedTo(in KalmanSystem system, int i, int entry)
    {
        (int m, int size, int source) = (system.States, system.Block, -1);
        double shock = system.ProcessCovariances.Span[
            (((entry * m) + i) * system.ProcessBlock) + (i % system.ProcessBlock)
        ];
        if (shock != 0 || (!system.StateIntercepts.IsEmpty && system.StateIntercepts.Span[(entry * m) + i] != 0))
        {
            return -1;
        }

        ReadOnlySpan<double> row = system.Transitions.Span[((entry * m * size) + (i % size))..];
        for (int j = i - (i % size), end = Math.Min(j + size, m); j < end; j++)
        {
            if (row[j * size] != 0)
            {
                if (source >= 0 || row[j * size] != 1)
                {
                    return -1;
                }

                source = j;
            }
        }

        return source;
    }
}
