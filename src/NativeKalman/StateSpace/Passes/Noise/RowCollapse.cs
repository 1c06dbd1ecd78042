using System.Numerics;
using System.Runtime.CompilerServices;
using NativeKalman.Backends;
using NativeKalman.Backends.Managed.Kalman;

namespace NativeKalman.StateSpace;

/// <summary>
/// Collapses a row with correlated noise and the missing series M to at most m independent values that say the same
/// about the state. With W = H⁻¹, zeros for the missing values and X = [I[:, M], Z, y], it factors X'W X = L D L'. The
/// first pivots correct W for M, as in <see cref="PrecisionCorrection"/>. The next m columns of L are loadings with the
/// noises D⁻¹, its last row holds their values, and the last pivot is what no state explains.
/// </summary>
internal readonly unsafe ref struct RowCollapse
{
    /// <summary>
    /// These are normal equations, so a term's error is up to ε y'W y over a pivot's share of its diagonal entry. The
    /// two limits keep that below 1e-7, and it is usually near 1e-13.
    /// </summary>
    private const double LargestSquares = 1e6,
        SmallestShare = 1e-3;

    private readonly int p;
    private readonly int m;
    private readonly double logDeterminant;
    private readonly ReadOnlySpan<double> precision;

    /// <summary>D⁻¹ of the whole H, Z'W, Z'W Z, and Z'W y for each row.</summary>
    private readonly Span<double> weights;
    private readonly Span<double> weighted;
    private readonly Span<double> gram;
    private readonly Span<double> scores;

    /// <summary>X'W X and then L D, in columns of whole vectors; D⁻¹; and room for a row of either.</summary>
    private readonly Span<double> table;
    private readonly Span<double> reciprocals;
    private readonly Span<double> room;

    /// <param name="noise">H.</param>
    /// <param name="loadings">Z'.</param>
    /// <param name="values">All rows, with zeros for the missing values.</param>
    /// <param name="kernels">Where to compute.</param>
    /// <param name="memory">Holds the tables.</param>
    public RowCollapse(
        Decorrelation noise,
        ReadOnlySpan<double> loadings,
        ReadOnlySpan<double> values,
        IKernels kernels,
        PassMemory memory
    )
    {
        p = noise.Factor.Order;
        m = loadings.Length / p;
        precision = noise.Precision;
        int largest = Padded((p / 2) + m + 1),
            rows = values.Length / p;
        weights = memory.Unset(p).Span;
        weighted = memory.Unset(loadings.Length).Span;
        gram = memory.Unset(m * m).Span;
        scores = memory.Unset((long)m * rows).Span;
        table = memory.Zeros((long)largest * largest).Span;
        reciprocals = memory.Unset(largest).Span;
        room = memory.Unset(p + largest).Span;
        kernels.Multiply(false, false, m, p, p, 1, loadings, m, precision, p, 0, weighted, m);
        kernels.Multiply(false, true, m, m, p, 1, weighted, m, loadings, m, 0, gram, m);
        kernels.Multiply(false, false, m, rows, p, 1, weighted, m, values, p, 0, scores, m);
        for (int i = 0; i < p; i++)
        {
            weights[i] = 1 / noise.Factor.Variances.Span[i];
            logDeterminant -= Math.Log(weights[i]);
        }
    }

    /// <summary>
    /// Writes the collapsed values and returns how many there are, or returns -1 where they would lose digits.
    /// </summary>
    /// <param name="step">The row's number.</param>
    /// <param name="missing">M: fewer than half of the series.</param>
    /// <param name="values">The row's values, with zeros for the missing ones.</param>
    /// <param name="decorrelated">Those times the inverse of the unit factor of H.</param>
    /// <param name="destination">Has room for m values.</param>
    /// <param name="lack">Gets what the collapsed values' term of the log-likelihood lacks added to it.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Apply(
        int step,
        scoped ReadOnlySpan<int> missing,
        scoped ReadOnlySpan<double> values,
        scoped ReadOnlySpan<double> decorrelated,
        scoped in RowBlock destination,
        scoped ref double lack
    )
    {
        int k = missing.Length,
            last = k + m,
            height = Padded(last + 1);
        Spans.Multiply(decorrelated, weights, room);
        double squares = Spans.Dot(decorrelated, room);
        var tally = new Tally();
        Fill(step, missing, values, height);
        if (!(squares < LargestSquares) || !TryFactor(last, height, ref tally))
        {
            return -1;
        }

        int count = 0;
        for (int j = 0; j < last; j++)
        {
            ReadOnlySpan<double> column = table.Slice(j * height, height);
            double reciprocal = reciprocals[j];
            squares -= column[last] * column[last] * reciprocal;
            if (j >= k && reciprocal > 0)
            {
                (destination.Values[count], destination.Noise[count]) = (column[last] * reciprocal, reciprocal);
                Span<double> loadings = destination.Loadings.Slice(count++ * m, m);
                for (int i = 0; i < loadings.Length; i++)
                {
                    loadings[i] = k + i < j ? 0 : column[k + i] * reciprocal;
                }
            }
        }

        tally.Sum += squares + logDeterminant;
        tally.Count = p - k - count;
        lack += tally.Settle();
        return count;
    }

    private static int Padded(int count) => (count + Vector<double>.Count - 1) & -Vector<double>.Count;

    /// <summary>The lower triangle of X'W X, without its last column.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Fill(int step, scoped ReadOnlySpan<int> missing, scoped ReadOnlySpan<double> values, int height)
    {
        int k = missing.Length;
        table[..(height * (k + m))].Clear();
        for (int j = 0; j < k; j++)
        {
            Span<double> column = table.Slice(j * height, height);
            ReadOnlySpan<double> row = precision.Slice(missing[j] * p, p);
            for (int i = j; i < k; i++)
            {
                column[i] = row[missing[i]];
            }

            weighted.Slice(missing[j] * m, m).CopyTo(column[k..]);
            column[k + m] = Spans.Dot(values, row);
        }

        for (int j = 0; j < m; j++)
        {
            Span<double> column = table.Slice(((k + j) * height) + k, m + 1);
            gram.Slice(j * m, m).CopyTo(column);
            column[m] = scores[(step * m) + j];
        }
    }

    /// <summary>A state that no series sees has a column of zeros, and gets no pivot.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool TryFactor(int columns, int height, scoped ref Tally pivots)
    {
        fixed (
            double* a = table,
                shares = room,
                inverse = reciprocals
        )
        {
            for (int j = 0; j < columns; j++)
            {
                double* column = a + (j * height);
                double diagonal = column[j];
                for (int i = 0; i < j; i++)
                {
                    shares[i] = -a[j + (i * height)] * inverse[i];
                }

                for (int top = j & -Vector<double>.Count; top < height; top += Vector<double>.Count)
                {
                    Vector<double> sum = Vector.Load(column + top);
                    for (int i = 0; i < j; i++)
                    {
                        sum = Vector.MultiplyAddEstimate(Vector.Load(a + (i * height) + top), new(shares[i]), sum);
                    }

                    sum.Store(column + top);
                }

                if (diagonal != 0 && !(column[j] > SmallestShare * diagonal))
                {
                    return false;
                }

                inverse[j] = diagonal == 0 ? 0 : 1 / column[j];
                pivots.AddFactor(diagonal == 0 ? 1 : column[j]);
            }
        }

        return true;
    }
}
