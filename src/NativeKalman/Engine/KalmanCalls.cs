using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using NativeKalman.Backends;
using NativeKalman.Interop;

namespace NativeKalman.Engine;

/// <summary>Pins a system and its outputs, and hands a segment to the kernels. The lengths have been checked.</summary>
internal readonly unsafe ref struct KalmanCalls
{
    private readonly IKernels kernels;
    private readonly ref readonly KalmanSystem system;
    private readonly nkal_system shape;

    public KalmanCalls(IKernels kernels, ref readonly KalmanSystem system, in PassPlan plan)
    {
        this.kernels = kernels;
        this.system = ref system;
        shape = new nkal_system
        {
            states = system.States,
            transition_block = system.Block,
            process_block = system.ProcessBlock,
            series = system.Series,
            widest = system.Widest(),
            signal = new() { count = system.SignalSize },
            form = (nkal_update_form)plan.Form,
            transition_nonzeros = plan.Nonzeros,
            roles = plan.Roles,
            copies = plan.Copies,
            kept = plan.Kept,
        };
        shape.negligible = NegligibleSize.Of(system, shape.widest);
    }

    /// <summary>The system without its addresses.</summary>
    public nkal_system Shape => shape;

    /// <summary>The most values of one step.</summary>
    public int Widest => shape.widest;

    /// <summary>
    /// In doubles: the workspace, the history of a usual step, and that in which a segment takes at least one.
    /// </summary>
    public (long Workspace, long UsualStep, long LeastHistory) Measure(bool squareRoot)
    {
        nkal_system copy = shape;
        nkal_kalman_sizes sizes = kernels.KalmanSizes(&copy, squareRoot);
        return (sizes.workspace, sizes.usual_step, sizes.least_history);
    }

    /// <summary>Takes the state through a segment, or leaves it as it was. An empty history keeps none.</summary>
    public KernelStatus Filter(
        in FilterOutputs outputs,
        ref Segment segment,
        Span<double> history,
        Span<double> state,
        Scratch workspace
    )
    {
        Moments first = outputs.Predicted,
            second = outputs.Filtered;
        fixed (
            int* firstView = first.View.Target.Span,
                secondView = second.View.Target.Span
        )
        fixed (
            double* a = first.Mean,
                b = first.Variance,
                c = first.Covariance,
                d = first.SignalMean,
                e = first.SignalVariance
        )
        fixed (
            double* f = second.Mean,
                g = second.Variance,
                h = second.Covariance,
                i = second.SignalMean,
                j = second.SignalVariance
        )
        fixed (
            double* firstWeights = first.View.Weights.Span,
                secondWeights = second.View.Weights.Span
        )
        fixed (
            double* terms = outputs.Terms,
                residuals = outputs.Residuals
        )
        {
            var pinned = new nkal_filter_outputs
            {
                predicted = Pinned(first, firstView),
                filtered = Pinned(second, secondView),
                terms = terms,
                residuals = residuals,
            };
            return Run(&pinned, null, ref segment, history, state, workspace);
        }
    }

    /// <summary>
    /// Takes the adjoint back through a segment with the history that its filter wrote, adding to the derivatives.
    /// </summary>
    public KernelStatus Reverse(
        in ReverseOutputs outputs,
        Segment segment,
        Span<double> history,
        Span<double> adjoint,
        Scratch workspace
    )
    {
        Moments all = outputs.Smoothed;
        fixed (int* view = all.View.Target.Span)
        fixed (
            double* weights = all.View.Weights.Span,
                a = all.Mean,
                b = all.Variance,
                c = all.Covariance,
                d = all.SignalMean,
                e = all.SignalVariance
        )
        fixed (
            double* lag = outputs.LagCovariance,
                gradTransition = outputs.TransitionGradient,
                gradValue = outputs.ValueGradient
        )
        fixed (
            double* gradProcess = outputs.ProcessCovarianceGradient,
                gradIntercept = outputs.StateInterceptGradient
        )
        fixed (
            double* gradLoading = outputs.LoadingGradient,
                gradNoise = outputs.NoiseGradient,
                gradOffset = outputs.OffsetGradient
        )
        {
            var pinned = new nkal_reverse_outputs
            {
                smoothed = outputs.Reader is null ? Pinned(all, view) : StartingAt(segment.First, Pinned(all, view)),
                lag_covariance = lag,
                grad_transition = gradTransition,
                grad_process = gradProcess,
                grad_intercept = gradIntercept,
                grad_loading = gradLoading,
                grad_noise = gradNoise,
                grad_offset = gradOffset,
                grad_value = gradValue,
                grad_start = outputs.InitialCovarianceGradient.IsEmpty ? 0 : 1,
            };
            return Run(null, &pinned, ref segment, history, adjoint, workspace);
        }
    }

    /// <summary>
    /// Filters sequences whose values take the place of the system's, one in each vector lane; false if it cannot.
    /// </summary>
    public bool FilterLanes(
        ReadOnlySpan<double> values,
        Span<double> logLikelihoods,
        StateSums view,
        Span<double> means
    )
    {
        fixed (
            double* t = system.Transitions.Span,
                q = system.ProcessCovariances.Span,
                c = system.StateIntercepts.Span
        )
        fixed (
            double* y = values,
                z = system.Loadings.Span,
                h = system.Noise.Span,
                d = system.Offsets.Span
        )
        fixed (
            int* index = system.TransitionIndex.Span,
                target = system.Signal.Target.Span,
                viewTarget = view.Target.Span
        )
        fixed (
            double* a = system.InitialMean.Span,
                p = system.InitialCovariance.Span,
                results = logLikelihoods,
                filtered = means
        )
        {
            nkal_system pinned = PinnedSystem() with { values = y };
            var all = new nkal_sequences
            {
                mean = a,
                covariance = p,
                log_likelihoods = results,
                filtered = filtered,
                view = new() { target = viewTarget, count = view.SizeFor(shape.states) },
                count = logLikelihoods.Length,
                steps = system.Steps,
            };
            return kernels.KalmanLanes(&pinned, &all);
        }
    }

    private static T* Address<T>(ReadOnlySpan<T> pinned)
        where T : unmanaged => pinned.IsEmpty ? null : (T*)Unsafe.AsPointer(ref MemoryMarshal.GetReference(pinned));

    /// <summary>The caller has pinned what the kernel reads.</summary>
    private nkal_system PinnedSystem() =>
        shape with
        {
            transitions = Address(system.Transitions.Span),
            process = Address(system.ProcessCovariances.Span),
            intercepts = Address(system.StateIntercepts.Span),
            transition_index = Address(system.TransitionIndex.Span),
            step_start = Address(system.StepStart.Span),
            values = Address(system.Values.Span),
            loadings = Address(system.Loadings.Span),
            noise = Address(system.Noise.Span),
            offsets = Address(system.Offsets.Span),
            signal = shape.signal with { target = Address(system.Signal.Target.Span) },
        };

    /// <summary>
    /// The kernels count steps from 0 and touch only a segment's own, so a reader's tables are handed over shifted.
    /// </summary>
    private static nkal_moments StartingAt(long step, nkal_moments moments)
    {
        long v = moments.view.count;
        moments.mean -= moments.mean is null ? 0 : step * v;
        moments.variance -= moments.variance is null ? 0 : step * v;
        moments.covariance -= moments.covariance is null ? 0 : step * v * v;
        return moments;
    }

    /// <summary>The caller has pinned the spans.</summary>
    private nkal_moments Pinned(in Moments moments, int* view) =>
        new()
        {
            view = new()
            {
                target = view,
                weights = Address(moments.View.Weights.Span),
                count = moments.View.SizeFor(shape.states),
            },
            mean = Address(moments.Mean),
            variance = Address(moments.Variance),
            covariance = Address(moments.Covariance),
            signal_mean = Address(moments.SignalMean),
            signal_variance = Address(moments.SignalVariance),
        };

    private KernelStatus Run(
        nkal_filter_outputs* forward,
        nkal_reverse_outputs* reverse,
        ref Segment segment,
        Span<double> history,
        Span<double> carried,
        Scratch workspace
    )
    {
        fixed (
            double* t = system.Transitions.Span,
                q = system.ProcessCovariances.Span,
                c = system.StateIntercepts.Span
        )
        fixed (
            double* y = system.Values.Span,
                z = system.Loadings.Span,
                h = system.Noise.Span,
                d = system.Offsets.Span
        )
        fixed (
            int* index = system.TransitionIndex.Span,
                starts = system.StepStart.Span,
                target = system.Signal.Target.Span
        )
        fixed (
            double* kept = history,
                state = carried
        )
        {
            nkal_system pinned = PinnedSystem();
            var call = new nkal_segment
            {
                history = kept,
                capacity = history.Length,
                used = segment.HistoryLength,
                first = segment.First,
                end = segment.End,
                failed_value = -1,
                square_root = segment.SquareRoot ? 1 : 0,
                prepared = segment.Prepared ? 1 : 0,
                horizon = segment.Horizon,
                earlier_steps = (int)(segment.EarlierSteps % NativeMethods.NKAL_CLEARING_PERIOD),
                renewal = segment.Renewal,
                caution = (nkal_caution)segment.Caution,
            };
            KernelStatus status = forward is null
                ? kernels.KalmanReverse(&pinned, reverse, &call, state, workspace.Pointer)
                : kernels.KalmanFilter(&pinned, forward, &call, state, workspace.Pointer);
            (segment.End, segment.HistoryLength, segment.Prepared) = (call.end, (int)call.used, call.prepared != 0);
            (segment.LogLikelihood, segment.FailedValue, segment.Held) = (
                call.log_likelihood,
                call.failed_value,
                call.held
            );
            return status;
        }
    }
}
