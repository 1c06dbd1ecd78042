using NativeKalman.Statistics;

namespace NativeKalman.Changepoints;

/// <summary>
/// Finds the turns of series that wander. No test can tell those from chance, so they are chosen for their size: they
/// are the few places at which straight lines must break to follow the series.
/// </summary>
internal static class WanderSearch
{
    /// <summary>
    /// A share of the variance that is hardly seen on a plot: that of a tenth of the standard deviation.
    /// </summary>
    public const double Unseen = 0.01;

    // A wandering series shows about this many independent things, however often it is sampled.
    private const int Blocks = 32;

    // In that many block means, n (1 - φ) is about 3 for a random walk, and 2/3 (c + 4) over c correlation times.
    private const double MostReversion = 6;

    // The same about the lines between known changes, which takes up more of a walk.
    private const double MostResidualReversion = 16;

    private const int MostSplits = 10;

    /// <summary>Whether a series fails to return to its mean, and to its lines between some rows.</summary>
    public static bool Wanders(Trace trace, int[] edges) =>
        Reversion(trace.Values) < Math.Min(MostReversion, trace.Count / 4.0)
        && Reversion(trace.Residuals(edges)) < MostResidualReversion;

    /// <summary>The rows, beside the edges, at which the lines of the wandering series break.</summary>
    /// <param name="wandering">Those series, at variance 1.</param>
    /// <param name="seriesCount">The number of all series. The others count as unexplained.</param>
    /// <param name="edges">The first row, those of the known changes, and the end.</param>
    /// <param name="minLength">The fewest rows between changes.</param>
    public static int[] Splits(Trace[] wandering, int seriesCount, int[] edges, int minLength)
    {
        int count = Math.Min(Blocks, edges[^1]);

        // BIC of that many values, with a place, a level and a slope for each split.
        double Bic(int splits, double cost) =>
            (count * Math.Log(((cost + seriesCount - wandering.Length) / seriesCount) + Unseen))
            + (3 * splits * Math.Log(count));
        return new LinePartitions(wandering, edges, minLength)
            .ByCount()
            .Take(MostSplits + 1)
            .MinBy(fit => Bic(fit.Splits.Length, fit.Cost))
            .Splits;
    }

    /// <summary>
    /// n (1 - φ) of block means, by von Neumann's ratio: how often a series returns in its own length.
    /// </summary>
    private static double Reversion(double[] values)
    {
        double[] means = StepwiseAutoregression.Centered([
            .. BlockMeans.Of(values, Math.Max(1, values.Length / Blocks)),
        ]);
        double[] steps = [.. means.Zip(means.Skip(1), (a, b) => b - a)];
        return steps.Length * StepwiseAutoregression.Variance(steps) / (2 * StepwiseAutoregression.Variance(means));
    }
}
