using System.Numerics;
using static System.FormattableString;

namespace NativeKalman;

/// <summary>Tests whether a matrix is a covariance, to rounding, whatever the units of its variables.</summary>
internal static class CovarianceCheck
{
    private const double Tolerance = 1e-10;

    public static void Symmetrize(Span<double> a, int n, string name)
    {
        for (int j = 0; j < n; j++)
        {
            double variance = a[j + (j * n)];
            if (variance < 0)
            {
                throw new ArgumentException(
                    Invariant($"{name}[{j}][{j}] is {variance}; a variance cannot be negative.")
                );
            }

            for (int i = 0; i < j; i++)
            {
                double upper = a[i + (j * n)],
                    lower = a[j + (i * n)];
                if (
                    upper != lower
                    && Math.Abs(upper - lower) > Tolerance * Math.Sqrt(variance) * Math.Sqrt(a[i + (i * n)])
                )
                {
                    throw new ArgumentException(
                        Invariant(
                            $"{name}[{i}][{j}] is {upper} but {name}[{j}][{i}] is {lower}; a covariance is symmetric."
                        )
                    );
                }

                a[i + (j * n)] = a[j + (i * n)] = upper + ((lower - upper) / 2);
            }
        }
    }

    /// <summary>A is semidefinite to rounding when A + tolerance diag(A) has a Cholesky factor.</summary>
    public static void RequireSemidefinite(ReadOnlySpan<double> a, int n, string name)
    {
        double[] rest = a.ToArray();
        for (int j = 0; j < n; j++)
        {
            ReadOnlySpan<double> column = rest.AsSpan(j * n, n);
            double pivot = column[j] + (Tolerance * a[j * (n + 1)]);
            if (!(pivot >= 0))
            {
                throw new ArgumentException(
                    $"{name} is not positive semidefinite: the covariances in row {j} are too large for its variances."
                );
            }

            // Skipping zeros makes a diagonal or sparse covariance cost O(n²).
            for (int i = j + 1; i < n; i++)
            {
                if (column[i] != 0)
                {
                    Subtract(column[i] / pivot, column[i..], rest.AsSpan(i * (n + 1)));
                }
            }
        }
    }

    /// <summary>y -= factor x.</summary>
    private static void Subtract(double factor, ReadOnlySpan<double> x, Span<double> y)
    {
        int k = 0;
        for (; k + Vector<double>.Count <= x.Length; k += Vector<double>.Count)
        {
            (new Vector<double>(y[k..]) - (factor * new Vector<double>(x[k..]))).CopyTo(y[k..]);
        }

        for (; k < x.Length; k++)
        {
            y[k] -= factor * x[k];
        }
    }
}
