using NativeKalman.Backends;

namespace NativeKalman.FunctionalPca;

/// <summary>The positive definite systems of the M-step, solved in place.</summary>
internal static class NormalEquations
{
    /// <summary>
    /// The Cholesky factor. <paramref name="subject"/> says what a singular matrix leaves open, and the way out.
    /// </summary>
    public static void Factor(Backend backend, int n, Span<double> a, int lda, string subject)
    {
        if (backend.Kernels.Cholesky(n, a, lda) != KernelStatus.Ok)
        {
            throw new NumericalException($"The data do not determine {subject}.");
        }
    }

    public static void Solve(Backend backend, int n, ReadOnlySpan<double> factor, Span<double> b)
    {
        backend.Kernels.SolveTriangular(right: false, transpose: false, n, 1, factor, n, b, n);
        backend.Kernels.SolveTriangular(right: false, transpose: true, n, 1, factor, n, b, n);
    }
}
