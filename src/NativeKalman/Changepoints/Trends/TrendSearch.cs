using NativeKalman.Statistics;

namespace NativeKalman.Changepoints;

/// <summary>
/// Finds steps and changes of slope in one series at a time, beside its trend, its season and its autocorrelation.
/// </summary>
/// <param name="minLength">The fewest values between changes.</param>
/// <param name="chances">How many places are tried, in all series together.</param>
/// <param name="cancellationToken">Stops the work.</param>
internal sealed class TrendSearch(int minLength, double chances, CancellationToken cancellationToken)
{
    // Proposals end when this many more splits have brought no better fit, and at the most.
    private const int Patience = 12;
    private const int MostSplits = 40;

    // Two levels, a slope and the place.
    private const double LineParameters = 4;

    // Of EM for the scale of a t distribution, which by then has settled to a few percent.
    private const int TailRounds = 8;

    // Keeps the scale of mostly equal errors from 0, as a share of their variance.
    private const double TailFloor = 1e-4;

    // Well short of a double's 1023.
    private const int LargestExponent = 1000;

    // A hole this many times the usual gap can hide any amount of wander.
    private const double LongGap = 4;

    // In typical differences, which are about one sd of the noise. The peaks of a season must survive the first.
    private const double FirstClip = 9;
    private const double SecondClip = 2.5;

    // The union bound of the table's test, with a step and a kink at each row.
    private readonly double bar = 2 * (Math.Log(2 * chances) + 2);

    /// <summary>The series without wild values, and without its season if that fits better than changes do.</summary>
    public Trace Adjusted(Trace raw, int[] edges, int? period)
    {
        // Values near the largest number are scaled down exactly, so that no difference overflows.
        int excess = Math.Max(0, Math.ILogB(raw.Values.Max(Math.Abs)) - LargestExponent);
        raw = raw with { Values = Array.ConvertAll(raw.Values, value => Math.ScaleB(value, -excess)) };
        double[] moves = [.. raw.Differences().Where(size => size > 0).Order()];
        Trace tamed = raw.Clipped(FirstClip * moves[moves.Length / 2]).Standardized();

        // Where most values equal the last, as rare counts do, the others would all seem wild.
        bool ties = 2 * moves.Length < raw.Count;
        Trace[] Choices(double[] rest) =>
            [
                .. new Season(tamed, rest, cancellationToken)
                    .Adjustments(period)
                    .Select(trace => ties ? trace : trace.Clipped(SecondClip * trace.Differences().Average())),
            ];
        (Trace Trace, (int[] Splits, double Score) Proposal) Best(IEnumerable<Trace> choices) =>
            choices.Select(trace => (Trace: trace, Proposal: Propose(trace, edges))).MinBy(fit => fit.Proposal.Score);

        // Known steps are taken out first, or a run of them would be a season.
        Trace[] first = Choices((tamed with { Values = tamed.Residuals(edges, flat: true) }).Residuals([0, edges[^1]]));
        if (first is [var only])
        {
            return only.Standardized();
        }

        (Trace best, (int[] splits, _)) = Best(first);
        if (best.SeasonParameters > 0 && splits.Length > 0)
        {
            // Over few cycles a season takes up part of a step, so it is fitted again beside the proposed lines.
            double[] errors = best.Residuals([.. edges.Concat(splits).Order()]);
            best = Best(
                Choices([.. errors.Select((error, k) => error + tamed.Values[k] - best.Values[k])]).Skip(1).Append(best)
            ).Trace;
        }

        return best.Standardized();
    }

    /// <summary>The changes between two rows that pass the test, in order.</summary>
    public List<Changepoint> Between(Trace trace, int start, int end)
    {
        if (trace.IndexOf(end) - trace.IndexOf(start) < 2L * minLength)
        {
            return [];
        }

        List<int> rows = [start, .. Propose(trace, [start, end]).Splits, end];
        Dictionary<(int, int), Changepoint?> known = [];
        Changepoint? Judged(int i) =>
            known.TryGetValue((rows[i - 1], rows[i + 1]), out Changepoint? change)
                ? change
                : known[(rows[i - 1], rows[i + 1])] = Best(trace, rows[i - 1], rows[i + 1]);

        while (rows.Count > 2)
        {
            for (int i = 1; i < rows.Count - 1; i++)
            {
                rows[i] = Judged(i)?.Row ?? rows[i];
            }

            int weakest = Enumerable.Range(1, rows.Count - 2).MinBy(i => Judged(i)?.Score ?? -1);
            if (Judged(weakest) is { MayBeWander: false })
            {
                break;
            }

            rows.RemoveAt(weakest);
        }

        return
        [
            .. Enumerable
                .Range(1, rows.Count - 2)
                .Select(i => At(trace, rows[i - 1], rows[i], rows[i + 1]))
                .OfType<Changepoint>(),
        ];
    }

    /// <summary>The best change between two rows, whether or not it passes; null if there is no room for one.</summary>
    public Changepoint? Best(Trace trace, int start, int end)
    {
        (int first, int last) = (trace.IndexOf(start), trace.IndexOf(end));
        return last - first < 2L * minLength ? null : Fit(trace, first, last, first + minLength, last - minLength);
    }

    /// <summary>The change at a row between two others; null if a side has too few values for a line.</summary>
    public Changepoint? At(Trace trace, int start, int row, int end)
    {
        (int first, int split, int last) = (trace.IndexOf(start), trace.IndexOf(row), trace.IndexOf(end));
        return Math.Min(split - first, last - split) < 2 ? null : Fit(trace, first, last, split, split);
    }

    private Changepoint Fit(Trace trace, int first, int last, int earliest, int latest)
    {
        cancellationToken.ThrowIfCancellationRequested();
        BrokenLine fits = trace.Broken(first, last);
        (BreakShape shape, int split) = fits.Best(earliest - first, latest - first);
        (int low, int high) = fits.Interval(shape, split);
        double score = FollowsLongGap(trace, first + split) ? 0 : Score(trace, fits, shape, split);
        return new(trace.Rows[first + split], fits.Gain(shape, split), trace.Series)
        {
            Kind = shape switch
            {
                BreakShape.Kink => ChangeKind.Slope,
                BreakShape.Free => ChangeKind.LevelAndSlope,
                _ => ChangeKind.Level,
            },
            EarliestRow = trace.Rows[first + low - 1] + 1,
            LatestRow = trace.Rows[first + high],
            Score = score,
            MayBeWander = !(score > 1),
        };
    }

    private double Score(Trace trace, BrokenLine fits, BreakShape shape, int split)
    {
        (double[] whole, double[] parts) = (fits.Residuals(shape), fits.Residuals(shape, split));
        double gain = 0;
        foreach (int block in BlockMeans.Sizes(fits.Count))
        {
            (double[] means, int before) = BlockMeans.Around(whole, split, block);
            gain = Math.Max(gain, LevelShift.Gain(means, BlockMeans.Around(parts, split, block).Means, before, gain));
        }

        // A flat step must also beat a line, which BIC charges for its slope. Chance cuts a gentle slope into steps.
        double parameter = Math.Log(fits.Count);
        if (shape == BreakShape.FlatStep)
        {
            gain = Math.Clamp(fits.GainOverLine(shape, split) + parameter, 0, gain);
        }

        // Bartlett's correction: the lines, the place and the season have used up some of the noise.
        double free = Math.Max(0, 1 - (LineParameters / fits.Count) - ((double)trace.SeasonParameters / trace.Count));

        // The bar is for one new parameter. BIC charges for a second, and for a slope that only the change calls for.
        double charge =
            (shape == BreakShape.Free ? parameter : 0)
            + (shape == BreakShape.FlatStep ? 0 : Math.Max(0, parameter - fits.SlopeGain));
        return gain * free / (bar + charge);
    }

    private bool FollowsLongGap(Trace trace, int split)
    {
        double usual = (trace.Times[^1] - trace.Times[0]) / (trace.Count - 1);
        return Enumerable
            .Range(split - minLength, 2 * minLength)
            .Any(k => k > 0 && k < trace.Count && trace.Times[k] - trace.Times[k - 1] > LongGap * usual);
    }

    /// <summary>
    /// The splits with the least BIC when what their lines leave is an autoregression. Judged one at a time, the steps
    /// of a staircase would each pass for the wander that the others seem to be.
    /// </summary>
    private (int[] Splits, double Score) Propose(Trace trace, int[] edges)
    {
        var partitions = new LinePartitions([trace], edges, minLength);
        Line[] cells = partitions.Cells(trace);
        (int[] Splits, double Score) best = ([], double.PositiveInfinity);
        foreach ((int[] splits, _) in partitions.ByCount())
        {
            cancellationToken.ThrowIfCancellationRequested();
            double[] residuals = Residuals(cells, partitions.Cuts, [.. splits, .. edges]);
            if (residuals.Length < 2 || splits.Length > Math.Min(MostSplits, best.Splits.Length + Patience))
            {
                break;
            }

            var model = new StepwiseAutoregression(residuals);
            double score =
                model.Bic
                - Math.Max(0, HeavyTailGain(model.Errors) - Math.Log(residuals.Length))
                + (((3 * splits.Length) + trace.SeasonParameters) * Math.Log(residuals.Length));
            best = score < best.Score ? (splits, score) : best;
        }

        return best;
    }

    /// <summary>
    /// Twice the log-likelihood ratio of Student's t with 3 degrees of freedom to the Gaussian, each at its best scale.
    /// It lets a series whose habit is to jump have its jumps as shocks, not as changes.
    /// </summary>
    private static double HeavyTailGain(double[] errors)
    {
        double variance = StepwiseAutoregression.Variance(errors),
            scale = variance;
        for (int round = 0; round < TailRounds; round++)
        {
            scale = errors.Average(error => 4 * error * error / (3 + (error * error / scale))) + (TailFloor * variance);
        }

        // The density is 2 / (π √(3 s)) (1 + e² / 3 s)^-2.
        return (errors.Length * (1 + Math.Log(8 * variance / (3 * Math.PI * scale))))
            - (4 * errors.Sum(error => Math.Log(1 + (error * error / (3 * scale)))));
    }

    /// <summary>How far the mean of each cell that has values is from the line of its segment.</summary>
    private static double[] Residuals(Line[] cells, IReadOnlyList<int> cuts, HashSet<int> ends)
    {
        List<double> residuals = new(cells.Length);
        Line line = default;
        for (int cell = 0, first = 0; cell < cells.Length; cell++)
        {
            line = line.With(cells[cell]);
            if (ends.Contains(cuts[cell + 1]))
            {
                for (; first <= cell; first++)
                {
                    if (cells[first].Count > 0)
                    {
                        residuals.Add(cells[first].MeanY - line.At(cells[first].MeanT));
                    }
                }

                line = default;
            }
        }

        return [.. residuals];
    }
}
