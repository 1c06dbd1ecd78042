using NativeKalman.Backends;

namespace NativeKalman.StateSpace;

/// <summary>
/// Cuts a pass into legs of about a tenth of a second, between which it can be cancelled and reports progress.
/// </summary>
internal readonly ref struct LegRunner
{
    private const double OperationsPerLeg = 1e9,
        CheapHistory = 4e6;

    private readonly ref readonly KalmanSystem system;
    private readonly ref readonly PassSettings settings;
    private readonly KalmanCalls calls;
    private readonly Caution caution;
    private readonly Scratch workspace;

    public LegRunner(
        ref readonly KalmanSystem system,
        ref readonly PassSettings settings,
        Caution caution,
        scoped ReadOnlySpan<double> state
    )
    {
        this.system = ref system;
        this.settings = ref settings;
        this.caution = caution;
        calls = new KalmanCalls(settings.Kernels, in system, settings.Form);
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
                ((double)usual * system.Steps) + ((m + 8) * (m + 2) * (system.Steps / StepsPerLeg(squareRoot: false)));
        }

        if (StartsInSquareRoot)
        {
            // A diffuse phase usually ends within m steps. A cheap one has room to gather evidence for longer.
            (_, long usual, long rootLeast) = calls.Measure(squareRoot: true);
            double phase = Math.Max(m, Math.Min(50 * m, CheapHistory / usual));
            total += usual * (settings.Form == UpdateForm.SquareRoot ? system.Steps : Math.Min(phase, system.Steps));
            least = Math.Max(least, rootLeast);
        }

        return (total, least);
    }

    /// <summary>
    /// Filters the leg that follows <paramref name="leg"/>. False if the covariance form has lost digits.
    /// </summary>
    public bool Next(
        scoped ref Leg leg,
        scoped in FilterOutputs outputs,
        scoped Span<double> history,
        scoped Span<double> state
    )
    {
        settings.CancellationToken.ThrowIfCancellationRequested();
        (leg.First, leg.SquareRoot, leg.Caution) = (leg.End, NeedsSquareRoot(state), caution);
        leg.Horizon = settings.GoesOn ? 0 : system.Steps;
        leg.End += Math.Min(StepsPerLeg(leg.SquareRoot), system.Steps - leg.First);
        return calls.Filter(outputs, ref leg, history, state, workspace) switch
        {
            KernelStatus.Ok => true,
            KernelStatus.Inaccurate when !leg.SquareRoot => false,
            KernelStatus status => throw Failure(status, leg),
        };
    }

    /// <summary>The reverse of a leg. False if the covariance form has lost digits.</summary>
    public bool Back(
        Leg leg,
        scoped in ReverseOutputs outputs,
        scoped Span<double> history,
        scoped Span<double> adjoint
    )
    {
        settings.CancellationToken.ThrowIfCancellationRequested();
        if (outputs.Reader is not { } reader)
        {
            return calls.Reverse(outputs, leg, history, adjoint, workspace) == KernelStatus.Ok;
        }

        Moments moments = reader.Open(leg.First, leg.End);
        ShapeCheck.Run(system with { Steps = leg.End - leg.First, Values = default }, moments);
        bool accurate =
            calls.Reverse(outputs with { Smoothed = moments }, leg, history, adjoint, workspace) == KernelStatus.Ok;
        if (accurate)
        {
            reader.Read(leg.First, leg.End);
        }

        return accurate;
    }

    /// <summary>A pass of one leg is too short to report.</summary>
    public void Report(string stage, scoped in Leg leg, int stepsDone)
    {
        if (leg.End - leg.First < system.Steps)
        {
            settings.Progress?.Report(new WorkProgress(stage, (double)stepsDone / system.Steps));
        }
    }

    public void Dispose() => workspace.Dispose();

    private bool NeedsSquareRoot(scoped ReadOnlySpan<double> state) =>
        settings.Form == UpdateForm.SquareRoot || KalmanState.IsDiffuse(state);

    private int StepsPerLeg(bool squareRoot)
    {
        double m = system.States,
            q = system.SignalSize,
            p = calls.Widest;
        double operations = squareRoot
            ? m * m * ((20 * m) + (10 * p))
            : (m * m * ((2.0 * system.Block) + (2 * Math.Min(p, 2 * q)) + 10)) + (p * q * (q + 10));
        return (int)Math.Max(squareRoot ? 1 : 3, OperationsPerLeg / (operations + (200 * (p + 1))));
    }

    private NumericalException Failure(KernelStatus status, Leg leg)
    {
        string message = status switch
        {
            KernelStatus.Contradiction => "A value without noise contradicts what the values before it determine; "
                + "give its series some noise variance.",
            KernelStatus.Inaccurate => "The values tell the diffuse states apart too faintly for an accurate result; "
                + "give more rows, fewer states (such as harmonics of a long period) or a known start.",
            _ => "The filter overflowed; the model is explosive, or its scale is far from the data's.",
        };
        return new NumericalException(message)
        {
            Row = status == KernelStatus.Inaccurate && leg.FailedValue < 0 ? null : leg.End,
            Series = leg.FailedValue >= 0 && system.Series > 0 ? leg.FailedValue : null,
        };
    }
}
