using NativeKalman.Interop;
using static NativeKalman.Interop.NativeMethods;

namespace NativeKalman.Backends.Native;

internal sealed unsafe partial class NativeKernels
{
    public KernelStatus Exponential(int n, ReadOnlySpan<double> a, Span<double> result)
    {
        using var work = Scratch.Rent(nkal_exponential_workspace(n));
        fixed (
            double* pa = a,
                pResult = result
        )
        {
            return (KernelStatus)nkal_exponential(Context, n, pa, pResult, work.Pointer);
        }
    }

    public KernelStatus Lyapunov(
        TimeDomain domain,
        int n,
        ReadOnlySpan<double> a,
        ReadOnlySpan<double> q,
        Span<double> p
    )
    {
        using var work = Scratch.Rent(nkal_lyapunov_workspace(n));
        fixed (
            double* pa = a,
                pq = q,
                pp = p
        )
        {
            return (KernelStatus)nkal_lyapunov(Context, (nkal_time_domain)domain, n, pa, pq, pp, work.Pointer);
        }
    }

    public KernelStatus Discretize(
        in SdeBlocks sde,
        ReadOnlySpan<double> gaps,
        Span<double> transitions,
        Span<double> covariances
    )
    {
        fixed (
            double* drift = sde.Drift,
                diffusion = sde.Diffusion,
                h = gaps,
                t = transitions,
                q = covariances
        )
        {
            nkal_sde described = Describe(sde, drift, diffusion, h, gaps.Length);
            using var work = Scratch.Rent(nkal_discretize_workspace(&described));
            return (KernelStatus)nkal_discretize(Context, &described, t, q, work.Pointer);
        }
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
        fixed (
            double* drift = sde.Drift,
                diffusion = sde.Diffusion,
                h = gaps,
                gradT = gradTransitions,
                gradQ = gradCovariances,
                gradA = gradDrift,
                gradS = gradDiffusion
        )
        {
            nkal_sde described = Describe(sde, drift, diffusion, h, gaps.Length);
            using var work = Scratch.Rent(nkal_discretize_reverse_workspace(&described));
            nkal_discretize_reverse(Context, &described, gradT, gradQ, gradA, gradS, work.Pointer);
        }
    }

    private static nkal_sde Describe(in SdeBlocks sde, double* drift, double* diffusion, double* gaps, int gapCount) =>
        new()
        {
            states = sde.States,
            block = sde.Block,
            gap_count = gapCount,
            drift = drift,
            diffusion = diffusion,
            gaps = gaps,
        };
}
