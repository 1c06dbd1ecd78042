using NativeKalman.Backends;

namespace NativeKalman.LinearAlgebra;

/// <summary>The stationary covariance P of a stable system, and its derivative, on column-major n x n spans.</summary>
internal static class Lyapunov
{
    /// <summary>False if A is not stable, or if A, Q or P is not finite.</summary>
    public static bool TrySolve(
        Backend backend,
        TimeDomain domain,
        int n,
        ReadOnlySpan<double> a,
        ReadOnlySpan<double> q,
        Span<double> p
    ) => Run(backend, domain, n, a, q, p) == KernelStatus.Ok;

    public static void Solve(
        Backend backend,
        TimeDomain domain,
        int n,
        ReadOnlySpan<double> a,
        ReadOnlySpan<double> q,
        Span<double> p
    )
    {
        KernelStatus status = Run(backend, domain, n, a, q, p);
        if (status != KernelStatus.Ok)
        {
            throw new NumericalException(
                status switch
                {
                    KernelStatus.NotStable => "The matrix is not stable: every eigenvalue must have "
                        + (domain == TimeDomain.Continuous ? "a negative real part" : "a modulus below 1")
                        + ", by more than rounding.",
                    KernelStatus.Overflow => "The solution of the Lyapunov equation overflows; scale Q down.",
                    _ => "The Lyapunov equation is too ill conditioned to solve: "
                        + "the matrix is within rounding of an unstable one.",
                }
            );
        }
    }

    /// <summary>
    /// From the symmetric derivative by the solution P, adds to those by A and Q. With G the solution for A' and that
    /// derivative, they are 2 G P (in discrete time 2 G A P) and G.
    /// </summary>
    public static void AddGradient(
        Backend backend,
        TimeDomain domain,
        int n,
        ReadOnlySpan<double> a,
        ReadOnlySpan<double> p,
        ReadOnlySpan<double> gradP,
        Span<double> gradA,
        Span<double> gradQ
    )
    {
        Require.Length(p.Length, (long)n * n, nameof(p));
        Require.Length(gradA.Length, p.Length, nameof(gradA));
        Require.Length(gradQ.Length, p.Length, nameof(gradQ));
        using var scratch = Scratch.Rent(2L * p.Length);
        Span<double> g = scratch.Span[..p.Length],
            other = scratch.Span[p.Length..];
        for (int i = 0; i < p.Length; i++)
        {
            other[i] = a[(i / n) + (i % n * n)];
        }

        Solve(backend, domain, n, other, gradP, g);
        if (domain == TimeDomain.Discrete)
        {
            backend.Kernels.Multiply(false, false, n, n, n, 1, a, n, p, n, 0, other, n);
        }

        backend.Kernels.Multiply(
            false,
            false,
            n,
            n,
            n,
            2,
            g,
            n,
            domain == TimeDomain.Discrete ? other : p,
            n,
            1,
            gradA,
            n
        );
        for (int i = 0; i < g.Length; i++)
        {
            gradQ[i] += g[i];
        }
    }

    private static KernelStatus Run(
        Backend backend,
        TimeDomain domain,
        int n,
        ReadOnlySpan<double> a,
        ReadOnlySpan<double> q,
        Span<double> p
    )
    {
        Require.Length(a.Length, (long)n * n, nameof(a));
        Require.Length(q.Length, a.Length, nameof(q));
        Require.Length(p.Length, a.Length, nameof(p));
        if (!Dense.IsFinite(a) || !Dense.IsFinite(q))
        {
            return KernelStatus.Overflow;
        }

        using var scratch = Scratch.Rent((2L * a.Length) + n);
        Span<double> balancedA = scratch.Span[..a.Length],
            balancedQ = scratch.Span.Slice(a.Length, a.Length),
            scales = scratch.Span[^n..];
        a.CopyTo(balancedA);
        Balancing.Apply(balancedA, scales);
        if (!scales.ContainsAnyExcept(1))
        {
            return n == 0 ? KernelStatus.Ok : backend.Kernels.Lyapunov(domain, n, a, q, p);
        }

        for (int i = 0; i < q.Length; i++)
        {
            balancedQ[i] = q[i] / scales[i % n] / scales[i / n];
        }

        KernelStatus status = backend.Kernels.Lyapunov(domain, n, balancedA, balancedQ, p);
        for (int i = 0; i < p.Length; i++)
        {
            p[i] = p[i] * scales[i % n] * scales[i / n];
        }

        return status == KernelStatus.Ok && !Dense.IsFinite(p) ? KernelStatus.Overflow : status;
    }
}
