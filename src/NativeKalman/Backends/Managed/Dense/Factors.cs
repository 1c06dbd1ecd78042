namespace NativeKalman.Backends.Managed.Dense;

/// <summary>The Cholesky and LU factorisations, a panel of columns at a time.</summary>
internal static unsafe class Factors
{
    private const int Panel = Triangle.Panel;

    public static KernelStatus Cholesky(nint n, double* a, nint lda)
    {
        for (nint start = 0; start < n; start += Panel)
        {
            nint size = Math.Min(Panel, n - start);
            double* rows = a + start;
            if (start > 0)
            {
                Multiplication.Run(
                    n - start,
                    size,
                    start,
                    -1,
                    new(rows, lda),
                    new(rows, lda, transpose: true),
                    1,
                    rows + (start * lda),
                    lda
                );
            }

            for (nint j = start; j < start + size; j++)
            {
                double* column = a + j + (j * lda);
                for (nint l = start; l < j; l++)
                {
                    Vectors.AddScaled(n - j, -a[j + (l * lda)], a + j + (l * lda), column);
                }

                if (!(*column > 0 && double.IsFinite(*column)))
                {
                    return KernelStatus.NotPositiveDefinite;
                }

                *column = Math.Sqrt(*column);
                Vectors.SetScaled(n - j - 1, 1 / *column, column + 1, column + 1);
                Vectors.Clear(j, column - j);
            }
        }

        return KernelStatus.Ok;
    }

    /// <summary>Replaces B by A^-1 B and A by its factors.</summary>
    public static KernelStatus SolveLu(nint n, nint columns, double* a, double* b)
    {
        var whole = new Strided(a, n);
        for (nint start = 0; start < n; start += Panel)
        {
            nint end = Math.Min(start + Panel, n),
                rest = n - end;
            if (!FactorPanel(n, start, end, a, columns, b))
            {
                return KernelStatus.Singular;
            }

            if (rest > 0)
            {
                new Triangle(whole.From(start, start), Lower: true, UnitDiagonal: true).SolveLeft(
                    Panel,
                    rest,
                    a + start + (end * n),
                    n
                );
                Multiplication.Run(
                    rest,
                    rest,
                    Panel,
                    -1,
                    whole.From(end, start),
                    whole.From(start, end),
                    1,
                    a + end + (end * n),
                    n
                );
            }
        }

        new Triangle(whole, Lower: true, UnitDiagonal: true).SolveLeft(n, columns, b, n);
        new Triangle(whole, Lower: false).SolveLeft(n, columns, b, n);
        return KernelStatus.Ok;
    }

    /// <summary>Rows are exchanged at once in all of A and B, so no pivots are kept.</summary>
    private static bool FactorPanel(nint n, nint start, nint end, double* a, nint columns, double* b)
    {
        for (nint j = start; j < end; j++)
        {
            double* column = a + (j * n);
            nint best = j;
            for (nint i = j + 1; i < n; i++)
            {
                best = Math.Abs(column[i]) > Math.Abs(column[best]) ? i : best;
            }

            if (!(Math.Abs(column[best]) > 0))
            {
                return false;
            }

            if (best != j)
            {
                Vectors.Exchange(n, a + j, a + best, n);
                Vectors.Exchange(columns, b + j, b + best, n);
            }

            for (nint i = j + 1; i < n; i++)
            {
                column[i] /= column[j];
            }

            for (nint k = j + 1; k < end; k++)
            {
                Vectors.AddScaled(n - j - 1, -a[j + (k * n)], column + j + 1, a + j + 1 + (k * n));
            }
        }

        return true;
    }
}
