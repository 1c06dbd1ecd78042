using static NativeKalman.Backends.Managed.Dense.MatrixVector;
using static NativeKalman.Backends.Managed.Dense.Vectors;
using static NativeKalman.Backends.Managed.Kalman.Matrices;

namespace NativeKalman.Backends.Managed.Kalman;

/// <summary>
/// What values say about the k diffuse coordinates d, gathered until it tells them well apart. Settling d on the first
/// values that can would divide by nearly nothing. Meanwhile the filter runs given d (de Jong), and each error
/// v = g'd + N(0, F) is rotated into the equations R d = rho + N(0, I).
/// </summary>
internal sealed unsafe class Information(Pass s, RootSpace room)
{
    /// <summary>A direction seen this faintly, relative to the terms of its loadings, has too few digits.</summary>
    public const double Weak = 1e-8;

    /// <summary>Rounding in one row of X reaches the others, so each has at least this share of all terms.</summary>
    private const double LeastShare = 1e-2;

    /// <summary>Negligible pivots are unseen directions only after one this large; else they may be weaker.</summary>
    private const double Distinct = 1e-5;

    /// <summary>The least pivot, in the terms of one value, at which covariances lose few digits.</summary>
    private const double Ample = 0.1;

    // k x (k + 2): R, rho, and the squared size of the terms in each column of R.
    private double* table;
    private int k;

    // The rest follows from the table, and is worked out when it is first needed.
    private bool isRanked,
        isSolved;
    private int rank;

    // The smallest pivot over the size of its terms, or 0 if the rank is in doubt.
    private double least;

    // k x (k + 1): R and rho, rotated so that R has as many rows as its rank.
    private double* reduced;

    // d = B'(shift + e), where the last coordinates of e, as many as the rank, are white and the others diffuse.
    private double* basis,
        shift;
    private double* v;

    /// <summary>The number of values gathered, or 0.</summary>
    public long Count { get; set; }

    /// <summary>What integrating over d adds to the log-likelihood of the rotated errors, once solved.</summary>
    public double LogLikelihood { get; private set; }

    private int Length => Count > 0 ? k * (k + 2) : 0;

    public void Carve(ref Arena arena)
    {
        long m = s.M;
        table = arena.Take(m * (m + 2));
        reduced = arena.Take(m * (m + 1));
        basis = arena.Take(2 * m * m);
        shift = arena.Take(m);
        v = arena.Take(m + 1);
    }

    public void Load(long count, int diffuse, double* from)
    {
        (Count, k, isRanked, isSolved) = (count, diffuse, false, false);
        Copy(Length, from, table);
    }

    public void Store(double* to) => Copy(Length, table, to);

    /// <summary>
    /// Gathers a value with the loadings z and g = X z, before it changes X. The terms are those of all g. Returns what
    /// is left of v / sqrt(F).
    /// </summary>
    public double Gather(in Factor of, double* z, double* g, double terms, double error, double variance)
    {
        (k, isRanked, isSolved) = (of.Diffuse, false, false);
        Clear(Count++ == 0 ? Length : 0, table);
        double weight = 1 / Math.Sqrt(variance);
        double* row = v;
        SetScaled(k, weight, g, row);
        row[k] = weight * error;
        for (int i = 0; i < k; i++)
        {
            double size = weight * (of.SizeOfRowTerms(s.M, i, z) + (LeastShare * terms));
            table[i + ((k + 1) * k)] += size * size;
            if (row[i] == 0)
            {
                continue;
            }

            double* upper = table + i;
            double largest = Math.Max(Math.Abs(upper[i * k]), Math.Abs(row[i]));
            double x = upper[i * k] / largest,
                y = row[i] / largest,
                length = Math.Sqrt((x * x) + (y * y));
            double cos = x / length,
                sin = y / length;
            for (int j = i; j <= k; j++)
            {
                (upper[j * k], row[j]) = ((cos * upper[j * k]) + (sin * row[j]), (cos * row[j]) - (sin * upper[j * k]));
            }
        }

        return row[k];
    }

    /// <summary>Whether it tells the directions that it sees well enough apart for the covariance form.</summary>
    public bool IsAmple()
    {
        if (Count < k)
        {
            return false;
        }

        FindRank();
        return least * Math.Sqrt(Count) >= Ample;
    }

    /// <summary>
    /// Each equation settles one coordinate of [I | R'], as a value with unit noise would. That leaves B in place of I.
    /// False if a direction is weak: neither seen nor plainly unseen.
    /// </summary>
    public bool Solve()
    {
        FindRank();
        if (isSolved || least == 0)
        {
            return isSolved;
        }

        int unseen = k - rank;
        double* rho = reduced + (k * k);
        Clear(k * k, basis);
        Clear(k, shift);
        AddIdentity(k, basis, k);
        for (int j = 0; j < rank; j++)
        {
            Transpose(1, k, reduced + j, k, basis + ((k + rank - 1 - j) * k), k);
        }

        LogLikelihood = -0.5 * Dot(unseen, rho + rank, rho + rank);
        for (int target = k - 1; target >= unseen; target--)
        {
            int columns = k + target - unseen;
            double* f = basis + (columns * k);
            var by = Rotation.Make(f, 0, target + 1, target);
            by.Apply(f, exactly: false, columns, basis, k);
            for (int j = 0; j < columns; j++)
            {
                room.Row[j] = basis[target + (j * k)] /= by.Sigma;
            }

            Outer(k - target - 1, columns, -1, f + target + 1, room.Row, basis + target + 1, k);
            shift[target] = rho[k - 1 - target];
            LogLikelihood -= Math.Log(Math.Abs(by.Sigma));
        }

        return isSolved = true;
    }

    /// <summary>
    /// A value's error over its standard deviation, given the solved information; NaN if undetermined.
    /// </summary>
    public double Residual(double* g, double terms, double error, double variance)
    {
        Times(k, k, 1, basis, k, g, null, v);
        variance += new Factor(null, k, k, k - rank).VarianceOf(v, terms);
        return double.IsInfinity(variance) ? double.NaN : (error - Dot(k, v, shift)) / Math.Sqrt(variance);
    }

    /// <summary>Takes a state, in place, to the coordinates e of the solved information.</summary>
    public void Apply(double* a, ref Factor of)
    {
        of.ColumnNorms(s.M, 0, k, room.Row);
        s.Product(Shape.AB, k, s.M, k, 1, basis, k, of.X, of.Ld, false, room.Spare, of.Ld);
        CopyMatrix(k, s.M, room.Spare, of.Ld, of.X, of.Ld);
        Dots(k, s.M, 1, of.X, of.Ld, shift, a, a);
        of.Diffuse = k - rank;
        room.ClearResidues(of, 0, of.Diffuse, room.Row);
    }

    /// <summary>Pushes what the reverse sweep needs, once the information has been applied to a state.</summary>
    public void Push(in Factor of)
    {
        if (s.History.IsKept)
        {
            double* kept = s.History.Push(RecordKind.Information, k, rank, (k * (k + 1)) + (rank * s.M));
            Copy(k * k, basis, kept);
            Copy(k, shift, kept + (k * k));
            CopyMatrix(rank, s.M, of.X + of.Diffuse, of.Ld, kept + (k * (k + 1)), rank);
        }
    }

    /// <summary>QR with pivoting, where each column counts relative to its terms.</summary>
    private void FindRank()
    {
        if (isRanked)
        {
            return;
        }

        double* sizes = table + ((k + 1) * k);
        Copy(k * (k + 1), table, reduced);
        (isRanked, least) = (true, 1);
        for (rank = 0; rank < k; rank++)
        {
            ColumnDots(k - rank, k, reduced + rank, k, reduced + rank, k, v);
            double* column = reduced;
            double most = 0;
            for (int j = 0; j < k; j++)
            {
                if (v[j] > most * sizes[j])
                {
                    most = v[j] / sizes[j];
                    column = reduced + (j * k);
                }
            }

            double pivot = Math.Sqrt(most);
            if (pivot < Weak)
            {
                least = pivot <= Factor.Negligible && least >= Distinct ? least : 0;
                return;
            }

            least = pivot;
            Copy(k, column, v);
            Rotation.Make(v, rank, k, rank).Apply(v, exactly: false, k + 1, reduced, k);
            Clear(k - rank - 1, column + rank + 1);
        }
    }
}
