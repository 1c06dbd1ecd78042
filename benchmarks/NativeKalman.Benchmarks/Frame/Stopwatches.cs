using System.Diagnostics;

namespace NativeKalman.Benchmarks.Frame;

/// <summary>Times contestants side by side.</summary>
internal static class Stopwatches
{
    private const double ShortestBatch = 1e-3;
    private const int FewestRounds = 3;

    /// <summary>The best time of a warm call of each contestant, in seconds, from about a second for each.</summary>
    public static double[] Best(params Action[] contestants) =>
        Best(TimeSpan.FromSeconds(contestants.Length), contestants);

    /// <summary>
    /// The same within about <paramref name="budget"/> in all. The contestants take turns, so that a change in the
    /// machine's load falls on all of them, and short calls are timed in batches.
    /// </summary>
    public static double[] Best(TimeSpan budget, params Action[] contestants)
    {
        long start = Stopwatch.GetTimestamp();
        Array.ForEach(contestants, contestant => contestant());
        double[] best = [.. contestants.Select(contestant => Seconds(contestant, 1))];
        for (int round = 1; round < FewestRounds || Stopwatch.GetElapsedTime(start) < budget; round++)
        {
            for (int i = 0; i < contestants.Length; i++)
            {
                int calls = (int)Math.Clamp(ShortestBatch / best[i], 1, 1e6);
                best[i] = Math.Min(best[i], Seconds(contestants[i], calls));
            }
        }

        return best;
    }

    /// <summary>The time of a single call, for work too long to repeat.</summary>
    public static double Once(Action work) => Seconds(work, 1);

    private static double Seconds(Action work, int calls)
    {
        long start = Stopwatch.GetTimestamp();
        for (int call = 0; call < calls; call++)
        {
            work();
        }

        return (Stopwatch.GetTimestamp() - start) / (double)Stopwatch.Frequency / calls;
    }
}
