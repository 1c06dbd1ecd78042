namespace NativeKalman.Changepoints;

/// <summary>
/// For one count of splits after another, the splits that leave the least squares about a line in each segment, by
/// dynamic programming over a few hundred cuts.
/// </summary>
internal sealed class LinePartitions
{
    // The time grows as the square of this. Each split is afterwards moved to its exact row.
    private const int MostCuts = 200;

    private readonly int[] cuts;

    // For each end, from each start since the last edge; infinite if the segment is too short.
    private readonly double[][] costs;

    /// <param name="traces">The series whose squares are summed, each over its number of values.</param>
    /// <param name="edges">The first row, those at which there must be a split, and the end.</param>
    /// <param name="minLength">The fewest rows in a new segment.</param>
    public LinePartitions(IEnumerable<Trace> traces, int[] edges, int minLength)
    {
        int stride = ((edges[^1] - edges[0] - 1) / MostCuts) + 1;
        cuts =
        [
            .. Enumerable
                .Range(0, (edges[^1] - edges[0]) / stride)
                .Select(i => edges[0] + (i * stride))
                .Union(edges)
                .Order(),
        ];
        bool[] isEdge = Array.ConvertAll(cuts, cut => Array.BinarySearch(edges, cut) >= 0);
        costs = new double[cuts.Length][];
        for (int end = 1, edge = 0; end < cuts.Length; edge = isEdge[end] ? end : edge, end++)
        {
            costs[end] = new double[end - edge];
            for (int start = edge; start < end; start++)
            {
                bool fits = cuts[end] - cuts[start] >= minLength || (isEdge[start] && isEdge[end]);
                costs[end][^(end - start)] = fits ? 0 : double.PositiveInfinity;
            }
        }

        foreach (Trace trace in traces)
        {
            Line[] cells = Cells(trace);
            for (int end = 1; end < cuts.Length; end++)
            {
                Line line = default;
                for (int length = 1; length <= costs[end].Length; length++)
                {
                    line = line.With(cells[end - length]);
                    costs[end][^length] += line.Squares / trace.Count;
                }
            }
        }
    }

    /// <summary>The rows between which <see cref="Cells"/> lie.</summary>
    public IReadOnlyList<int> Cuts => cuts;

    /// <summary>The values of a series from each cut to the next.</summary>
    public Line[] Cells(Trace trace) =>
        [.. cuts.Zip(cuts.Skip(1), (start, end) => trace.LineOver(trace.IndexOf(start), trace.IndexOf(end)))];

    /// <summary>The new splits and their cost, for none, one, two... as long as there is room.</summary>
    public IEnumerable<(int[] Splits, double Cost)> ByCount()
    {
        // At each cut: the least cost of reaching it with so many new splits, and those splits.
        double[]? fewer = null;
        int[][] fewerSplits = [];
        while (true)
        {
            double[] best = new double[cuts.Length];
            int[][] splits = new int[cuts.Length][];
            (best[0], splits[0]) = (fewer is null ? 0 : double.PositiveInfinity, []);
            for (int end = 1; end < cuts.Length; end++)
            {
                int edge = end - costs[end].Length;
                (int from, double least) = (edge, best[edge] + costs[end][0]);
                for (int start = edge + 1; start < end && fewer is not null; start++)
                {
                    if (fewer[start] + costs[end][start - edge] is var total && total < least)
                    {
                        (from, least) = (start, total);
                    }
                }

                (best[end], splits[end]) = (least, from == edge ? splits[edge] : [.. fewerSplits[from], cuts[from]]);
            }

            if (double.IsPositiveInfinity(best[^1]))
            {
                yield break;
            }

            yield return (splits[^1], best[^1]);
            (fewer, fewerSplits) = (best, splits);
        }
    }
}
