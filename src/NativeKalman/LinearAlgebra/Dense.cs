using System.Runtime.InteropServices;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Double;
using NativeKalman.Backends;

namespace NativeKalman.LinearAlgebra;

/// <summary>
/// Products and solves of Math.NET matrices on a chosen backend, in place of Math.NET's operators, which use its global
/// provider. Arguments are left unchanged. An entry that is not finite in a matrix to factor is a numerical failure.
/// </summary>
internal static class Dense
{
    /// <summary>op(A) op(B).</summary>
    public static Matrix<double> Product(
        this Backend backend,
        Matrix<double> a,
        Matrix<double> b,
        bool transposeA = false,
        bool transposeB = false
    )
    {
        (int m, int k) = transposeA ? (a.ColumnCount, a.RowCount) : (a.RowCount, a.ColumnCount);
        (int inner, int n) = transposeB ? (b.ColumnCount, b.RowCount) : (b.RowCount, b.ColumnCount);
        Require.Length(inner, k, "A column of the second factor");
        double[] c = new double[Require.Size((long)m * n, "The product")];
        backend.Kernels.Multiply(
            transposeA,
            transposeB,
            m,
            n,
            k,
            1,
            Entries(a),
            a.RowCount,
            Entries(b),
            b.RowCount,
            0,
            c,
            m
        );
        return new DenseMatrix(m, n, c);
    }

    /// <summary>op(A) x.</summary>
    public static Vector<double> Product(
        this Backend backend,
        Matrix<double> a,
        Vector<double> x,
        bool transposeA = false
    ) => AsVector(backend.Product(a, AsColumn(x), transposeA));

    /// <summary>A^-1 B.</summary>
    public static Matrix<double> Solve(this Backend backend, Matrix<double> a, Matrix<double> b) =>
        backend.TrySolve(a, b) ?? throw new NumericalException("A matrix that must be inverted is singular.");

    public static Vector<double> Solve(this Backend backend, Matrix<double> a, Vector<double> b) =>
        AsVector(backend.Solve(a, AsColumn(b)));

    /// <summary>A^-1 B, or null if that is not finite.</summary>
    public static Matrix<double>? TrySolve(this Backend backend, Matrix<double> a, Matrix<double> b)
    {
        int n = Order(a);
        Require.Length(b.RowCount, n, "A right-hand side");
        double[] x = b.ToColumnMajorArray();
        KernelStatus status = backend.Kernels.Solve(n, b.ColumnCount, FiniteCopy(a), x);
        return status == KernelStatus.Ok && IsFinite(x) ? new DenseMatrix(n, b.ColumnCount, x) : null;
    }

    public static Matrix<double> Inverse(this Backend backend, Matrix<double> a) =>
        backend.Solve(a, DenseMatrix.CreateIdentity(a.RowCount));

    /// <summary>The lower triangular L with L L' = A.</summary>
    public static Matrix<double> Cholesky(this Backend backend, Matrix<double> a) =>
        backend.TryCholesky(a) ?? throw new NumericalException("A matrix that must be positive definite is not.");

    /// <summary>The lower triangular L with L L' = A, or null if A is not positive definite.</summary>
    public static Matrix<double>? TryCholesky(this Backend backend, Matrix<double> a)
    {
        int n = Order(a);
        double[] l = a.ToColumnMajorArray();
        return backend.Kernels.Cholesky(n, l, n) == KernelStatus.Ok ? new DenseMatrix(n, n, l) : null;
    }

    /// <summary>op(L)^-1 B for a lower triangular L.</summary>
    public static Matrix<double> SolveTriangular(
        this Backend backend,
        Matrix<double> l,
        Matrix<double> b,
        bool transpose = false
    )
    {
        int n = Order(l);
        Require.Length(b.RowCount, n, "A right-hand side");
        double[] x = b.ToColumnMajorArray();
        backend.Kernels.SolveTriangular(right: false, transpose, n, b.ColumnCount, Entries(l), n, x, n);
        return new DenseMatrix(n, b.ColumnCount, x);
    }

    /// <summary>A^-1 B for a symmetric positive definite A.</summary>
    public static Matrix<double> SolvePositiveDefinite(this Backend backend, Matrix<double> a, Matrix<double> b)
    {
        Matrix<double> l = backend.Cholesky(a);
        return backend.SolveTriangular(l, backend.SolveTriangular(l, b), transpose: true);
    }

    public static Vector<double> SolvePositiveDefinite(this Backend backend, Matrix<double> a, Vector<double> b) =>
        AsVector(backend.SolvePositiveDefinite(a, AsColumn(b)));

    /// <summary>
    /// The shortest X that minimises |A X - B|. Singular values of A at the level of rounding count as zero.
    /// </summary>
    public static Matrix<double> LeastSquares(this Backend backend, Matrix<double> a, Matrix<double> b)
    {
        ThinSvd svd = backend.Svd(a);
        Vector<double> s = svd.SingularValues;
        double least = s.Count == 0 ? 0 : s[0] * Math.Max(a.RowCount, a.ColumnCount) * Math.ScaleB(1, -52);
        Matrix<double> rotated = backend.Product(svd.U, b, transposeA: true);
        return backend.Product(
            svd.V,
            DenseMatrix.Create(s.Count, b.ColumnCount, (i, j) => s[i] > least ? rotated[i, j] / s[i] : 0)
        );
    }

    public static Vector<double> LeastSquares(this Backend backend, Matrix<double> a, Vector<double> b) =>
        AsVector(backend.LeastSquares(a, AsColumn(b)));

    /// <summary>The number of rows of a matrix that must be square.</summary>
    public static int Order(Matrix<double> a)
    {
        Require.Length(a.ColumnCount, a.RowCount, "A row of a square matrix");
        return a.RowCount;
    }

    /// <summary>A column-major copy for a kernel that must not meet NaN or infinity.</summary>
    public static double[] FiniteCopy(Matrix<double> a)
    {
        double[] copy = a.ToColumnMajorArray();
        return IsFinite(copy) ? copy : throw new NumericalException("A matrix overflowed during the computation.");
    }

    /// <summary>
    /// A vectorised search for the two ranges of bits, one for each sign, that hold infinity and NaN.
    /// </summary>
    public static bool IsFinite(ReadOnlySpan<double> values)
    {
        ReadOnlySpan<long> bits = MemoryMarshal.Cast<double, long>(values);
        return !bits.ContainsAnyInRange(0x7FF0L << 48, long.MaxValue) && !bits.ContainsAnyInRange(-1L << 52, -1);
    }

    private static double[] Entries(Matrix<double> a) => a.AsColumnMajorArray() ?? a.ToColumnMajorArray();

    private static DenseMatrix AsColumn(Vector<double> x) => new(x.Count, 1, x.AsArray() ?? x.ToArray());

    private static DenseVector AsVector(Matrix<double> column) => new(Entries(column));
}
