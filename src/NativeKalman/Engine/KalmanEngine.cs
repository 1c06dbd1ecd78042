using System.Diagnostics;
using NativeKalman.Backends;

namespace NativeKalman.Engine;

/// <summary>
/// Runs the passes over a <see cref="KalmanSystem"/>. Where the covariance form loses digits, a pass starts again in
/// the square-root form. An overflow, values without noise that contradict each other, or values that barely tell the
/// diffuse states apart are a <see cref="NumericalException"/>.
/// </summary>
internal static class KalmanEngine
{
    /// <summary>The log-likelihood, in memory that does not grow with the steps.</summary>
    public static PassResult LogLikelihood(in KalmanSystem system, in PassSettings settings) =>
        Filter(system, default, settings);

    public static PassResult Filter(in KalmanSystem system, in FilterOutputs outputs, in PassSettings settings)
    {
        ShapeCheck.Run(system, outputs);
        return ModalPass.TryFilter(system, outputs, settings)
            ?? (settings.Form == UpdateForm.SquareRoot ? null : TryFilter(system, outputs, settings))
            ?? TryFilter(system, outputs, InSquareRoot(settings))
            ?? throw new UnreachableException();
    }

    /// <summary>
    /// The filter and then the reverse sweep, which smooths and differentiates. Outputs are overwritten.
    /// </summary>
    public static PassResult Reverse(in KalmanSystem system, in ReverseOutputs outputs, in PassSettings settings)
    {
        ShapeCheck.Run(system, outputs);
        return ModalPass.TryReverse(system, outputs, settings)
            ?? (settings.Form == UpdateForm.SquareRoot ? null : ReverseSweep.TryRun(system, outputs, settings))
            ?? ReverseSweep.TryRun(system, outputs, InSquareRoot(settings))
            ?? throw new UnreachableException();
    }

    /// <summary>
    /// Filters sequences that differ from the system only in their values, one in each vector lane. A log-likelihood is
    /// NaN for a sequence that needs a pass of its own: all do with a diffuse start or many states, and on the managed
    /// backend.
    /// </summary>
    /// <param name="system">Describes any one of the sequences.</param>
    /// <param name="values">Sequence after sequence, each laid out like the system's own.</param>
    /// <param name="logLikelihoods">One for each sequence.</param>
    /// <param name="view">The sums of the state that the means are of.</param>
    /// <param name="means">The filtered means, sequence after sequence; or empty.</param>
    /// <param name="settings">Of the pass.</param>
    public static void FilterLanes(
        in KalmanSystem system,
        ReadOnlySpan<double> values,
        Span<double> logLikelihoods,
        StateSums view,
        Span<double> means,
        in PassSettings settings
    )
    {
        ShapeCheck.Run(system, view, logLikelihoods.Length, values.Length, means.Length);
        bool suits =
            system.Series > 0
            && settings.Form == UpdateForm.Automatic
            && !system.Diffuse.Span.Contains(true)
            && view.Weights.IsEmpty;
        if (
            !suits
            || !new KalmanCalls(settings.Kernels, in system, default).FilterLanes(values, logLikelihoods, view, means)
        )
        {
            logLikelihoods.Fill(double.NaN);
        }
    }

    /// <summary>The length of the numbers that <see cref="Advance"/> carries from call to call.</summary>
    public static int StateLength(int states) => checked((int)KalmanState.Length(states));

    /// <summary>Sets <paramref name="state"/> to the system's start.</summary>
    public static void Start(in KalmanSystem system, Span<double> state)
    {
        // A stream cannot go back to its start, so it takes the accurate factor at once.
        state.Clear();
        KalmanState.Start(system, state, squareRoot: true);
    }

    /// <summary>
    /// Filters the system's steps as the next ones of a stream, without allocating. The first step is predicted into
    /// unless the stream is fresh. The state is the same on every backend, and is left as it was on failure. Once a
    /// stream has needed the square-root form, it stays in it.
    /// </summary>
    /// <returns>The log-likelihood of these steps alone.</returns>
    public static PassResult Advance(
        in KalmanSystem system,
        Span<double> state,
        in FilterOutputs outputs,
        in PassSettings settings
    )
    {
        ShapeCheck.Run(system, outputs);
        ShapeCheck.Run(system.States, state);
        if (settings.Form != UpdateForm.SquareRoot && KalmanState.IsFactored(state) && !KalmanState.IsDiffuse(state))
        {
            return Advance(system, state, outputs, InSquareRoot(settings));
        }

        using var next = Scratch.Rent(state.Length);
        state[..KalmanState.UsedLength(state, system.States)].CopyTo(next.Span);
        var plan = new PassPlan(system, settings with { CarefulStart = true });
        if (TryFilter(system, outputs, settings, plan, Caution.Stream, next.Span) is not { } result)
        {
            return Advance(system, state, outputs, InSquareRoot(settings));
        }

        next.Span[..KalmanState.UsedLength(next.Span, system.States)].CopyTo(state);
        return result;
    }

    private static PassSettings InSquareRoot(in PassSettings settings) =>
        settings with
        {
            Form = UpdateForm.SquareRoot,
        };

    /// <summary>
    /// From the start, in the form that the settings name. Null if the covariance form has lost digits.
    /// </summary>
    public static PassResult? TryFilter(in KalmanSystem system, in FilterOutputs outputs, in PassSettings settings)
    {
        using var state = Scratch.Rent(KalmanState.Length(system.States));
        var plan = new PassPlan(system, settings);
        KalmanState.Start(system, state.Span, plan.StartsInSquareRoot);
        Caution caution = outputs.Filtered.HasSpread ? Caution.Variances : Caution.Likelihood;
        return TryFilter(system, outputs, settings, plan, caution, state.Span)
            ?? (plan.HasSparseStart ? TryFilter(system, outputs, settings with { CarefulStart = true }) : null);
    }

    /// <summary>Null if the covariance form has lost digits.</summary>
    private static PassResult? TryFilter(
        in KalmanSystem system,
        in FilterOutputs outputs,
        in PassSettings settings,
        in PassPlan plan,
        Caution caution,
        Span<double> state
    )
    {
        outputs.Residuals.Fill(double.NaN);
        using var runner = new SegmentRunner(in system, in settings, plan, caution, state);
        double logLikelihood = 0;
        int held = 0;
        for (
            Segment segment = default;
            segment.End < system.Steps;
            logLikelihood += segment.LogLikelihood, held += segment.Held
        )
        {
            if (!runner.Next(ref segment, outputs, [], state))
            {
                return null;
            }

            runner.Report("filtering", segment, segment.End);
        }

        return new PassResult(logLikelihood, settings.Form == UpdateForm.SquareRoot, held);
    }
}
