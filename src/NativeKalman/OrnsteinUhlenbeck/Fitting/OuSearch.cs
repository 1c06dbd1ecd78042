using NativeKalman.Optimization;

namespace NativeKalman.OrnsteinUhlenbeck;

/// <summary>
/// Looks for the highest maximum with a given number of factors. Every start climbs until it seems to be at a maximum,
/// and the highest goes on until the measured curvature confirms it.
/// </summary>
internal sealed class OuSearch(
    StandardData data,
    FactorOuFitOptions options,
    IProgress<WorkProgress>? progress,
    CancellationToken cancellationToken
)
{
    /// <summary>Enough for the slowest known fit, of 11 factors, several times over.</summary>
    private const int DefaultIterations = 5000;

    /// <summary>Starts are only ranked, so they stop sooner than the best one does.</summary>
    private const double RankingTolerance = 1e-4;

    /// <summary>The operations that all default starts may take together: a few seconds.</summary>
    private const double RestartBudget = 4e9;

    /// <summary>
    /// Discretising a gap and chaining its derivatives takes about this times (m + 2)³ of those operations.
    /// </summary>
    private const double GapWork = 20;

    /// <summary>The default starts of a small problem.</summary>
    private const int MostRestarts = 24;

    /// <summary>The iterations before the coordinates are first rescaled.</summary>
    private const int FirstRound = 20;

    private readonly Backend backend = options.Backend ?? Backend.Auto;
    private readonly OuStarts starts = new(data, options.Backend ?? Backend.Auto, cancellationToken);

    /// <param name="factors">How many.</param>
    /// <param name="smaller">A maximum with fewer factors, which gives one more start.</param>
    public OuOptimum Run(int factors, OuOptimum? smaller)
    {
        OuLayout layout = data.Layout(factors);
        int restarts = options.Restarts ?? DefaultRestarts(layout),
            count = smaller is null ? restarts : restarts + 1;
        string counted = factors == 1 ? "1 factor" : $"{factors} factors";
        var search = new SearchOptions
        {
            MaxIterations = options.MaxIterations ?? DefaultIterations,
            Stage = $"fitting {counted}",
            Progress = progress,
            CancellationToken = cancellationToken,
        };
        SearchResult[] results = Restarts.Rank(
            count,
            backend.WorkerThreads(factors, options.Threads),
            count == 1 ? search : search with { Confirm = false, Tolerance = RankingTolerance },
            (index, own) =>
                Climb(
                    layout,
                    index < restarts
                        ? starts.Create(layout, index, options.Seed)
                        : starts.Grow(layout, smaller!, index, options.Seed),
                    0,
                    own
                )
        );
        if (count > 1)
        {
            results[0] = Climb(
                layout,
                results[0].Point,
                results[0].Iterations,
                search with
                {
                    Stage = $"confirming {counted}",
                }
            );
        }

        return new OuOptimum(NewObjective(layout), layout, results[0], backend)
        {
            Rivals = Array.ConvertAll(results, result => result.Value),
        };
    }

    private OuObjective NewObjective(OuLayout layout) => new(data, layout, backend, cancellationToken);

    /// <summary>Searches in rounds of growing length, each in coordinates that suit the point reached.</summary>
    private SearchResult Climb(OuLayout layout, double[] point, int iterations, SearchOptions search)
    {
        OuObjective objective = NewObjective(layout);
        for (int evaluations = 0; ; )
        {
            layout.SetFactors(point, layout.Theta(point), layout.Loadings(point), backend, 0, double.MaxValue);
            var coordinates = new OuRescaling(objective, layout, point, data.Series.RowCount);

            // A new round forgets the curvature, which costs little only if that was kept in limited memory.
            int round =
                iterations == 0 ? FirstRound
                : coordinates.Length > search.DenseLimit ? Math.Max(2 * FirstRound, iterations / 4)
                : int.MaxValue;
            SearchResult found = QuasiNewton.Maximize(
                coordinates.Evaluate,
                new double[coordinates.Length],
                search with
                {
                    MaxIterations = Math.Min(round, search.MaxIterations - iterations),
                    Scale = [.. Enumerable.Repeat(10.0, coordinates.Length)],
                    Progress = search.Progress is null ? null : new Round(search.Progress, iterations, round),
                }
            );
            point = coordinates.Point(found.Point);
            (iterations, evaluations) = (iterations + found.Iterations, evaluations + found.Evaluations);
            if (found.StopReason != StopReason.IterationLimit || iterations >= search.MaxIterations)
            {
                return new SearchResult(point, found.Value, found.StopReason, iterations, evaluations);
            }
        }
    }

    private int DefaultRestarts(OuLayout layout)
    {
        (int m, int p) = layout;
        double rows = (double)data.Series.RowCount * (m + p) * (m + layout.Offsets + 8),
            gaps = GapWork * data.Rows.Gaps.Length * Math.Pow(m + 2, 3);
        double work = (rows + gaps) * Math.Min(50 + layout.Length, 300);
        return (int)Math.Clamp(RestartBudget / work, 2, MostRestarts);
    }

    /// <summary>Reports a round as a part of its search, which is taken to be half done after 100 iterations.</summary>
    private sealed class Round(IProgress<WorkProgress> whole, double before, double length) : IProgress<WorkProgress>
    {
        public void Report(WorkProgress value) =>
            whole.Report(
                value with
                {
                    Fraction = double.Lerp(
                        before / (before + 100),
                        (before + length) / (before + length + 100),
                        value.Fraction
                    ),
                }
            );
    }
}
