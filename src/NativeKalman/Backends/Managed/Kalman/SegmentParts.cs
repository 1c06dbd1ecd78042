using NativeKalman.Interop;
using static NativeKalman.Backends.Managed.Dense.Vectors;
using static NativeKalman.Backends.Managed.Kalman.Matrices;
using static NativeKalman.Interop.NativeMethods;

namespace NativeKalman.Backends.Managed.Kalman;

/// <summary>
/// The entry points: they carve the workspace among the parts of a segment, and move the state in and out of it. A
/// thread uses one of these for all its segments, so that none allocates.
/// </summary>
internal sealed unsafe class SegmentParts
{
    private readonly Pass s = new();
    private readonly Collapse collapse;
    private readonly Steady steady;
    private readonly Steps steps;
    private readonly RootSpace rootSpace;
    private readonly Information information;
    private readonly RootFilter rootFilter;
    private readonly RootReverse rootReverse;

    public SegmentParts()
    {
        collapse = new(s);
        steady = new(s);
        steps = new(s, collapse, steady);
        rootSpace = new(s);
        information = new(s, rootSpace);
        rootFilter = new(s, rootSpace, information);
        rootReverse = new(s, rootSpace);
    }

    public nkal_kalman_sizes Measure(ManagedKernels kernels, nkal_system* system, bool squareRoot)
    {
        Arena counted = default;
        Carve(kernels, system, squareRoot, ref counted);
        bool collapses = system->widest >= collapse.From;
        long usual = steps.HistoryOf(collapses ? s.Q : system->widest, collapses) + system->series;
        if (collapses && system->series == 0)
        {
            // Steps of any width mix, and one that is just too narrow to collapse writes the most.
            usual = Math.Max(usual, steps.HistoryOf(collapse.From - 1, false));
        }

        return new nkal_kalman_sizes
        {
            workspace = counted.Used,
            usual_step = squareRoot ? s.History.Step : usual,
            least_history = s.History.Step + History.RecordLength(2L * s.Ld * (s.M + 1)),
        };
    }

    public SegmentParts Begin(ManagedKernels kernels, nkal_system* system, nkal_segment* segment, double* workspace)
    {
        var arena = new Arena { Start = workspace };
        Carve(kernels, system, segment->square_root != 0, ref arena);
        s.Begin(*segment);
        return this;
    }

    public KernelStatus Filter(nkal_filter_outputs* outputs, nkal_segment* segment, double* state)
    {
        (s.History.Used, s.Segment.held) = (0, 0);
        s.Started = state[NKAL_STATE_STARTED] != 0;
        Copy(s.M, state + NKAL_STATE_HEADER, s.A);
        KernelStatus status =
            segment->square_root != 0 ? rootFilter.Run(outputs, state) : FilterCovariance(outputs, state);
        if (status == KernelStatus.Ok)
        {
            state[NKAL_STATE_STARTED] = s.Started ? 1 : 0;
            Copy(s.M, s.A, state + NKAL_STATE_HEADER);
        }

        s.Tally.Settle();
        *segment = s.Segment with { used = s.History.Used, log_likelihood = s.Tally.Settled };
        return status;
    }

    public KernelStatus Reverse(nkal_reverse_outputs* outputs, double* adjoint)
    {
        double* r = adjoint + NKAL_ADJOINT_HEADER;
        Copy(s.M, r, s.R);
        CopyMatrix(s.M, s.M, r + s.M, s.M, s.N, s.Ld);
        bool accurate = s.Segment.square_root != 0 ? rootReverse.Run(outputs, adjoint) : steps.Reverse(outputs);
        Copy(s.M, s.R, r);
        CopyMatrix(s.M, s.M, s.N, s.Ld, r + s.M, s.M);
        return accurate ? KernelStatus.Ok : KernelStatus.Inaccurate;
    }

    /// <summary>
    /// The square-root form comes last, so that what the collapse has prepared outlasts a segment of it.
    /// </summary>
    private void Carve(ManagedKernels kernels, nkal_system* system, bool squareRoot, ref Arena arena)
    {
        s.Carve(kernels, system, ref arena);
        collapse.Carve(ref arena);
        steady.Carve(ref arena);
        if (squareRoot)
        {
            rootSpace.Carve(ref arena);
            information.Carve(ref arena);
        }

        s.History.Step = squareRoot
            ? rootFilter.StepHistory
            : Math.Max(steps.HistoryOf(system->widest, false), steps.HistoryOf(s.Q, true));
    }

    private KernelStatus FilterCovariance(nkal_filter_outputs* outputs, double* state)
    {
        int m = s.M;
        double* variances = state + NKAL_STATE_HEADER + m;
        Copy(m, variances, s.Variances);
        CopyMatrix(m, m, variances + m, m, s.P, s.Ld);
        collapse.Ready = s.Segment.prepared != 0;
        bool accurate = steps.Filter(outputs);
        s.Segment.prepared = collapse.Ready ? 1 : 0;
        if (!(accurate && AllFinite(m, s.A) && AllFinite(m, s.Scale) && AllFinite(m, s.Variances) && s.Tally.IsFinite))
        {
            return KernelStatus.Inaccurate;
        }

        for (int j = 0; j < m; j++)
        {
            variances[j] = s.Variances[j] * Pass.MostCancellation < s.Scale[j] ? s.Scale[j] : s.Variances[j];
        }

        CopyMatrix(m, m, s.P, s.Ld, variances + m, m);
        return KernelStatus.Ok;
    }
}
