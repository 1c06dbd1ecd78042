namespace NativeKalman.Changepoints;

/// <summary>
/// Decides whether the data differ on two sides of a row by more than their autocorrelation explains.
/// </summary>
internal sealed class ChangeTest(RankedData data, Backend backend)
{
    // More rows on the long side than this many times the short side's say little about the step.
    private const int Imbalance = 15;

    private readonly Signals signals = new(data, backend);

    /// <summary>How far the clearest step in any signal exceeds what chance gives; positive for a change.</summary>
    public double Margin(int start, int split, int end)
    {
        (start, end, int[] blocks, double bar) = Window(start, split, end);
        double best = 0;
        foreach ((_, double[] signal) in signals.Over(start, split, end))
        {
            best = Math.Max(best, Gain(signal, split - start, blocks, Math.Max(best, bar)));
        }

        return best - bar;
    }

    /// <summary>A change with its kind, its interval and its score, all from the signals.</summary>
    public Changepoint Describe(Changepoint change, int start, int end)
    {
        (start, end, int[] blocks, double bar) = Window(start, change.Row, end);
        int split = change.Row - start;
        SortedDictionary<ChangeKind, (double Gain, double[] Signal)> clearest = [];
        foreach ((ChangeKind kind, double[] signal) in signals.Over(start, change.Row, end))
        {
            double needed = clearest.GetValueOrDefault(kind).Gain,
                gain = Math.Max(0, Gain(signal, split, blocks, needed));
            if (gain > needed || !clearest.ContainsKey(kind))
            {
                clearest[kind] = (gain, signal);
            }
        }

        // A step shows in the spread too, and a change of spread in the products, but not the other way round.
        double most = clearest.Values.Max(step => step.Gain);
        (ChangeKind chosen, (_, double[] values)) = clearest.First(step =>
            step.Value.Gain >= Math.Min(bar, step.Key == ChangeKind.Level ? most : most / 2)
        );
        int[] rows = [.. Enumerable.Range(0, values.Length).Where(k => !double.IsNaN(values[k]))];
        int before = rows.Count(row => row < split);
        (int earliest, int latest) = (1, values.Length - 1);
        if (before > 0 && before < rows.Length)
        {
            var fits = new BrokenLine([.. rows.Select(row => (double)row)], [.. rows.Select(row => values[row])]);
            (int first, int last) = fits.Interval(BreakShape.FlatStep, before);
            (earliest, latest) = (rows[first - 1] + 1, rows[last]);
        }

        return change with
        {
            Kind = chosen,
            EarliestRow = start + earliest,
            LatestRow = start + latest,
            Score = most / bar,
            MayBeWander = most <= bar,
        };
    }

    private static double Gain(double[] signal, int split, int[] blocks, double needed) =>
        blocks.Max(block =>
        {
            (double[] means, int before) = BlockMeans.Around(signal, split, block);
            return LevelShift.Gain(means, before, needed);
        });

    private (int Start, int End, int[] Blocks, double Bar) Window(int start, int split, int end)
    {
        long reach = Math.Max(BlockMeans.Fine, (long)Imbalance * Math.Min(split - start, end - split));
        (start, end) = ((int)Math.Max(start, split - reach), (int)Math.Min(end, split + reach));
        int[] blocks = BlockMeans.Sizes(end - start);

        // A chi-square of one degree exceeds 2 x with probability below exp(-x). Every signal at every row has a
        // chance, and a bound on their union holds however they are correlated.
        return (start, end, blocks, 2 * (Math.Log((double)signals.Count * blocks.Length * data.Rows.Length) + 2));
    }
}
