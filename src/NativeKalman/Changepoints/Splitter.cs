namespace NativeKalman.Changepoints;

/// <summary>
/// Searches one table of features, and then settles each split's row on the same features without their smoothing.
/// A long table is searched at every so many rows, which bounds the time.
/// </summary>
internal sealed class Splitter
{
    // Operations of a search that prunes nothing: a few seconds.
    private const double Budget = 3e9;

    // How far smoothing can move a step.
    private const int Blur = 10;

    private readonly FeatureTable searched;
    private readonly FeatureTable sharp;
    private readonly int minLength;
    private readonly int stride;
    private readonly Partitions partitions;

    public Splitter(
        FeatureTable searched,
        FeatureTable sharp,
        int minLength,
        IProgress<WorkProgress>? progress,
        CancellationToken cancellationToken
    )
    {
        (this.searched, this.sharp, this.minLength) = (searched, sharp, minLength);
        stride = (int)Math.Ceiling(searched.Rows / Math.Max(200, Math.Sqrt(2 * Budget / searched.Work)));
        partitions = new Partitions(minLength, progress, cancellationToken);
    }

    public IReadOnlyList<CodedWarning> Warnings =>
        stride > minLength
            ?
            [
                new(
                    "coarse-search",
                    null,
                    $"The table is so long that changes were sought every {stride} rows, "
                        + "and a shorter segment can be missed; search a part of it to see those."
                ),
            ]
            : [];

    /// <summary>How far from its best row the search can leave a split.</summary>
    private int Reach => stride - 1 + (searched == sharp ? 0 : Blur);

    public int[] Counted(int count) =>
        Settle(
            ((count + 1L) * minLength <= searched.Rows ? partitions.Counted(Grid(searched), count) : null)
                ?? throw new ArgumentException(
                    $"There is no room for {count} changes in {searched.Rows} rows with values, "
                        + $"{Math.Max(minLength, stride)} or more apart."
                )
        );

    public int[] Penalized(double penalty) => Settle(partitions.Penalized(Grid(searched), penalty));

    /// <summary>Proposes the splits that independent rows would justify, and keeps those that pass the test.</summary>
    public int[] Tested(ChangeTest test)
    {
        // A chi-square of p degrees exceeds p + 2 √(p x) + 2 x with probability below exp(-x).
        double p = searched.ParameterCount,
            x = Math.Log(searched.Rows) + 2;
        int[] proposed = partitions.Penalized(Grid(searched), p + (2 * Math.Sqrt(p * x)) + (2 * x));
        int? Settled(int start, int split, int end) => partitions.BestRow(sharp, start, split, end, Reach);
        return new Pruning(Grid(sharp), minLength, Settled, test.Margin).Survivors(proposed);
    }

    /// <summary>The cheapest further split of each segment that has room, those that gain most first.</summary>
    public IEnumerable<int> RunnersUp(int[] edges) =>
        edges
            .Zip(edges.Skip(1), (start, end) => (Start: start, End: end))
            .Where(segment => segment.End - segment.Start >= 2L * minLength)
            .Select(segment =>
            {
                (int start, int end) = segment;
                int count = ((end - start - (2 * minLength)) / stride) + 1;
                SegmentCost cost = sharp.Over([
                    start,
                    .. Enumerable.Range(0, count).Select(i => start + minLength + (i * stride)),
                    end,
                ]);
                return Enumerable.Range(1, count).Max(cut => (Gain: cost.Gain(0, cut, count + 1), Row: cost.Cuts[cut]));
            })
            .OrderDescending()
            .Select(split => split.Row);

    private SegmentCost Grid(FeatureTable table) =>
        table.Over([.. Enumerable.Range(0, ((table.Rows - 1) / stride) + 1).Select(i => i * stride), table.Rows]);

    private int[] Settle(int[] splits) => partitions.Refined(sharp, splits, Reach);
}
