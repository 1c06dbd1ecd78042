using NativeKalman.Optimization;

namespace NativeKalman.StateSpace;

/// <summary>Searches from the start, and from other points as far as the result is in <see cref="Doubt"/>.</summary>
internal sealed class FitSearch(FitCoordinates coordinates, FitLikelihood likelihood, IProgress<WorkProgress>? progress)
{
    /// <summary>
    /// Another search must gain this much, so that of equivalent maxima the one nearest the user's start is kept.
    /// </summary>
    private const double Better = 1e-3;

    /// <summary>The other searches only rank their maxima, and stop at this tolerance. The best then goes on.</summary>
    private const double RankingTolerance = 1e-4;

    /// <summary>They also stop after this many iterations for each coordinate.</summary>
    private const int RankingIterations = 30;

    /// <summary>Two searches that end within this of each other have found the same maximum.</summary>
    private const double SameMaximum = 0.05;

    private readonly List<double> heights = [];

    /// <summary>The number of searches that ran.</summary>
    public int Count => heights.Count;

    /// <summary>
    /// Whether many searches ran and only one reached the best maximum, so that a better may be unseen.
    /// </summary>
    public bool FoundBestOnce =>
        Count > Doubt.Many && heights.Count(height => height > heights.Max() - SameMaximum) == 1;

    /// <summary>The settings of a search in which each residual has the given rounding error.</summary>
    public SearchOptions Options(double rounding) =>
        new()
        {
            MaxIterations = likelihood.Options.MaxIterations ?? SearchOptions.DefaultIterations,
            Scale = coordinates.Scale,
            ValueRounding = likelihood.ValueRounding(rounding),
            GradientRounding = Math.Min(rounding, FitLikelihood.WorstRounding),
            Progress = progress,
            CancellationToken = likelihood.CancellationToken,
        };

    public FitBoundary Run()
    {
        FitBoundary first = Climb(
            coordinates.Start,
            0,
            likelihood.Rounding(coordinates.Model(coordinates.Start)).Max()
        );
        heights.Add(first.Search.Value);
        if (SearchElsewhere(first) is not SearchResult other)
        {
            return first;
        }

        // A search that converges is preferred to one that stalled at the same height.
        bool converged = first.Search.StopReason == StopReason.Converged;
        if (other.Value < first.Search.Value + (converged ? Better : -SameMaximum))
        {
            return first;
        }

        FitBoundary second = Climb(other.Point, other.Iterations, first.Rounding);
        bool settles = !converged && second.Search.StopReason == StopReason.Converged;
        return second.Search.Value > first.Search.Value + (settles ? -Better : Better) ? second : first;
    }

    private FitBoundary Climb(double[] start, int iterations, double rounding)
    {
        SearchOptions options = Options(rounding);
        SearchResult found = QuasiNewton.Maximize(
            coordinates.Evaluate,
            start,
            options with
            {
                MaxIterations = options.MaxIterations - iterations,
            }
        );
        var end = new FitBoundary(coordinates, likelihood, found with { Iterations = iterations + found.Iterations });

        // As the residuals shrink, rounding becomes a larger share of them, which the search has to be told.
        return found.StopReason == StopReason.Stalled && end.IsSettled && end.Rounding > 10 * rounding
            ? Climb(found.Point, end.Search.Iterations, end.Rounding)
            : end;
    }

    /// <summary>The best of the further searches; null if there are none.</summary>
    private SearchResult? SearchElsewhere(FitBoundary first)
    {
        int? asked = likelihood.Options.Restarts - 1;
        if (asked == 0 || (asked is null && !first.IsSettled))
        {
            return null;
        }

        var starts = new OtherStarts(coordinates, likelihood);
        double[]? swapped = starts.WithZeroVarianceLeading(first);
        int extra = swapped is null ? 0 : 1,
            count = asked ?? (extra + new Doubt(coordinates, likelihood, first).Searches());
        if (count == 0)
        {
            return null;
        }

        SearchOptions options = Options(first.Rounding);
        options = options with
        {
            Stage = "trying other starts",
            Confirm = false,
            Tolerance = RankingTolerance,
            MaxIterations = Math.Min(options.MaxIterations, RankingIterations * coordinates.Start.Length),
        };
        int? threads = likelihood.Engine.Threads == 1 ? likelihood.Options.Engine.ThreadsFor(likelihood.Start) : 1;
        try
        {
            SearchResult[] results = Restarts.Maximize(count, count == 1 ? 1 : threads, options, i =>
                (coordinates.Evaluate, i < extra ? swapped! : starts.Draw(i - extra))
            );
            heights.AddRange(results.Select(result => result.Value));
            return results[0];
        }
        catch (NumericalException)
        {
            // No other start has a gradient, which takes nothing from the first search.
            return null;
        }
    }
}
