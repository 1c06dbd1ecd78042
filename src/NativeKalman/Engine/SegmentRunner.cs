using NativeKalman.Backends;

namespace NativeKalman.Engine;

/// <summary>
/// Cuts a pass into segments of about a tenth of a second, between which it can be cancelled and reports progress.
/// </summary>
internal readonly ref struct SegmentRunner
{
    private const double OperationsPerSegment = 1e9,
        CheapHistory = 4e6;

    private readonly ref readonly KalmanSystem system;
    private readonly ref readonly PassSettings settings;
    private readonly PassPlan plan;
    private readonly KalmanCalls calls;
    private readonly Caution caution;
    private readonly Scratch workspace;

    public SegmentRunner(
        ref readonly KalmanSystem system,
        ref readonly PassSettings settings,
        in PassPlan plan,
        Caution caution,
        scoped ReadOnlySpan<double> state
    )
    {
        this.system = ref system;
        this.settings = ref settings;
        this.caution = caution;
        this.plan = plan;
        calls = new KalmanCalls(settings.Kernels, in system, plan);
        StartsInSquareRoot = NeedsSquareRoot(state);
        workspace = Scratch.Rent(calls.Measure(StartsInSquareRoot).Workspace);
    }

    public bool StartsInSquareRoot { get; }

    /// <summary>
    /// About how many numbers of history the whole pass writes, and the fewest in which it can go on.
    /// </summary>
    public (double Total, long Least) MeasureHistory()
    {
        double m = system.States,
            total = 0;
        long least = 0;
        if (settings.Form != UpdateForm.SquareRoot)
        {
            (_, long usual, least) = calls.Measure(squareRoot: false);
            total =
                ((double)usual * system.Steps)
                + ((m + 8) * (m + 2) * (system.Steps / StepsPerSegment(squareRoot: false)));
        }

        if (plan.HasSparseStart)
        {
            // Each diffuse coordinate lasts for about m steps in the kept rows, and then leaves a rotation.
            total += m * ((plan.Kept * Math.Min(m, system.Steps)) + (2 * m) + 32);
        }

        if (StartsInSquareRoot)
        {
            // A diffuse phase usually ends within m steps. A cheap one has room to gather information for longer.
            (_, long usual, long rootLeast) = calls.Measure(squareRoot: true);
            double phase = Math.Max(m, Math.Min(50 * m, CheapHistory / usual));
            total += usual * (settings.Form == UpdateForm.SquareRoot ? system.Steps : Math.Min(phase, system.Steps));
            least = Math.Max(least, rootLeast);
        }

        return (total, least);
    }

    /// <summary>
    /// Filters the segment that follows <paramref name="segment"/>. False if the covariance form has lost digits.
    /// </summary>
    public bool Next(
        scoped ref Segment segment,
        scoped in FilterOutputs outputs,
        scoped Span<double> history,
        scoped Span<double> state
    )
    {
        settings.CancellationToken.ThrowIfCancellationRequested();
        (segment.First, segment.SquareRoot, segment.Caution) = (segment.End, NeedsSquareRoot(state), caution);
        (segment.EarlierSteps, segment.Renewal) = (settings.EarlierSteps, settings.Renewal);
        segment.Horizon = settings.GoesOn ? 0 : system.Steps;
        segment.End += Math.Min(StepsPerSegment(segment.SquareRoot), system.Steps - segment.First);
        return calls.Filter(outputs, ref segment, history, state, workspace) switch
        {
            KernelStatus.Ok => true,
            KernelStatus.Inaccurate when !segment.SquareRoot => false,
            KernelStatus status => throw Failure(status, segment),
        };
    }

    /// <summary>The reverse of a segment. False if the covariance form has lost digits.</summary>
    public bool Back(
        Segment segment,
        scoped in ReverseOutputs outputs,
        scoped Span<double> history,
        scoped Span<double> adjoint
    )
    {
        settings.CancellationToken.ThrowIfCancellationRequested();
        if (outputs.Reader is not { } reader)
        {
            return calls.Reverse(outputs, segment, history, adjoint, workspace) == KernelStatus.Ok;
        }

        Moments moments = reader.Open(segment.First, segment.End);
        ShapeCheck.Run(system with { Steps = segment.End - segment.First, Values = default }, moments);
        bool accurate =
            calls.Reverse(outputs with { Smoothed = moments }, segment, history, adjoint, workspace) == KernelStatus.Ok;
        if (accurate)
        {
            reader.Read(segment.First, segment.End);
        }

        return accurate;
    }

    /// <summary>A pass of one segment is too short to report.</summary>
    public void Report(string stage, scoped in Segment segment, int stepsDone)
    {
        if (segment.End - segment.First < system.Steps)
        {
            settings.Progress?.Report(new WorkProgress(stage, (double)stepsDone / system.Steps));
        }
    }

    public void Dispose() => workspace.Dispose();

    private bool NeedsSquareRoot(scoped ReadOnlySpan<double> state) =>
        settings.Form == UpdateForm.SquareRoot || (KalmanState.IsDiffuse(state) && !plan.HasSparseStart);

    private int StepsPerSegment(bool squareRoot)
    {
        double m = system.States,
            q = system.SignalSize,
            p = calls.Widest,
            prediction = plan.Nonzeros > 0 ? 2 * plan.Nonzeros / m : 2.0 * system.Block;
        double operations =
            squareRoot ? m * m * ((20 * m) + (10 * p))
            : plan.Form == UpdateForm.Sparse ? m * m * (prediction + (2 * (p + plan.Kept)) + 4)
            : (m * m * (prediction + (2 * Math.Min(p, 2 * q)) + 10)) + (p * q * (q + 10));
        return (int)Math.Max(squareRoot ? 1 : 3, OperationsPerSegment / (operations + (200 * (p + 1))));
    }

    private NumericalException Failure(KernelStatus status, Segment segment)
    {
        (string fault, string remedy) = status switch
        {
            KernelStatus.Contradiction => (
                "A value without noise contradicts what the values before it determine",
                "give its series some noise variance."
            ),
            KernelStatus.Inaccurate => (
                "The values tell the diffuse states apart too faintly for an accurate result",
                "give more rows, fewer states (such as harmonics of a long period) or a known start."
            ),
            _ => ("The filter overflowed", "the model is explosive, or its scale is far from the data's."),
        };
        return new NumericalException(fault, remedy)
        {
            Row = status == KernelStatus.Inaccurate && segment.FailedValue < 0 ? null : segment.End,
            Series = segment.FailedValue >= 0 && system.Series > 0 ? segment.FailedValue : null,
        };
    }
}
