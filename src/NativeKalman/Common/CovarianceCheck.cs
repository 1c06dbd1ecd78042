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
                if (Math.Abs(upper - lower) > Tolerance * Math.Sqrt(variance) * Math.Sqrt(a[i + (i * n)]))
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
        double[] u = a.ToArray();
        for (int j = 0; j < n; j++)
        {
            Span<double> column = u.AsSpan(j * n, j + 1);
            double pivot = column[j] * (1 + Tolerance);
            for (int i = 0; i < j; i++)
            {
                for (int k = 0; k < i; k++)
                {
                    column[i] -= u[k + (i * n)] * column[k];
                }

                column[i] = column[i] == 0 ? 0 : column[i] / u[i + (i * n)];
                pivot -= column[i] * column[i];
            }

            column[j] =
                pivot >= 0
                    ? Math.Sqrt(pivot)
                    : throw new ArgumentException(
                        $"{name} is not positive semidefinite: the covariances in row {j} are too large for its "
                            + $"variances."
                    );
        }
    }
}
