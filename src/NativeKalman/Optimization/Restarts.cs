namespace NativeKalman.Optimization;

/// <summary>Runs searches from several starts in parallel.</summary>
internal static class Restarts
{
    /// <summary>
    /// The results, best first and in the order of the starts among equals. A start at which the objective has no value
    /// is left out, and if all are, the first one's error is thrown.
    /// </summary>
    /// <param name="count">The number of starts.</param>
    /// <param name="threads">The most threads to use; all cores if null.</param>
    /// <param name="options">The settings of every search. Its progress hears of all searches together.</param>
    /// <param name="start">Gives start number i, and an objective that no other start shares.</param>
    public static SearchResult[] Maximize(
        int count,
        int? threads,
        SearchOptions options,
        Func<int, (Objective Objective, double[] Point)> start
    ) => Rank(count, threads, options, (index, own) =>
        {
            (Objective objective, double[] point) = start(index);
            return QuasiNewton.Maximize(objective, point, own);
        });

    /// <summary>The same for any search, which is given its number and its settings.</summary>
    public static SearchResult[] Rank(
        int count,
        int? threads,
        SearchOptions options,
        Func<int, SearchOptions, SearchResult> search
    )
    {
        var failures = new NumericalException?[count];
        double[] fractions = new double[count];
        SearchResult? Search(int index)
        {
            try
            {
                Share? share = options.Progress is null ? null : new Share(options.Progress, fractions, index);
                return search(index, options with { Progress = share });
            }
            catch (NumericalException failure)
            {
                failures[index] = failure;
                return null;
            }
        }

        SearchResult?[] results = Workers.Map(count, threads, Search, options.CancellationToken);
        SearchResult[] ranked = [.. results.OfType<SearchResult>().OrderByDescending(result => result.Value)];
        return ranked.Length > 0 ? ranked : throw failures[0]!;
    }

    private sealed class Share(IProgress<WorkProgress> whole, double[] fractions, int index) : IProgress<WorkProgress>
    {
        public void Report(WorkProgress value)
        {
            lock (fractions)
            {
                fractions[index] = value.Fraction;
                whole.Report(value with { Fraction = fractions.Average() });
            }
        }
    }
}
