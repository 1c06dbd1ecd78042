using System.Runtime.CompilerServices;
using NativeKalman.Backends;
using NativeKalman.Interop;

namespace NativeKalman.Engine;

/// <summary>
/// Takes a stream's steps in the covariance form, one to a call, without setting the pass up each time. It has its own
/// copy of the system, which never moves. The far larger workspace belongs to the thread, and is set up again whenever
/// another stream has used it.
/// </summary>
internal sealed unsafe class ResidentPass(PassSettings settings)
{
    [ThreadStatic]
    private static Residence? residence;

    private static long lastIdentity;

    private readonly long identity = Interlocked.Increment(ref lastIdentity);
    private readonly IKernels kernels = settings.Kernels;
    private double[] numbers = [];
    private int[]? stepStart;
    private nkal_system system;
    private long workspaceLength;

    /// <summary>Counts the changes to the stream, so that an older copy in a thread's workspace is not used.</summary>
    private long version;

    /// <summary>Those of the next step, for the caller to write.</summary>
    public Span<double> Values => new(system.values, system.widest);

    /// <summary>Likewise, if each value has its own.</summary>
    public Span<double> Loadings => new(system.loadings, system.series > 0 ? 0 : system.widest * system.signal.count);

    /// <summary>Likewise, if the system has any.</summary>
    public Span<double> Intercepts => new(system.intercepts, system.intercepts is null ? 0 : system.states);

    /// <summary>Must be called when anything else changes the state.</summary>
    public void Forget() => version++;

    /// <summary>
    /// Copies a system of one step, with one entry in its table and values that see the state itself.
    /// </summary>
    public void Prepare(in KalmanSystem step)
    {
        ShapeCheck.Run(step, default(FilterOutputs));
        var calls = new KalmanCalls(kernels, in step, PassPlan.ForRepeated(step, settings));
        workspaceLength = calls.Measure(squareRoot: false).Workspace;
        int length =
            step.Transitions.Length
            + step.ProcessCovariances.Length
            + step.Loadings.Length
            + step.States
            + (3 * step.Rows);
        numbers = numbers.Length < length ? GC.AllocateArray<double>(length, pinned: true) : numbers;
        stepStart ??= GC.AllocateArray<int>(2, pinned: true);
        stepStart[1] = step.Rows;
        Span<double> rest = numbers;
        system = calls.Shape with
        {
            transitions = Keep(step.Transitions, ref rest),
            process = Keep(step.ProcessCovariances, ref rest),
            intercepts = Keep(step.StateIntercepts, ref rest),
            step_start = (int*)Unsafe.AsPointer(ref stepStart[0]),
            values = Keep(step.Values, ref rest),
            loadings = Keep(step.Loadings, ref rest),
            noise = Keep(step.Noise, ref rest),
            offsets = Keep(step.Offsets, ref rest),
        };
        Forget();
    }

    /// <summary>
    /// The step's term of the log-likelihood. NaN, with the state as it was, if the step needs
    /// <see cref="KalmanEngine.Advance"/>.
    /// </summary>
    /// <param name="state">In the covariance form.</param>
    /// <param name="residuals">One for each value; those that have none are left as they are.</param>
    /// <param name="earlierSteps">How many steps the state has seen.</param>
    public double TryAdvance(Span<double> state, Span<double> residuals, long earlierSteps)
    {
        Residence home = residence ??= new();
        var segment = new nkal_segment
        {
            end = 1,
            failed_value = -1,
            caution = nkal_caution.NKAL_GUARD_STREAM,
            resumes = home.Holds == (identity, version) ? 1 : 0,
            earlier_steps = (int)(earlierSteps % NativeMethods.NKAL_CLEARING_PERIOD),
            renewal = settings.Renewal,
        };
        home.Holds = default;
        fixed (nkal_system* pinned = &system)
        fixed (
            double* carried = state,
                written = residuals
        )
        {
            var outputs = new nkal_filter_outputs { residuals = written };
            if (
                kernels.KalmanFilter(pinned, &outputs, &segment, carried, home.Room(workspaceLength)) != KernelStatus.Ok
            )
            {
                return double.NaN;
            }
        }

        home.Holds = (identity, ++version);
        return segment.log_likelihood;
    }

    private static double* Keep(ReadOnlyMemory<double> source, ref Span<double> rest)
    {
        double* copy = source.IsEmpty ? null : (double*)Unsafe.AsPointer(ref rest[0]);
        source.Span.CopyTo(rest);
        rest = rest[source.Length..];
        return copy;
    }

    private sealed class Residence
    {
        private Scratch workspace;

        /// <summary>The stream whose pass is in the workspace.</summary>
        public (long Identity, long Version) Holds { get; set; }

        public double* Room(long length)
        {
            if (workspace.Length < length)
            {
                var larger = Scratch.Rent(length);
                workspace.Dispose();
                workspace = larger;
            }

            return workspace.Pointer;
        }
    }
}
