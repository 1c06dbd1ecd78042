using NativeKalman.Backends;

namespace NativeKalman.Engine;

/// <summary>
/// Filters with a history and sweeps back through it. Each time the history fills, it is dropped and the state is kept
/// as a checkpoint, from which that interval is filtered again on the way back.
/// </summary>
internal readonly ref struct ReverseSweep
{
    [ThreadStatic]
    private static Stack<Segment>? spareSegments;

    private readonly SegmentRunner runner;
    private readonly Stack<Segment> segments;
    private readonly Span<double> history;
    private readonly Span<double> state;
    private readonly long least;
    private readonly int steps;

    private ReverseSweep(
        SegmentRunner runner,
        Stack<Segment> segments,
        Span<double> history,
        Span<double> state,
        long least,
        int steps
    )
    {
        this.runner = runner;
        this.segments = segments;
        this.history = history;
        this.state = state;
        this.least = least;
        this.steps = steps;
    }

    /// <summary>Null if the covariance form has lost digits.</summary>
    public static PassResult? TryRun(in KalmanSystem system, in ReverseOutputs outputs, in PassSettings settings)
    {
        using var plan = new PassPlan(system, outputs, settings);
        return TryRun(system, outputs, settings, plan)
            ?? (plan.HasSparseStart ? TryRun(system, outputs, settings with { CarefulStart = true }) : null);
    }

    private static PassResult? TryRun(
        in KalmanSystem system,
        in ReverseOutputs outputs,
        in PassSettings settings,
        in PassPlan plan
    )
    {
        int m = system.States;
        using var state = Scratch.Rent(KalmanState.Length(m));
        KalmanState.Start(system, state.Span, plan.StartsInSquareRoot);
        Caution caution =
            outputs.Smoothed.HasSpread || outputs.Reader is not null ? Caution.Variances : Caution.Likelihood;
        using var runner = new SegmentRunner(in system, in settings, plan, caution, state.Span);
        (double total, long least) = runner.MeasureHistory();
        using var history = Scratch.Rent(
            HistoryBudget.Capacity(
                total,
                least,
                KalmanState.UsedLength(state.Span, m),
                settings.MemoryBudget,
                settings.Frugal
            )
        );
        using var adjoint = Scratch.Rent(KalmanState.AdjointLength(m, runner.StartsInSquareRoot, plan.HasSparseStart));
        adjoint.Span.Clear();
        outputs.Clear(m);

        // A progress callback may run a pass of its own, so the stack is taken, not shared.
        Stack<Segment> segments = spareSegments ?? new();
        spareSegments = null;
        double? logLikelihood = new ReverseSweep(runner, segments, history.Span, state.Span, least, system.Steps).Run(
            system,
            outputs,
            adjoint.Span
        );
        spareSegments = segments;
        KalmanState.StartGradient(system, adjoint.Span, outputs);
        return logLikelihood is { } value ? new PassResult(value, settings.Form == UpdateForm.SquareRoot) : null;
    }

    private double? Run(scoped in KalmanSystem system, scoped in ReverseOutputs outputs, scoped Span<double> adjoint)
    {
        Stack<(int First, double[] State)>? checkpoints = null;
        double logLikelihood = 0;
        for (int first = 0; first < steps; first = segments.Peek().End)
        {
            if (first > 0)
            {
                (checkpoints ??= new()).Push((first, state[..KalmanState.UsedLength(state, system.States)].ToArray()));
            }

            if (FilterInterval(first, report: true) is not { } part)
            {
                return null;
            }

            logLikelihood += part;
        }

        bool accurate = steps == 0 || SweepInterval(outputs, adjoint);
        while (accurate && checkpoints?.TryPop(out _) == true)
        {
            if (checkpoints.TryPeek(out (int First, double[] State) earlier))
            {
                earlier.State.CopyTo(state);
            }
            else
            {
                KalmanState.Start(system, state, runner.StartsInSquareRoot);
            }

            accurate = FilterInterval(earlier.First, report: false) is not null && SweepInterval(outputs, adjoint);
        }

        return accurate ? logLikelihood : null;
    }

    /// <summary>Filters until the history is full. A second run from the same state ends at the same step.</summary>
    private double? FilterInterval(int first, bool report)
    {
        segments.Clear();
        double logLikelihood = 0;
        var segment = new Segment { End = first };
        for (
            Span<double> rest = history;
            segment.End < steps && rest.Length >= least;
            rest = rest[segment.HistoryLength..]
        )
        {
            if (!runner.Next(ref segment, default, rest, state))
            {
                return null;
            }

            segments.Push(segment);
            logLikelihood += segment.LogLikelihood;
            if (report)
            {
                runner.Report("filtering", segment, segment.End);
            }
        }

        return logLikelihood;
    }

    private bool SweepInterval(scoped in ReverseOutputs outputs, scoped Span<double> adjoint)
    {
        int end = 0;
        foreach (Segment segment in segments)
        {
            end += segment.HistoryLength;
        }

        while (segments.TryPop(out Segment segment))
        {
            end -= segment.HistoryLength;
            if (!runner.Back(segment, outputs, history[end..], adjoint))
            {
                return false;
            }

            runner.Report("smoothing", segment, steps - segment.First);
        }

        return true;
    }
}
