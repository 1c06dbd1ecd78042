namespace NativeKalman.Changepoints;

/// <summary>The sum over the columns of n log(variance), each over the values that it has.</summary>
internal sealed class SeparateCost(FeatureTable table, int[] cuts) : SegmentCost(table, cuts, 3 * table.Width, 1, Add)
{
    public override double Of(int from, int to)
    {
        ReadOnlySpan<double> before = SumsAt(from),
            after = SumsAt(to);
        double cost = 0;
        for (int at = 0; at < after.Length; at += 3)
        {
            // Fewer than three values have no variance to speak of, and are costed at that of the whole column.
            double count = after[at] - before[at];
            if (count >= 3)
            {
                double mean = (after[at + 1] - before[at + 1]) / count,
                    square = (after[at + 2] - before[at + 2]) / count;
                cost += (count * Math.Log(square - (mean * mean) + Floor)) + Surcharge((int)count);
            }
        }

        return cost;
    }

    // A column may have few values in a long segment.
    public override double Slack(int length) => 2 * Width * Surcharge(3);

    private static void Add(ReadOnlySpan<double> row, Span<double> sums)
    {
        for (int j = 0; j < row.Length; j++)
        {
            if (!double.IsNaN(row[j]))
            {
                sums[3 * j]++;
                sums[(3 * j) + 1] += row[j];
                sums[(3 * j) + 2] += row[j] * row[j];
            }
        }
    }
}
