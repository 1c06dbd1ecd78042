using NativeKalman.Interop;
using static NativeKalman.Interop.NativeMethods;

namespace NativeKalman.Backends.Native;

internal sealed unsafe partial class NativeKernels
{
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
        fixed (
            double* pa = a,
                pb = b,
                pc = c
        )
        {
            nkal_multiply(
                Context,
                Operand(transposeA),
                Operand(transposeB),
                m,
                n,
                k,
                alpha,
                pa,
                lda,
                pb,
                ldb,
                beta,
                pc,
                ldc
            );
        }
    }

    public KernelStatus Cholesky(int n, Span<double> a, int lda)
    {
        fixed (double* pa = a)
        {
            return (KernelStatus)nkal_cholesky(Context, n, pa, lda);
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
        nkal_side side = right ? nkal_side.NKAL_RIGHT : nkal_side.NKAL_LEFT;
        fixed (
            double* pl = l,
                pb = b
        )
        {
            nkal_solve_triangular(Context, side, Operand(transpose), m, n, pl, ldl, pb, ldb);
        }
    }

    public KernelStatus Solve(int n, int columns, Span<double> a, Span<double> b)
    {
        fixed (
            double* pa = a,
                pb = b
        )
        {
            return (KernelStatus)nkal_solve(Context, n, columns, pa, pb);
        }
    }

    public KernelStatus SymmetricEigen(int n, Span<double> a, Span<double> values, Span<double> v)
    {
        using var work = Scratch.Rent(nkal_symmetric_eigen_workspace(Context, n));
        fixed (
            double* pa = a,
                pValues = values,
                pv = v
        )
        {
            return (KernelStatus)nkal_symmetric_eigen(Context, n, pa, pValues, pv, work.Pointer);
        }
    }

    public KernelStatus Svd(int m, int n, Span<double> a, Span<double> u, Span<double> values, Span<double> v)
    {
        using var work = Scratch.Rent(nkal_svd_workspace(Context, m, n));
        fixed (
            double* pa = a,
                pu = u,
                pValues = values,
                pv = v
        )
        {
            return (KernelStatus)nkal_svd(Context, m, n, pa, pu, pValues, pv, work.Pointer);
        }
    }

    public KernelStatus Eigen(int n, Span<double> a, Span<double> real, Span<double> imaginary, Span<double> v)
    {
        using var work = Scratch.Rent(nkal_eigen_workspace(Context, n));
        fixed (
            double* pa = a,
                pReal = real,
                pImaginary = imaginary,
                pv = v
        )
        {
            return (KernelStatus)nkal_eigen(Context, n, pa, pReal, pImaginary, pv, work.Pointer);
        }
    }

    private static nkal_operand Operand(bool transpose) =>
        transpose ? nkal_operand.NKAL_TRANSPOSED : nkal_operand.NKAL_PLAIN;
}
