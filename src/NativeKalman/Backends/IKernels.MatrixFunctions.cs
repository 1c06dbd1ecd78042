namespace NativeKalman.Backends;

internal partial interface IKernels
{
    KernelStatus Exponential(int n, ReadOnlySpan<double> a, Span<double> result);

    /// <summary>Solves for P, given a symmetric Q and a stable A.</summary>
    KernelStatus Lyapunov(TimeDomain domain, int n, ReadOnlySpan<double> a, ReadOnlySpan<double> q, Span<double> p);

    /// <summary>For each gap h in turn, T = exp(A h) and Q = the integral of exp(A t) S exp(A t)' up to h.</summary>
    KernelStatus Discretize(
        in SdeBlocks sde,
        ReadOnlySpan<double> gaps,
        Span<double> transitions,
        Span<double> covariances
    );

    /// <summary>The reverse of a discretisation that succeeded. It adds to the derivatives by A and S.</summary>
    void DiscretizeReverse(
        in SdeBlocks sde,
        ReadOnlySpan<double> gaps,
        ReadOnlySpan<double> gradTransitions,
        ReadOnlySpan<double> gradCovariances,
        Span<double> gradDrift,
        Span<double> gradDiffusion
    );
}
