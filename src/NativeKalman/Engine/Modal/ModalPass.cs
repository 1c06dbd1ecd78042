using System.Runtime.CompilerServices;
using NativeKalman.Backends;

namespace NativeKalman.Engine;

/// <summary>
/// Runs a pass in the eigenbasis of dense dynamics. Each method returns null where that would not pay, or would lose
/// digits, and the pass then runs in the given basis. The choice never depends on what earlier calls have cached.
/// </summary>
internal static class ModalPass
{
    /// <summary>Up to 24 states a dense prediction has a kernel of fixed size, which is as fast.</summary>
    private const int FewestStates = 25;

    /// <summary>Finding the basis takes as long as it saves in the likelihood of about this many steps.</summary>
    private const int FewestSteps = 48;

    /// <summary>Rewriting an entry of the table costs about three dense predictions; it must serve many more.</summary>
    private const int StepsPerEntry = 12;

    /// <summary>About how many like steps it takes to reach the steady state, after which no P is predicted.</summary>
    private const int StepsToSettle = 50;

    public static PassResult? TryFilter(in KalmanSystem system, in FilterOutputs outputs, in PassSettings settings) =>
        Suits(system, settings) ? Filter(system, outputs, settings) : null;

    public static PassResult? TryReverse(in KalmanSystem system, in ReverseOutputs outputs, in PassSettings settings) =>
        Suits(system, settings) ? Reverse(system, outputs, settings) : null;

    // These two have large frames, which a small model's pass should not have to clear.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static PassResult? Filter(in KalmanSystem system, in FilterOutputs outputs, in PassSettings settings)
    {
        // Each variance of all states takes a product with V, and two such products cost more than a dense prediction.
        bool costly = HasStateSpread(outputs.Predicted) && HasStateSpread(outputs.Filtered);
        if (costly || BasisOf(system, settings) is not { } basis)
        {
            return null;
        }

        int square = system.States * system.States;
        using var modal = new ModalSystem(system, basis, settings.Kernels);
        using var room = Scratch.Rent(2L * square);
        FilterOutputs rebased = outputs with
        {
            Predicted = modal.Destination(outputs.Predicted, room.Memory),
            Filtered = modal.Destination(outputs.Filtered, room.Memory[square..]),
        };
        return modal.IsAccurate && (!outputs.Filtered.HasSpread || modal.IsAccurateForVariances())
            ? KalmanEngine.TryFilter(modal.Value, rebased, settings)
            : null;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static PassResult? Reverse(in KalmanSystem system, in ReverseOutputs outputs, in PassSettings settings)
    {
        bool withTransition = !outputs.TransitionGradient.IsEmpty;
        if (
            outputs.Reader is not null
            || !outputs.LagCovariance.IsEmpty
            || !outputs.Smoothed.Covariance.IsEmpty
            || (withTransition && system.TableSize > 1)
            || BasisOf(system, settings) is not { } basis
        )
        {
            return null;
        }

        using var modal = new ModalSystem(system, basis, settings.Kernels);
        if (
            !modal.IsAccurate
            || (outputs.Smoothed.HasSpread && !modal.IsAccurateForVariances())
            || (withTransition && !ModalTransitionGradient.IsDetermined(modal.Value))
        )
        {
            return null;
        }

        int m = system.States,
            entries = system.TableSize;
        using var room = Scratch.Rent(((entries + 3L) * m * (m + 1)) + system.Loadings.Length);
        Memory<double> rest = room.Memory;
        Span<double> Room(Span<double> wanted, int length) =>
            ModalSystem.Take(ref rest, withTransition || !wanted.IsEmpty ? length : 0).Span;
        ReverseOutputs rebased = outputs with
        {
            Smoothed = modal.Destination(outputs.Smoothed, ModalSystem.Take(ref rest, m * m)),
            ProcessCovarianceGradient = Room(outputs.ProcessCovarianceGradient, entries * m * m),
            InitialCovarianceGradient = Room(outputs.InitialCovarianceGradient, m * m),
            LoadingGradient = Room(outputs.LoadingGradient, system.Loadings.Length),
            StateInterceptGradient = Room(outputs.StateInterceptGradient, entries * m),
            InitialMeanGradient = Room(outputs.InitialMeanGradient, m),
            TransitionGradient = Room(default, 2 * m),
            FreeStates = default,
        };
        if (ReverseSweep.TryRun(modal.Value, rebased, settings) is not { } result)
        {
            return null;
        }

        Span<double> gradT = Room(default, m * m);
        if (withTransition)
        {
            ModalTransitionGradient.Complete(modal.Value, rebased, gradT, settings.Kernels);
        }

        modal.PullBack(rebased with { TransitionGradient = gradT }, outputs);
        return result;
    }

    private static bool HasStateSpread(in Moments moments) => !(moments.Variance.IsEmpty && moments.Covariance.IsEmpty);

    private static ModalBasis? BasisOf(in KalmanSystem system, in PassSettings settings) =>
        ModalBasis.Of(system.Dynamics!, system.States, settings.Backend ?? Backend.Auto);

    /// <summary>A diffuse start stays in the given basis, where each state is determined or not by itself.</summary>
    private static bool Suits(in KalmanSystem system, in PassSettings settings)
    {
        int m = system.States;
        return (settings.Eigenbasis ?? m >= FewestStates)
            && settings.Form != UpdateForm.SquareRoot
            && system.Dynamics?.Length == m * m
            && m > 1
            && system.Block == m
            && system.ProcessBlock == m
            && system.Signal.IsIdentity
            && !system.Diffuse.Span.Contains(true)
            && (settings.Eigenbasis ?? Pays(system));
    }

    /// <summary>A sparse T has a faster prediction of its own, and so have steps in the steady state.</summary>
    private static bool Pays(in KalmanSystem system) =>
        system.Steps >= Math.Max(FewestSteps, StepsPerEntry * (long)system.TableSize)
        && 2 * system.Dynamics.AsSpan().Count(0.0) < system.Dynamics!.Length
        && 2 * UnsettledSteps(system) >= system.Steps;

    private static int UnsettledSteps(in KalmanSystem system)
    {
        int p = system.Series,
            unsettled = 0;
        ReadOnlySpan<double> values = system.Values.Span;
        ReadOnlySpan<int> entry = system.TransitionIndex.Span;
        for (int step = 0, alike = 0; step < system.Steps; step++)
        {
            bool same = p > 0 && step > 0 && (entry.IsEmpty || entry[step] == entry[step - 1]);
            for (int k = step * p; same && k < (step + 1) * p; k++)
            {
                same = double.IsNaN(values[k]) == double.IsNaN(values[k - p]);
            }

            alike = same ? alike + 1 : 0;
            unsettled += alike < StepsToSettle ? 1 : 0;
        }

        return unsettled;
    }
}
