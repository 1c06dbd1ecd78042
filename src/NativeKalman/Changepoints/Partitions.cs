namespace NativeKalman.Changepoints;

/// <summary>
/// The cheapest ways to split the rows at some of a cost's cuts. Each gives the rows at which it splits.
/// </summary>
internal sealed class Partitions(int minLength, IProgress<WorkProgress>? progress, CancellationToken cancellationToken)
{
    /// <summary>PELT: the least cost plus a penalty for each split.</summary>
    public int[] Penalized(SegmentCost cost, double penalty)
    {
        int[] cuts = cost.Cuts,
            previous = new int[cuts.Length];
        double[] best = new double[cuts.Length],
            totals = new double[cuts.Length];
        double slack = cost.Slack(minLength);

        // A start that is beaten at some cut is of no use once a segment could begin there.
        List<(int Start, long UsefulBefore)> starts = [(0, long.MaxValue)];
        for (int end = 1; end < cuts.Length; end++)
        {
            Report(end, cuts.Length);
            starts.RemoveAll(start => start.UsefulBefore <= cuts[end]);
            best[end] = double.PositiveInfinity;
            int usable = 0;
            for (; usable < starts.Count && cuts[end] - cuts[starts[usable].Start] >= minLength; usable++)
            {
                int start = starts[usable].Start;
                totals[usable] = best[start] + cost.Of(start, end);
                if (totals[usable] + penalty < best[end])
                {
                    (best[end], previous[end]) = (totals[usable] + penalty, start);
                }
            }

            for (int i = 0; i < usable; i++)
            {
                if (totals[i] - slack > best[end])
                {
                    starts[i] = (starts[i].Start, Math.Min(starts[i].UsefulBefore, (long)cuts[end] + minLength));
                }
            }

            if (double.IsFinite(best[end]))
            {
                starts.Add((end, long.MaxValue));
            }
        }

        List<int> splits = [];
        for (int cut = previous[^1]; cut > 0; cut = previous[cut])
        {
            splits.Add(cuts[cut]);
        }

        return [.. splits.Order()];
    }

    /// <summary>
    /// The least cost with exactly <paramref name="count"/> splits; null if the cuts do not allow so many.
    /// </summary>
    public int[]? Counted(SegmentCost cost, int count)
    {
        int[] cuts = cost.Cuts;
        int last = cuts.Length - 1,
            layers = count + 1;

        // At (end, k): the best k + 1 segments that reach that cut, and where the last of them starts.
        double[] best = new double[Require.Size((long)cuts.Length * layers, "The search")];
        int[] previous = new int[best.Length];
        Array.Fill(best, double.PositiveInfinity);
        for (int end = 1; end <= last; end++)
        {
            Report(end, cuts.Length);
            best[end * layers] = cuts[end] - cuts[0] >= minLength ? cost.Of(0, end) : double.PositiveInfinity;
            for (int start = 1; (count > 1 || end == last) && cuts[end] - cuts[start] >= minLength; start++)
            {
                double segment = cost.Of(start, end);
                for (int k = 1; k <= count; k++)
                {
                    if (best[(start * layers) + k - 1] + segment is var total && total < best[(end * layers) + k])
                    {
                        (best[(end * layers) + k], previous[(end * layers) + k]) = (total, start);
                    }
                }
            }
        }

        int[] splits = new int[count];
        for (int k = count, cut = last; k > 0; k--)
        {
            cut = previous[(cut * layers) + k];
            splits[k - 1] = cuts[cut];
        }

        return double.IsFinite(best[^1]) ? splits : null;
    }

    /// <summary>
    /// Moves each split in turn to the best row within <paramref name="reach"/>, its neighbours staying put.
    /// </summary>
    public int[] Refined(FeatureTable table, int[] splits, int reach)
    {
        int[] edges = [0, .. splits, table.Rows];
        for (int i = 1; i <= splits.Length && reach > 0; i++)
        {
            edges[i] = BestRow(table, edges[i - 1], edges[i], edges[i + 1], reach) ?? edges[i];
        }

        return edges[1..^1];
    }

    /// <summary>The cheapest split within reach of a row; null if each would leave a segment too short.</summary>
    public int? BestRow(FeatureTable table, int start, int near, int end, int reach)
    {
        cancellationToken.ThrowIfCancellationRequested();
        int first = Math.Max(near - reach, start + minLength);
        int count = Math.Min(near + reach, end - minLength) - first + 1;
        if (count < 1)
        {
            return null;
        }

        SegmentCost cost = table.Over([start, .. Enumerable.Range(first, count), end]);
        return cost.Cuts[Enumerable.Range(1, count).MinBy(cut => cost.Of(0, cut) + cost.Of(cut, count + 1))];
    }

    private void Report(int done, int all)
    {
        cancellationToken.ThrowIfCancellationRequested();
        if (done % 256 == 0)
        {
            progress?.Report(new WorkProgress("Searching", Math.Pow((double)done / all, 2)));
        }
    }
}
