using NativeKalman.Backends.Managed.MatrixFunctions;

namespace NativeKalman.Backends.Managed;

internal sealed partial class ManagedKernels
{
    public KernelStatus Exponential(int n, ReadOnlySpan<double> a, Span<double> result) =>
        ScalingAndSquaring.Exponential(new Square(this, n), a, result);

    public KernelStatus Lyapunov(
        TimeDomain domain,
        int n,
        ReadOnlySpan<double> a,
        ReadOnlySpan<double> q,
        Span<double> p
    )
    {
        using var solver = new SmithDoubling(new Square(this, n), domain);
        return solver.Solve(a, q, p);
    }

    public KernelStatus Discretize(
        in SdeBlocks sde,
        ReadOnlySpan<double> gaps,
        Span<double> transitions,
        Span<double> covariances
    )
    {
        for (int first = 0; first < sde.States; first += sde.Block)
        {
            using var series = new SdeSeries(new Square(this, sde.Block), sde, first, gaps);
            if (!series.TryDiscretize(transitions, covariances))
            {
                return KernelStatus.Overflow;
            }
        }

        return KernelStatus.Ok;
    }

    public void DiscretizeReverse(
        in SdeBlocks sde,
        ReadOnlySpan<double> gaps,
        ReadOnlySpan<double> gradTransitions,
        ReadOnlySpan<double> gradCovariances,
        Span<double> gradDrift,
        Span<double> gradDiffusion
    )
    {
        for (int first = 0; first < sde.States; first += sde.Block)
        {
            using var series = new SdeSeries(new Square(this, sde.Block), sde, first, gaps);
            series.Reverse(gradTransitions, gradCovariances, gradDrift, gradDiffusion);
        }
    }
}
