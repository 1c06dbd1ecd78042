namespace NativeKalman.Changepoints;

/// <summary>
/// Removes the proposed splits that fail a test between their neighbours. The one that gains least is tried first, so
/// that a strong one is judged late, on long segments.
/// </summary>
/// <param name="cost">Orders the trials. A split can move to any of its cuts.</param>
/// <param name="minLength">The fewest rows between splits.</param>
/// <param name="settle">From a start, a split and an end, the best row near the split; null if none fits.</param>
/// <param name="test">From the same, the margin by which the split passes; negative if it fails.</param>
internal sealed class Pruning(
    SegmentCost cost,
    int minLength,
    Func<int, int, int, int?> settle,
    Func<int, int, int, double> test
)
{
    // A margin that chance gives exp(-5) times as often as a bare pass.
    private const double Firm = 10;

    private readonly SortedSet<Split> untried = new(
        Comparer<Split>.Create((a, b) => (a.Gain, a.Cut).CompareTo((b.Gain, b.Cut)))
    );

    private readonly Dictionary<(int, int, int), double> margins = [];

    /// <summary>The rows of the splits that remain of the proposed ones, which must be among the cost's cuts.</summary>
    public int[] Survivors(int[] proposed)
    {
        Split[] chain =
        [
            .. proposed
                .Prepend(0)
                .Append(cost.Cuts[^1])
                .Select(row => new Split { Row = row, Cut = Array.BinarySearch(cost.Cuts, row) }),
        ];
        for (int i = 1; i < chain.Length; i++)
        {
            (chain[i - 1].Next, chain[i].Previous) = (chain[i], chain[i - 1]);
        }

        Array.ForEach(chain, Settle);
        Array.ForEach(chain, Enqueue);
        while (untried.Min is { Previous: { } before, Next: { } after } split)
        {
            untried.Remove(split);
            Try(before, split, after);
        }

        List<int> rows = [];
        for (Split? split = chain[0].Next; split?.Next is not null; split = split.Next)
        {
            rows.Add(split.Row);
        }

        return [.. rows];
    }

    // A split moves to a cheaper cut, stays or is removed, so the trials come to an end.
    private void Try(Split before, Split split, Split after)
    {
        int best = Enumerable
            .Range(before.Cut, after.Cut - before.Cut)
            .Where(cut => cost.Cuts[cut] - cost.Cuts[before.Cut] >= minLength)
            .Where(cut => cost.Cuts[after.Cut] - cost.Cuts[cut] >= minLength)
            .MaxBy(cut => cost.Gain(before.Cut, cut, after.Cut));
        if (
            cost.Gain(before.Cut, best, after.Cut) > split.Gain
            && settle(before.Row, cost.Cuts[best], after.Row) is { } row
            && Margin(before, row, after) > 0
        )
        {
            (split.Cut, split.Row) = (best, row);
            Settle(before);
            Settle(after);
        }
        else if (Margin(split) > 0 || !Remove(before, split, after))
        {
            return;
        }

        Array.ForEach([before.Previous, before, before.Next, after, after.Next], Enqueue);
    }

    /// <summary>
    /// Removes a split, unless that fails a firm neighbour with another firm split beyond it. A step left inside a
    /// segment looks like memory, so the loss of one faint step would otherwise bring down a whole run of them.
    /// </summary>
    private bool Remove(Split before, Split split, Split after)
    {
        bool firmBefore = Margin(before) > Firm && Margin(before.Previous) > Firm;
        bool firmAfter = Margin(after) > Firm && Margin(after.Next) > Firm;
        (int, int) rows = (before.Row, after.Row);
        (before.Next, after.Previous) = (after, before);
        Settle(before);
        Settle(after);
        if ((firmBefore && Margin(before) <= 0) || (firmAfter && Margin(after) <= 0))
        {
            (before.Next, after.Previous) = (split, split);
            (before.Row, after.Row) = rows;
            return false;
        }

        return true;
    }

    private double Margin(Split? split) =>
        split is { Previous: { } before, Next: { } after } ? Margin(before, split.Row, after) : 0;

    private double Margin(Split before, int row, Split after) =>
        margins.TryGetValue((before.Row, row, after.Row), out double known)
            ? known
            : margins[(before.Row, row, after.Row)] = test(before.Row, row, after.Row);

    private void Settle(Split split)
    {
        if (split is { Previous: { } before, Next: { } after })
        {
            split.Row = settle(before.Row, cost.Cuts[split.Cut], after.Row) ?? split.Row;
        }
    }

    private void Enqueue(Split? split)
    {
        if (split is { Previous: { } before, Next: { } after })
        {
            untried.Remove(split);
            split.Gain = cost.Gain(before.Cut, split.Cut, after.Cut);
            untried.Add(split);
        }
    }

    /// <summary>A link in the chain of splits, whose two ends are those of the table.</summary>
    private sealed class Split
    {
        public int Row { get; set; }

        /// <summary>The place among the cost's cuts from which the row was settled.</summary>
        public int Cut { get; set; }

        public double Gain { get; set; }

        public Split? Previous { get; set; }

        public Split? Next { get; set; }
    }
}
