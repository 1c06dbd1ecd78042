namespace NativeKalman.Changepoints;

/// <summary>n log det(covariance), which no rotation of the columns changes. It is for one thread.</summary>
internal sealed class JointCost(FeatureTable table, int[] cuts)
    : SegmentCost(table, cuts, table.ParameterCount, table.Width, Add)
{
    private readonly double[] moments = new double[table.ParameterCount];

    public override double Of(int from, int to)
    {
        ReadOnlySpan<double> before = SumsAt(from),
            after = SumsAt(to);
        int count = Cuts[to] - Cuts[from];
        double share = 1.0 / count,
            determinant = 1,
            logarithm = 0;
        for (int at = 0; at < moments.Length; at++)
        {
            moments[at] = (after[at] - before[at]) * share;
        }

        // The moments are the packed lower triangle of E [1 x][1 x]' without its first entry. Eliminating that 1
        // leaves the covariance, whose pivots follow.
        Span<double> column = moments.AsSpan(0, Width),
            rest = moments.AsSpan(Width);
        for (double pivot = 1; !column.IsEmpty; )
        {
            Eliminate(column, 1 / pivot, rest);
            pivot = rest[0] + Floor;
            (determinant, logarithm) = determinant is > 1e-100 and < 1e100
                ? (determinant * pivot, logarithm)
                : (pivot, logarithm + Math.Log(determinant));
            int length = column.Length;
            column = rest[1..length];
            rest = rest[length..];
        }

        return (count * (logarithm + Math.Log(determinant))) + Surcharge(count);
    }

    public override double Slack(int length) => 2 * Surcharge(length);

    private static void Add(ReadOnlySpan<double> row, Span<double> sums)
    {
        for (int j = 0; j < row.Length; j++)
        {
            sums[j] += row[j];
        }

        Eliminate(row, -1, sums[row.Length..]);
    }

    /// <summary>Takes weight x x' from a packed lower triangle.</summary>
    private static void Eliminate(ReadOnlySpan<double> x, double weight, Span<double> triangle)
    {
        for (int j = 0, at = 0; j < x.Length; j++)
        {
            double factor = weight * x[j];
            for (int i = j; i < x.Length; i++)
            {
                triangle[at++] -= factor * x[i];
            }
        }
    }
}
