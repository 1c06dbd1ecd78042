using NativeKalman.OrnsteinUhlenbeck;

namespace NativeKalman.Benchmarks.Ou;

/// <summary>The same restarts on one thread and on two.</summary>
internal static class OuThreads
{
    public static void Run()
    {
        TimeSeries data = OuOptima.Proteobacteria;
        var table = new MarkdownTable("Factors", "Starts", "One thread", "Two threads", "Speed-up");
        foreach (int factors in new[] { 2, 4 })
        {
            var options = new FactorOuFitOptions
            {
                Factors = factors,
                Restarts = 24,
                StandardErrors = false,
            };
            double Fit(int threads) =>
                FactorOuModel.Fit(data, options with { Threads = threads }).Summary.LogLikelihood;
            if (Fit(1) != Fit(2))
            {
                throw new InvalidOperationException("The maximum depends on the number of threads.");
            }

            double[] seconds = Stopwatches.Best(TimeSpan.FromSeconds(4), () => Fit(1), () => Fit(2));
            table.Row(
                factors,
                options.Restarts,
                MarkdownTable.Time(seconds[0]),
                MarkdownTable.Time(seconds[1]),
                MarkdownTable.Ratio(seconds[0], seconds[1])
            );
        }
    }
}
