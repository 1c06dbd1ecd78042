using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Double;
using NativeKalman.Backends;

namespace NativeKalman.LinearAlgebra;

/// <summary>
/// Eigenvalue and singular value decompositions of Math.NET matrices. Each vector's largest entry is made positive, so
/// that all backends give the same signs.
/// </summary>
internal static class Decompositions
{
    /// <summary>A = V diag(values) V', with ascending values. Only the lower triangle of A matters.</summary>
    public static (Vector<double> Values, Matrix<double> Vectors) SymmetricEigen(this Backend backend, Matrix<double> a)
    {
        int n = Dense.Order(a);
        double[] full = Dense.FiniteCopy(a),
            values = new double[n],
            vectors = new double[n * n];
        for (int j = 0; j < n; j++)
        {
            for (int i = 0; i < j; i++)
            {
                full[i + (j * n)] = full[j + (i * n)];
            }
        }

        Check(
            n == 0 ? KernelStatus.Ok : backend.Kernels.SymmetricEigen(n, full, values, vectors),
            values,
            "eigenvalues"
        );
        for (int j = 0; j < n; j++)
        {
            FixSign(vectors.AsSpan(j * n, n), []);
        }

        return (new DenseVector(values), new DenseMatrix(n, n, vectors));
    }

    public static ThinSvd Svd(this Backend backend, Matrix<double> a) =>
        backend.Svd(a.RowCount, a.ColumnCount, Dense.FiniteCopy(a));

    /// <summary>The SVD of finite column-major <paramref name="entries"/>, which are destroyed.</summary>
    public static ThinSvd Svd(this Backend backend, int rows, int columns, double[] entries)
    {
        int k = Math.Min(rows, columns);
        double[] u = new double[rows * k],
            values = new double[k],
            v = new double[columns * k];
        KernelStatus status =
            k == 0 ? KernelStatus.Ok
            : rows >= columns ? backend.Kernels.Svd(rows, columns, entries, u, values, v)
            : backend.Kernels.Svd(
                columns,
                rows,
                new DenseMatrix(rows, columns, entries).ToRowMajorArray(),
                v,
                values,
                u
            );
        Check(status, values, "singular values");
        for (int j = 0; j < k; j++)
        {
            FixSign(v.AsSpan(j * columns, columns), u.AsSpan(j * rows, rows));
        }

        return new ThinSvd(new DenseMatrix(rows, k, u), new DenseVector(values), new DenseMatrix(columns, k, v));
    }

    /// <summary>A = V D V^-1 in real numbers. Look at its condition before relying on it.</summary>
    public static Eigenbasis Eigenbasis(this Backend backend, Matrix<double> a) =>
        new(backend, Dense.Order(a), Dense.FiniteCopy(a));

    /// <summary>Negates both vectors if the largest entry of the first is negative.</summary>
    public static void FixSign(Span<double> vector, Span<double> partner)
    {
        double largest = 0;
        foreach (double entry in vector)
        {
            largest = Math.Abs(entry) > Math.Abs(largest) * (1 + 1e-9) ? entry : largest;
        }

        if (largest < 0)
        {
            Negate(vector);
            Negate(partner);
        }
    }

    public static void Check(KernelStatus status, double[] values, string what)
    {
        if (status != KernelStatus.Ok)
        {
            throw new NumericalException($"The iteration for the {what} did not converge.");
        }

        if (!Array.TrueForAll(values, double.IsFinite))
        {
            throw new NumericalException($"The {what} overflow; scale the matrix down.");
        }
    }

    private static void Negate(Span<double> vector)
    {
        foreach (ref double entry in vector)
        {
            entry = -entry;
        }
    }
}
