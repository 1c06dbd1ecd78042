using MathNet.Numerics.Providers.LinearAlgebra;
using NativeKalman.Backends.Managed.Dense;

namespace NativeKalman.Backends.Managed;

internal sealed unsafe partial class ManagedKernels
{
    /// <summary>The order from which a native provider repays the copying. Math.NET's managed one never does.</summary>
    public const int ProviderFrom = 64;

    public void Multiply(
        bool transposeA,
        bool transposeB,
        int m,
        int n,
        int k,
        double alpha,
        ReadOnlySpan<double> a,
        int lda,
        ReadOnlySpan<double> b,
        int ldb,
        double beta,
        Span<double> c,
        int ldc
    )
    {
        if (IsForProvider(Math.Min(m, Math.Min(n, k))))
        {
            new ProviderCalls(Provider).Multiply(transposeA, transposeB, m, n, k, alpha, a, lda, b, ldb, beta, c, ldc);
            return;
        }

        fixed (
            double* pa = a,
                pb = b,
                pc = c
        )
        {
            Multiplication.Run(
                m,
                n,
                k,
                alpha,
                new Strided(pa, lda, transposeA),
                new Strided(pb, ldb, transposeB),
                beta,
                pc,
                ldc
            );
        }
    }

    public KernelStatus Cholesky(int n, Span<double> a, int lda)
    {
        if (IsForProvider(n))
        {
            return new ProviderCalls(Provider).Cholesky(n, a, lda);
        }

        fixed (double* pa = a)
        {
            return Factors.Cholesky(n, pa, lda);
        }
    }

    public void SolveTriangular(
        bool right,
        bool transpose,
        int m,
        int n,
        ReadOnlySpan<double> l,
        int ldl,
        Span<double> b,
        int ldb
    )
    {
        fixed (
            double* pl = l,
                pb = b
        )
        {
            var triangle = new Triangle(new Strided(pl, ldl, transpose), Lower: !transpose);
            if (right)
            {
                triangle.SolveRight(m, n, pb, ldb);
            }
            else
            {
                triangle.SolveLeft(m, n, pb, ldb);
            }
        }
    }

    public KernelStatus Solve(int n, int columns, Span<double> a, Span<double> b)
    {
        // MKL's provider throws at a NaN, which our own kernel carries into the result.
        if (IsForProvider(n) && !a[..(n * n)].Contains(double.NaN) && !b[..(n * columns)].Contains(double.NaN))
        {
            return new ProviderCalls(Provider).Solve(n, columns, a, b);
        }

        fixed (
            double* pa = a,
                pb = b
        )
        {
            return Factors.SolveLu(n, columns, pa, pb);
        }
    }

    public KernelStatus SymmetricEigen(int n, Span<double> a, Span<double> values, Span<double> v) =>
        new ProviderCalls(Provider).Eigen(symmetric: true, n, a, values, new double[n], v);

    public KernelStatus Svd(int m, int n, Span<double> a, Span<double> u, Span<double> values, Span<double> v) =>
        new ProviderCalls(Provider).Svd(this, m, n, a, u, values, v);

    public KernelStatus Eigen(int n, Span<double> a, Span<double> real, Span<double> imaginary, Span<double> v) =>
        new ProviderCalls(Provider).Eigen(symmetric: false, n, a, real, imaginary, v);

    private bool IsForProvider(int order) => order >= ProviderFrom && Provider is not ManagedLinearAlgebraProvider;
}
