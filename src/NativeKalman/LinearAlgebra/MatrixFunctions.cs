using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Double;
using NativeKalman.Backends;

namespace NativeKalman.LinearAlgebra;

/// <summary>
/// The matrix exponential, Lyapunov solves and the thin SVD. Arguments are left unchanged, and one of the wrong shape
/// or with an entry that is not finite is an <see cref="ArgumentException"/>.
/// </summary>
public static class MatrixFunctions
{
    /// <summary>exp(A).</summary>
    /// <param name="a">A square matrix.</param>
    /// <param name="backend">Where to compute; <see cref="Backend.Auto"/> by default.</param>
    /// <exception cref="NumericalException">The result overflows.</exception>
    public static Matrix<double> Exponential(Matrix<double> a, Backend? backend = null)
    {
        double[] entries = SquareCopy(a),
            result = new double[entries.Length];
        Exponentiate(a.RowCount, entries, result, backend);
        return new DenseMatrix(a.RowCount, a.RowCount, result);
    }

    /// <summary>Writes exp(A) to the caller's memory. A warm call of order up to 1,000 allocates nothing.</summary>
    /// <param name="order">The number of rows and of columns.</param>
    /// <param name="a">The entries of A, by rows or by columns.</param>
    /// <param name="destination">Receives exp(A) in the same layout. It must not overlap <paramref name="a"/>.</param>
    /// <param name="backend">Where to compute; <see cref="Backend.Auto"/> by default.</param>
    /// <exception cref="NumericalException">The result overflows.</exception>
    public static void Exponential(int order, ReadOnlySpan<double> a, Span<double> destination, Backend? backend = null)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(order);
        Require.Length(a.Length, (long)order * order, nameof(a));
        Require.Length(destination.Length, a.Length, nameof(destination));
        Require.Apart(a, destination, "a and destination");
        Require.Finite(a, nameof(a));
        Exponentiate(order, a, destination, backend);
    }

    /// <summary>The P with A P + P A' + Q = 0: the stationary covariance of dx = A x dt + Q^½ dW.</summary>
    /// <param name="a">A square matrix whose eigenvalues have negative real parts.</param>
    /// <param name="q">A symmetric matrix, which need not be definite.</param>
    /// <param name="backend">Where to compute; <see cref="Backend.Auto"/> by default.</param>
    /// <exception cref="NumericalException">A is not stable, or the result overflows.</exception>
    public static Matrix<double> SolveContinuousLyapunov(Matrix<double> a, Matrix<double> q, Backend? backend = null) =>
        SolveLyapunov(TimeDomain.Continuous, a, q, backend);

    /// <summary>The P with P = A P A' + Q: the stationary covariance of x[t] = A x[t-1] + N(0, Q).</summary>
    /// <param name="a">A square matrix whose eigenvalues lie inside the unit circle.</param>
    /// <param name="q">A symmetric matrix, which need not be definite.</param>
    /// <param name="backend">Where to compute; <see cref="Backend.Auto"/> by default.</param>
    /// <exception cref="NumericalException">A is not stable, or the result overflows.</exception>
    public static Matrix<double> SolveDiscreteLyapunov(Matrix<double> a, Matrix<double> q, Backend? backend = null) =>
        SolveLyapunov(TimeDomain.Discrete, a, q, backend);

    /// <summary>The thin singular value decomposition, whose factors are no larger than the matrix.</summary>
    /// <param name="a">A matrix of any shape and rank.</param>
    /// <param name="backend">Where to compute; <see cref="Backend.Auto"/> by default.</param>
    /// <exception cref="NumericalException">A singular value overflows.</exception>
    public static ThinSvd Svd(Matrix<double> a, Backend? backend = null)
    {
        ArgumentNullException.ThrowIfNull(a);
        return (backend ?? Backend.Auto).Svd(
            a.RowCount,
            a.ColumnCount,
            Require.Matrix(a, a.RowCount, a.ColumnCount, nameof(a))
        );
    }

    private static void Exponentiate(int order, ReadOnlySpan<double> a, Span<double> destination, Backend? backend)
    {
        if (order > 0 && (backend ?? Backend.Auto).Kernels.Exponential(order, a, destination) != KernelStatus.Ok)
        {
            throw new NumericalException("The matrix exponential overflows.");
        }
    }

    private static DenseMatrix SolveLyapunov(TimeDomain domain, Matrix<double> a, Matrix<double> q, Backend? backend)
    {
        double[] entries = SquareCopy(a),
            p = new double[entries.Length];
        Lyapunov.Solve(backend ?? Backend.Auto, domain, a.RowCount, entries, SymmetricCopy(q, a.RowCount), p);
        return new DenseMatrix(a.RowCount, a.RowCount, p);
    }

    private static double[] SquareCopy(Matrix<double> a)
    {
        ArgumentNullException.ThrowIfNull(a);
        return Require.Matrix(a, a.RowCount, a.RowCount, nameof(a));
    }

    /// <summary>Accepts the asymmetry that rounding leaves in a product, and removes it.</summary>
    private static double[] SymmetricCopy(Matrix<double> q, int n)
    {
        double[] copy = Require.Matrix(q, n, n, nameof(q));
        double largest = 0;
        foreach (double entry in copy)
        {
            largest = double.MaxNative(largest, Math.Abs(entry));
        }

        for (int j = 0; j < n; j++)
        {
            for (int i = 0; i < j; i++)
            {
                double upper = copy[i + (j * n)],
                    lower = copy[j + (i * n)];
                if (Math.Abs(upper - lower) > 1e-10 * largest)
                {
                    throw new ArgumentException(
                        FormattableString.Invariant(
                            $"q[{i}][{j}] is {upper} but q[{j}][{i}] is {lower}; q must be symmetric."
                        )
                    );
                }

                copy[i + (j * n)] = copy[j + (i * n)] = upper + ((lower - upper) / 2);
            }
        }

        return copy;
    }
}
