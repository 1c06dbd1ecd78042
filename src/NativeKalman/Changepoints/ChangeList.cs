namespace NativeKalman.Changepoints;

/// <summary>
/// Gathers the changes of the table as a whole, then those in each series' trend, then the turns of wandering series.
/// Each search looks between the changes before it. Rows are those of the ranked data until they are handed out.
/// </summary>
internal sealed class ChangeList
{
    private const int MostRejected = 5;

    // This much of the bar is what is left without its margin of safety, on a few hundred rows.
    private const double NearPass = 0.75;

    // Two lines of three values, the fewest that leave a residual.
    private const int FewestValues = 6;

    private readonly RankedData ranked;
    private readonly FeatureTable features;
    private readonly ChangeTest test;
    private readonly TrendSearch trends;
    private readonly int minLength;
    private readonly Dictionary<int, Lazy<Trace?>> traces;
    private readonly SortedList<int, Changepoint> changes = [];
    private readonly Dictionary<(int Start, int End), Changepoint[]> candidates = [];

    /// <summary>Starts from the splits that the search of some features gave.</summary>
    public ChangeList(
        TimeSeries data,
        RankedData ranked,
        FeatureTable features,
        ChangeTest test,
        int[] splits,
        int minLength,
        CancellationToken cancellationToken
    )
    {
        (this.ranked, this.features, this.test, this.minLength) = (ranked, features, test, minLength);
        trends = new TrendSearch(
            Math.Max(FewestValues / 2, minLength),
            (double)ranked.Rows.Length * ranked.Series.Length,
            cancellationToken
        );
        int[] edges = [0, .. splits, ranked.Rows.Length];
        double[] steps = Steps(data.Timeline);
        traces = ranked.Series.ToDictionary(
            series => series,
            series => new Lazy<Trace?>(() =>
            {
                int[] rows =
                [
                    .. Enumerable.Range(0, ranked.Rows.Length).Where(k => !double.IsNaN(data[ranked.Rows[k], series])),
                ];
                double[] times = Array.ConvertAll(rows, k => steps[ranked.Rows[k]]);
                var raw = new Trace(series, rows, times, Array.ConvertAll(rows, k => data[ranked.Rows[k], series]));
                return rows.Length < FewestValues ? null : trends.Adjusted(raw, edges, data.Timeline.Frequency?.Period);
            })
        );
        for (int i = 0; i < splits.Length; i++)
        {
            cancellationToken.ThrowIfCancellationRequested();
            changes.Add(splits[i], OfTable(edges[i], splits[i], edges[i + 2]));
        }
    }

    /// <summary>The changes in order, at the rows of the data.</summary>
    public IReadOnlyList<Changepoint> Changes => [.. changes.Values.Select(AtDataRows)];

    private int[] Edges => [0, .. changes.Keys, ranked.Rows.Length];

    private IEnumerable<(int Start, int End)> Segments => Edges.Zip(Edges.Skip(1));

    private IEnumerable<Trace> Traces => ranked.Series.Select(series => traces[series].Value).OfType<Trace>();

    /// <summary>The default for the fewest rows between changes of trend: a twelfth of a short table.</summary>
    public static int ShortestTrend(int rows) => Math.Max(FewestValues / 2, rows / 12);

    /// <summary>Adds the steps and the changes of slope that pass the test in any one series.</summary>
    public void AddTrendChanges(IProgress<WorkProgress>? progress)
    {
        foreach (Changepoint change in changes.Values.Where(change => change.Kind < ChangeKind.Spread).ToList())
        {
            Correct(change);
        }

        (int Start, int End)[] segments = [.. Segments];
        List<Changepoint> found = [];
        foreach ((int done, Trace trace) in Traces.Index())
        {
            progress?.Report(new WorkProgress("Searching trends", (double)done / traces.Count));
            found.AddRange(segments.SelectMany(segment => trends.Between(trace, segment.Start, segment.End)));
        }

        Add(found);
    }

    /// <summary>
    /// Adds the large turns of the series that wander, and what nearly passes the test between those. All are marked,
    /// since a stretch that was chosen for being straight flatters the test.
    /// </summary>
    public void AddTurns()
    {
        int[] known = Edges;
        Trace[] wandering = [.. Traces.Where(trace => WanderSearch.Wanders(trace, known))];
        if (wandering.Length == 0)
        {
            return;
        }

        int[] edges = [.. known.Union(WanderSearch.Splits(wandering, traces.Count, known, minLength)).Order()];
        int[] turns = [.. Enumerable.Range(0, edges.Length).Where(i => Array.BinarySearch(known, edges[i]) < 0)];
        Dictionary<int, Trace> leaders = [];
        foreach (int i in turns)
        {
            leaders[i] = wandering.MaxBy(trace => trace.Explained(edges[i - 1], edges[i], edges[i + 1]))!;
            if (wandering.Length == 1)
            {
                edges[i] = trends.Best(leaders[i], edges[i - 1], edges[i + 1])?.Row ?? edges[i];
            }
        }

        foreach (int i in turns)
        {
            if (trends.At(leaders[i], edges[i - 1], edges[i], edges[i + 1]) is { } turn)
            {
                changes.TryAdd(turn.Row, turn with { MayBeWander = true });
            }
        }

        if (2 * wandering.Length > traces.Count)
        {
            Add(
                Segments
                    .SelectMany(segment =>
                        Candidates(segment)
                            .Take(1)
                            .Where(change => change.Score > NearPass)
                            .Where(change =>
                                traces[change.Series].Value!.Explained(segment.Start, change.Row, segment.End)
                                > WanderSearch.Unseen
                            )
                    )
                    .Select(change => change with { MayBeWander = true })
            );
        }
    }

    /// <summary>
    /// The best further change of the table and of each series in each segment, for the highest scores.
    /// </summary>
    public IReadOnlyList<Changepoint> Rejected(Splitter search)
    {
        int[] edges = Edges;
        IEnumerable<Changepoint> ofTable = search
            .RunnersUp(edges)
            .Take(MostRejected)
            .Select(row => (Row: row, Next: ~Array.BinarySearch(edges, row)))
            .Select(split => OfTable(edges[split.Next - 1], split.Row, edges[split.Next]));
        return
        [
            .. Distinct(ofTable.Concat(Segments.SelectMany(Candidates)).Where(change => change.Score > 0))
                .Take(MostRejected)
                .Select(change => AtDataRows(change) with { MayBeWander = true }),
        ];
    }

    private static int Width(Changepoint change) => change.LatestRow - change.EarliestRow;

    /// <summary>
    /// The time of each row in steps, which counts absent steps and does not mind the lengths of months.
    /// </summary>
    private static double[] Steps(Timeline timeline)
    {
        if (timeline.Frequency is not null)
        {
            return Array.ConvertAll(timeline.StepNumbers(), step => (double)step);
        }

        (double first, double gap) = (timeline.Times.Span[0], timeline.MedianGap);
        return Array.ConvertAll(timeline.Times.ToArray(), time => (time - first) / gap);
    }

    /// <summary>The best change of each series in a segment, by falling score.</summary>
    private Changepoint[] Candidates((int Start, int End) segment) =>
        candidates.TryGetValue(segment, out Changepoint[]? known)
            ? known
            : candidates[segment] = [
                .. Traces
                    .Select(trace => trends.Best(trace, segment.Start, segment.End))
                    .OfType<Changepoint>()
                    .OrderByDescending(change => change.Score),
            ];

    private void Add(IEnumerable<Changepoint> found) =>
        Distinct(found).ToList().ForEach(change => changes.Add(change.Row, change));

    /// <summary>Moves a step of the table that a trend or a season drew away from its place.</summary>
    private void Correct(Changepoint change)
    {
        (int[] edges, int i) = (Edges, changes.IndexOfKey(change.Row));
        if (
            traces[change.Series].Value is { } trace
            && trends.Best(trace, edges[i], edges[i + 2]) is { } best
            && best.Score > Math.Max(1, change.Score)
            && (change.Row < best.EarliestRow || change.Row > best.LatestRow)
        )
        {
            changes.RemoveAt(i);
            changes.Add(best.Row, best);
        }
    }

    /// <summary>The changes by falling score, without those that are a clearer one again.</summary>
    private IEnumerable<Changepoint> Distinct(IEnumerable<Changepoint> found)
    {
        List<Changepoint> kept = [];
        foreach (Changepoint change in found.OrderByDescending(change => change.Score))
        {
            bool Repeats(Changepoint other) =>
                Math.Abs(other.Row - change.Row) < minLength
                || (other.Series != change.Series && other.Row >= change.EarliestRow && other.Row <= change.LatestRow);
            if (!kept.Exists(Repeats))
            {
                kept.Add(change);
                yield return change;
            }
        }
    }

    /// <summary>
    /// A split of the features. A change of level may be better told by the lines of the series that shows it most.
    /// </summary>
    private Changepoint OfTable(int start, int row, int end)
    {
        var split = new Changepoint(
            row,
            features.Over(start, row, end).Gain(0, 1, 2),
            ranked.MostChanged(start, row, end)
        );
        Changepoint change = test.Describe(split, start, end);
        return
            (change.Kind == ChangeKind.Level || change.MayBeWander)
            && traces[change.Series].Value is { } trace
            && trends.At(trace, start, row, end) is { } own
            && (own.Score > change.Score || (!own.MayBeWander && Width(own) < Width(change)))
            ? own with
            {
                Row = row,
                Gain = change.Gain,
                Score = Math.Max(own.Score, change.Score),
            }
            : change;
    }

    private Changepoint AtDataRows(Changepoint change) =>
        change with
        {
            Row = ranked.Rows[change.Row],
            EarliestRow = ranked.Rows[change.EarliestRow - 1] + 1,
            LatestRow = ranked.Rows[change.LatestRow],
        };
}
