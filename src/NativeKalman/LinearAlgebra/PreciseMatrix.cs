namespace NativeKalman.LinearAlgebra;

/// <summary>
/// A square column-major matrix in double-double arithmetic, for the few results that doubles cannot hold.
/// </summary>
internal sealed class PreciseMatrix(int order)
{
    private readonly DoubleDouble[] entries = new DoubleDouble[order * order];

    /// <summary>The low parts may be empty.</summary>
    public PreciseMatrix(int order, ReadOnlySpan<double> high, ReadOnlySpan<double> low = default)
        : this(order)
    {
        for (int k = 0; k < entries.Length; k++)
        {
            entries[k] = new(high[k], low.IsEmpty ? 0 : low[k]);
        }
    }

    public int Order => order;

    public ref DoubleDouble this[int row, int column] => ref entries[row + (column * order)];

    public static PreciseMatrix operator +(PreciseMatrix a, PreciseMatrix b) =>
        Make(a.Order, (i, j) => a[i, j] + b[i, j]);

    public static PreciseMatrix operator -(PreciseMatrix a, PreciseMatrix b) =>
        Make(a.Order, (i, j) => a[i, j] - b[i, j]);

    /// <summary>Zeros in the second factor cost nothing.</summary>
    public static PreciseMatrix operator *(PreciseMatrix a, PreciseMatrix b)
    {
        var product = new PreciseMatrix(a.Order);
        for (int j = 0; j < a.Order; j++)
        {
            for (int k = 0; k < a.Order; k++)
            {
                DoubleDouble factor = b[k, j];
                for (int i = 0; factor.High != 0 && i < a.Order; i++)
                {
                    product[i, j] += a[i, k] * factor;
                }
            }
        }

        return product;
    }

    public PreciseMatrix Transpose() => Make(order, (i, j) => this[j, i]);

    public double[] Rounded() => Array.ConvertAll(entries, entry => entry.High);

    /// <summary>
    /// L with L L' equal to this covariance, by Cholesky's method with pivoting. Its columns beyond the rank are zero.
    /// </summary>
    /// <param name="smallest">The share of a variance below which what is left of it counts as zero.</param>
    /// <returns>Also the smallest share that became a pivot.</returns>
    public (PreciseMatrix Factor, int Rank, double LeastPivot) Cholesky(double smallest)
    {
        PreciseMatrix left = Make(order, (i, j) => this[i, j]),
            factor = new(order);
        List<int> open = [.. Enumerable.Range(0, order).Where(i => this[i, i].High > 0)];
        double Share(int i) => left[i, i].High / this[i, i].High;
        (int rank, double least) = (0, 1);
        for (; open.Count > 0 && open.MaxBy(Share) is int pivot && Share(pivot) > smallest; rank++)
        {
            least = Share(pivot);
            DoubleDouble root = left[pivot, pivot].Sqrt();
            foreach (int i in open)
            {
                factor[i, rank] = left[i, pivot] / root;
            }

            open.Remove(pivot);
            foreach (int j in open)
            {
                foreach (int i in open)
                {
                    left[i, j] -= factor[i, rank] * factor[j, rank];
                }
            }
        }

        return (factor, rank, least);
    }

    private static PreciseMatrix Make(int order, Func<int, int, DoubleDouble> entry)
    {
        var matrix = new PreciseMatrix(order);
        for (int k = 0; k < matrix.entries.Length; k++)
        {
            matrix.entries[k] = entry(k % order, k / order);
        }

        return matrix;
    }
}
