namespace NativeKalman.Backends;

internal partial interface IKernels
{
    /// <summary>
    /// C = alpha op(A) op(B) + beta C. C is m x n, overlaps neither A nor B, and is not read when beta is 0.
    /// </summary>
    void Multiply(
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
    );

    /// <summary>Replaces A by L with L L' = A. Only the lower triangle of A matters; the rest is set to zero.</summary>
    KernelStatus Cholesky(int n, Span<double> a, int lda);

    /// <summary>Replaces the m x n B by op(L)^-1 B, or from the right by B op(L)^-1. L is lower triangular.</summary>
    void SolveTriangular(
        bool right,
        bool transpose,
        int m,
        int n,
        ReadOnlySpan<double> l,
        int ldl,
        Span<double> b,
        int ldb
    );

    /// <summary>Replaces B by A^-1 B, by LU with row exchanges. A is n x n and is destroyed.</summary>
    KernelStatus Solve(int n, int columns, Span<double> a, Span<double> b);

    /// <summary>
    /// A = V diag(values) V' for a finite symmetric A, given in full and destroyed. The values ascend.
    /// </summary>
    KernelStatus SymmetricEigen(int n, Span<double> a, Span<double> values, Span<double> v);

    /// <summary>A = U diag(values) V' for a finite m x n A, m ≥ n, which is destroyed. The values descend.</summary>
    KernelStatus Svd(int m, int n, Span<double> a, Span<double> u, Span<double> values, Span<double> v);

    /// <summary>
    /// The eigenvalues and eigenvectors of a finite A, which is destroyed, in no order and at no particular scale. A
    /// complex pair takes places j and j + 1, with imaginary[j] positive and V[:, j] + i V[:, j + 1] as its vector.
    /// </summary>
    KernelStatus Eigen(int n, Span<double> a, Span<double> real, Span<double> imaginary, Span<double> v);
}
