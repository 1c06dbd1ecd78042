using NativeKalman.Interop;
using static NativeKalman.Backends.Managed.Dense.MatrixVector;
using static NativeKalman.Backends.Managed.Dense.Vectors;

namespace NativeKalman.Backends.Managed.Kalman;

/// <summary>The room and the operations that both directions of the square-root form use.</summary>
internal sealed unsafe class RootSpace(Pass s)
{
    /// <summary>
    /// Each has <see cref="Ld"/> rows and a column for each state; the tall one has twice as many columns.
    /// </summary>
    public double* X,
        Spare,
        Later,
        Tall;

    /// <summary>m x m: the factor of Q, or the reverse sweep's E.</summary>
    public double* Process;

    /// <summary>Laid out like N: its low part.</summary>
    public double* NLow;

    public double* F,
        Row,
        Norms;

    private double* summed;

    public int Ld => 3 * s.M;

    public void Carve(ref Arena arena)
    {
        long size = (long)Ld * s.M;
        X = arena.Take(size);
        Spare = arena.Take(size);
        Later = arena.Take(size);
        summed = arena.Take(size);
        Tall = arena.Take(2 * size);
        Process = arena.Take((long)s.M * s.M);
        NLow = arena.Take((long)s.Ld * s.M);
        F = arena.Take(Ld);
        Row = arena.Take(Math.Max((6 * s.M) + 1, s.Ld));
        Norms = arena.Take(2 * s.M);
    }

    /// <summary>
    /// Rotates the rows from first to end of A until at most as many as its columns are not zero, and returns how many.
    /// </summary>
    public int Triangularize(bool exactly, bool recorded, int first, int end, int columns, double* a)
    {
        int top = first;
        for (int j = 0; j < columns && top < end; j++, a += Ld)
        {
            Copy(end, a, F);
            var by = Rotation.Make(F, top, end, top);
            if (by.Sigma == 0)
            {
                continue;
            }

            by.Apply(F, exactly, columns - j - 1, a + Ld, Ld);
            if (recorded)
            {
                by.Push(ref s.History, F, end);
            }

            Clear(end - top, a + top);
            a[top++] = by.Sigma;
        }

        return top - first;
    }

    /// <summary>
    /// X with X'X = C, by Cholesky with pivoting, for an n x n C. An infinite variance counts as zero. It stops at
    /// pivots below the smallest share of their diagonal entry, and returns the number of rows.
    /// </summary>
    public int FactorCovariance(int n, double* c, int ldc, double smallest, double* x, int ldx)
    {
        double* left = Norms; // the share of each variance that is not yet explained
        for (int j = 0; j < n; j++)
        {
            left[j] = c[j * (ldc + 1)] is > 0 and < double.PositiveInfinity ? 1 : 0;
        }

        for (int rank = 0; ; rank++)
        {
            int pivot = 0;
            for (int j = 0; j < n; j++)
            {
                pivot = left[j] > left[pivot] ? j : pivot;
            }

            if (n == 0 || !(left[pivot] > smallest))
            {
                return rank;
            }

            double length = Math.Sqrt(left[pivot] * c[pivot * (ldc + 1)]);
            Dots(rank, n, -1, x, ldx, x + (pivot * ldx), c + (pivot * ldc), Row);
            for (int j = 0; j < n; j++)
            {
                double entry = x[rank + (j * ldx)] = left[j] == 0 ? 0 : Row[j] / length;
                left[j] -= left[j] == 0 ? 0 : entry * entry / c[j * (ldc + 1)];
            }

            x[rank + (pivot * ldx)] = length;
            left[pivot] = 0;
        }
    }

    /// <summary>Clears those columns of X[first..end] that are a residue of the given sizes.</summary>
    public void ClearResidues(in Factor of, int first, int end, double* sizes)
    {
        of.ColumnNorms(s.M, first, end, Norms);
        for (int j = 0; j < s.M; j++)
        {
            if (Norms[j] <= Factor.Residue * sizes[j] && double.IsFinite(sizes[j]))
            {
                Clear(end - first, of.X + first + (j * of.Ld));
            }
        }
    }

    /// <summary>
    /// Writes the estimates of step t from its mean and factor. What is still diffuse has an infinite variance.
    /// </summary>
    public void Write(nkal_moments* to, int t, double* a, in Factor of)
    {
        s.WriteMeans(to, t, a);
        if (!MomentWriter.WantsSpread(to))
        {
            return;
        }

        int count = to->view.count;
        of.ColumnNorms(s.M, 0, of.Diffuse, Norms);
        double* sizes = s.Sum(to->view, Norms, s.V0),
            y = s.SumColumns(to->view, of.Width, of.X, of.Ld, summed);
        double* covariance = to->covariance is null ? null : to->covariance + (t * count * count);
        s.Product(
            Shape.AtB,
            count,
            covariance is null ? 0 : count,
            of.White,
            1,
            y + of.Diffuse,
            of.Ld,
            y + of.Diffuse,
            of.Ld,
            false,
            covariance,
            count
        );
        for (int j = 0; j < count; j++)
        {
            double terms = to->view.weights is null
                ? sizes[j]
                : Factor.SizeOfTerms(s.M, to->view.weights + (j * s.M), Norms);
            double variance = of.VarianceOf(y + (j * of.Ld), terms);
            if (to->variance is not null)
            {
                to->variance[(t * count) + j] = variance;
            }

            if (covariance is not null)
            {
                covariance[j * (count + 1)] = variance;
            }
        }

        Batch values = s.BatchOf(t);
        for (int i = 0; to->signal_variance is not null && i < values.Length; i++)
        {
            double* z = s.StateLoadings(values, i);
            Times(of.Width, s.M, 1, of.X, of.Ld, z, null, F);
            to->signal_variance[values.FirstValue + i] = of.VarianceOf(F, Factor.SizeOfTerms(s.M, z, Norms));
        }
    }
}
