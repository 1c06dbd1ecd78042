using NativeKalman.Backends;

namespace NativeKalman.StateSpace;

/// <summary>
/// Filters with a history and sweeps back through it. Each time the history fills, it is dropped and the state is kept
/// as a checkpoint, from which that segment is filtered again on the way back.
/// </summary>
internal readonly ref struct ReverseSweep
{
    [ThreadStatic]
    private static Stack<Leg>? spareLegs;

    private readonly LegRunner runner;
    private readonly Stack<Leg> legs;
    private readonly Span<double> history;
    private readonly Span<double> state;
    private readonly long least;
    private readonly int steps;

    private ReverseSweep(
        LegRunner runner,
        Stack<Leg> legs,
        Span<double> history,
        Span<double> state,
        long least,
        int steps
    )
    {
        this.runner = runner;
        this.legs = legs;
        this.history = history;
        this.state = state;
        this.least = least;
        this.steps = steps;
    }

    /// <summary>Null if the covariance form has lost digits.</summary>
    public static PassResult? TryRun(in KalmanSystem system, in ReverseOutputs outputs, in PassSettings settings)
    {
        int m = system.States;
        using var state = Scratch.Rent(KalmanState.Length(m));
        KalmanState.Start(system, state.Span);
        Caution caution =
            outputs.Smoothed.HasSpread || outputs.Reader is not null ? Caution.Variances : Caution.Likelihood;
        using var runner = new LegRunner(in system, in settings, caution, state.Span);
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
        using var adjoint = Scratch.Rent(KalmanState.AdjointLength(m, runner.StartsInSquareRoot));
        adjoint.Span.Clear();
        outputs.Clear(m);

        // A progress callback may run a pass of its own, so the stack is taken, not shared.
        Stack<Leg> legs = spareLegs ?? new();
        spareLegs = null;
        double? logLikelihood = new ReverseSweep(runner, legs, history.Span, state.Span, least, system.Steps).Run(
            system,
            outputs,
            adjoint.Span
        );
        spareLegs = legs;
        KalmanState.StartGradient(system, adjoint.Span, outputs);
        return logLikelihood is { } value ? new PassResult(value, settings.Form == UpdateForm.SquareRoot) : null;
    }

    private double? Run(scoped in KalmanSystem system, scoped in ReverseOutputs outputs, scoped Span<double> adjoint)
    {
        Stack<(int First, double[] State)>? checkpoints = null;
        double logLikelihood = 0;
        for (int first = 0; first < steps; first = legs.Peek().End)
        {
            if (first > 0)
            {
                (checkpoints ??= new()).Push((first, state[..KalmanState.UsedLength(state, system.States)].ToArray()));
            }

            if (FilterSegment(first, report: true) is not { } part)
            {
                return null;
            }

            logLikelihood += part;
        }

        bool accurate = steps == 0 || SweepSegment(outputs, adjoint);
        while (accurate && checkpoints?.TryPop(out _) == true)
        {
            if (checkpoints.TryPeek(out (int First, double[] State) earlier))
            {
                earlier.State.CopyTo(state);
            }
            else
            {
                KalmanState.Start(system, state);
            }

            accurate = FilterSegment(earlier.First, report: false) is not null && SweepSegment(outputs, adjoint);
        }

        return accurate ? logLikelihood : null;
    }

    /// <summary>Filters until the history is full. A second run from the same state ends at the same step.</summary>
    private double? FilterSegment(int first, bool report)
    {
        legs.Clear();
        double logLikelihood = 0;
        var leg = new Leg { End = first };
        for (Span<double> rest = history; leg.End < steps && rest.Length >= least; rest = rest[leg.HistoryLength..])
        {
            if (!runner.Next(ref leg, default, rest, state))
            {
                return null;
            }

            legs.Push(leg);
            logLikelihood += leg.LogLikelihood;
            if (report)
            {
                runner.Report("filtering", leg, leg.End);
            }
        }

        return logLikelihood;
    }

    private bool SweepSegment(scoped in ReverseOutputs outputs, scoped Span<double> adjoint)
    {
        int end = 0;
        foreach (Leg leg in legs)
        {
            end += leg.HistoryLength;
        }

        while (legs.TryPop(out Leg leg))
        {
            end -= leg.HistoryLength;
            if (!runner.Back(leg, outputs, history[end..], adjoint))
            {
                return false;
            }

            runner.Report("smoothing", leg, steps - leg.First);
        }

        return true;
    }
}
