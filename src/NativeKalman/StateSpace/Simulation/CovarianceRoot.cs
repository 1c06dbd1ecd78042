namespace NativeKalman.StateSpace;

/// <summary>A square root of a covariance that may be singular.</summary>
internal static class CovarianceRoot
{
    /// <summary>The share of a variance below which what is left of it is rounding.</summary>
    private const double Exhausted = 1e-14;

    /// <summary>
    /// Writes F with F F' = C, by Cholesky's method with pivoting. Both are n x n with columns
    /// <paramref name="stride"/> apart, and must not overlap. Columns beyond the rank are zero.
    /// </summary>
    public static void Factor(ReadOnlySpan<double> c, int n, int stride, Span<double> f)
    {
        Span<double> left = n <= 128 ? stackalloc double[n] : new double[n];
        for (int i = 0; i < n; i++)
        {
            left[i] = c[i + (i * stride)];
            f.Slice(i * stride, n).Clear();
        }

        for (int k = 0; k < n && Pivot(c, stride, left) is int pivot and >= 0; k++)
        {
            Span<double> column = f.Slice(k * stride, n);
            c.Slice(pivot * stride, n).CopyTo(column);
            for (int j = 0; j < k; j++)
            {
                ReadOnlySpan<double> earlier = f.Slice(j * stride, n);
                for (int i = 0; earlier[pivot] != 0 && i < n; i++)
                {
                    column[i] -= earlier[i] * earlier[pivot];
                }
            }

            double root = Math.Sqrt(left[pivot]);
            for (int i = 0; i < n; i++)
            {
                column[i] = left[i] > 0 ? column[i] / root : 0;
                left[i] -= column[i] * column[i];
            }

            left[pivot] = 0;
        }
    }

    /// <summary>
    /// The variable with the largest share of its variance left, whatever its units; -1 if there is none.
    /// </summary>
    private static int Pivot(ReadOnlySpan<double> c, int stride, ReadOnlySpan<double> left)
    {
        int pivot = -1;
        double best = Exhausted;
        for (int i = 0; i < left.Length; i++)
        {
            if (left[i] > 0 && left[i] / c[i + (i * stride)] is double share && share > best)
            {
                (pivot, best) = (i, share);
            }
        }

        return pivot;
    }
}
