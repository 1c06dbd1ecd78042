using NativeKalman.Backends;

namespace NativeKalman.LinearAlgebra;

/// <summary>The solutions of homogeneous linear conditions, by a rank-revealing Householder QR with pivoting.</summary>
internal static class NullSpace
{
    /// <summary>
    /// An orthonormal basis of the vectors orthogonal to all <paramref name="rows"/>, which are destroyed.
    /// </summary>
    /// <param name="rows">The conditions; none is zero.</param>
    /// <param name="size">Their length.</param>
    /// <param name="tolerance">A condition within this angle of the span of the others adds nothing.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    public static double[][] Of(List<double[]> rows, int size, double tolerance, CancellationToken cancellationToken)
    {
        rows.ForEach(row => Spans.Normalize(row));
        (int rank, int pivot, double longest) = (0, 0, 1);
        for (; rank < Math.Min(rows.Count, size) && longest > tolerance * tolerance; rank++)
        {
            cancellationToken.ThrowIfCancellationRequested();
            (rows[rank], rows[pivot]) = (rows[pivot], rows[rank]);
            Span<double> householder = rows[rank].AsSpan(rank);
            householder[0] += Math.CopySign(Math.Sqrt(longest), householder[0]);
            Spans.Normalize(householder);
            longest = 0;
            for (int i = rank + 1; i < rows.Count; i++)
            {
                Reflect(householder, rows[i].AsSpan(rank));
                Span<double> rest = rows[i].AsSpan(rank + 1);
                double square = Spans.Dot(rest, rest);
                (pivot, longest) = square > longest ? (i, square) : (pivot, longest);
            }
        }

        double[][] basis = new double[size - rank][];
        for (int i = 0; i < basis.Length; i++)
        {
            cancellationToken.ThrowIfCancellationRequested();
            basis[i] = new double[size];
            basis[i][rank + i] = 1;
            for (int k = rank - 1; k >= 0; k--)
            {
                Reflect(rows[k].AsSpan(k), basis[i].AsSpan(k));
            }
        }

        return basis;
    }

    private static void Reflect(ReadOnlySpan<double> householder, Span<double> x)
    {
        double along = Spans.Dot(householder, x);
        if (along != 0)
        {
            Spans.AddScaled(-2 * along, householder, x);
        }
    }
}
