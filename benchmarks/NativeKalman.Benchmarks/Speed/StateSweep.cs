using ScottPlot;
using ScottPlot.TickGenerators;

namespace NativeKalman.Benchmarks.Speed;

/// <summary>The time of a step at every state size from 1 to 300, plotted to show any cliff between kernels.</summary>
internal static class StateSweep
{
    private const int Series = 8;

    public static void Run(string[] arguments)
    {
        int[] sizes = [.. Enumerable.Range(1, 300).Where(m => m <= 72 || m % 8 <= 1 || m == 300)];
        string[] names = ["Likelihood", "Likelihood, dense T", "Smoother", "Gradient"];
        double[][] seconds = [.. sizes.Select(Measure)];
        var plot = new Plot();
        var table = new MarkdownTable(
            "Call",
            "Largest rise from one size to the next, beyond m³",
            "At",
            "Largest fall",
            "At"
        );
        for (int call = 0; call < names.Length; call++)
        {
            double[] times = [.. seconds.Select(row => row[call])];
            var line = plot.Add.ScatterLine(
                Array.ConvertAll(sizes, m => Math.Log10(m)),
                Array.ConvertAll(times, time => Math.Log10(time * 1e6))
            );
            (line.LegendText, line.LineWidth) = (names[call], 2);
            IEnumerable<int> steps = Enumerable.Range(1, sizes.Length - 1);
            (double rise, int risesAt) = steps.Max(i =>
                (times[i] / times[i - 1] / Math.Pow((double)sizes[i] / sizes[i - 1], 3), sizes[i])
            );
            (double fall, int fallsAt) = steps.Max(i => (times[i - 1] / times[i], sizes[i]));
            table.Row(names[call], $"{rise:0.00}×", risesAt, $"{fall:0.00}×", fallsAt);
        }

        plot.Axes.Bottom.TickGenerator = LogTicks(1, 2, 4, 8, 16, 32, 64, 128, 300);
        plot.Axes.Left.TickGenerator = LogTicks(0.1, 1, 10, 100, 1000);
        plot.XLabel($"States, with {Series} series");
        plot.YLabel("Microseconds a row");
        plot.ShowLegend(Alignment.UpperLeft);
        plot.SavePng(arguments.Length > 0 ? arguments[0] : Repository.File("docs/images/state-sweep.png"), 760, 440);
    }

    /// <summary>The cost of more rows, so that what a call does once does not count.</summary>
    private static double[] Measure(int m)
    {
        int rows = Math.Clamp(200_000 / (m * m), 12, 1000);
        Action[] calls = [.. Calls(new SpeedCase(m, Series, rows)), .. Calls(new SpeedCase(m, Series, 3 * rows))];
        double[] seconds = Stopwatches.Best(TimeSpan.FromSeconds(0.2), calls);
        return [.. seconds[..4].Select((time, i) => (seconds[i + 4] - time) / (2 * rows))];
    }

    private static Action[] Calls(SpeedCase sample)
    {
        Func<double> dense = sample.DenseLogLikelihood(Backend.Native);
        Agreement.Require($"the likelihood of {sample}", [dense()], [sample.LogLikelihood(Backend.Native)]);
        return
        [
            () => sample.LogLikelihood(Backend.Native),
            () => dense(),
            () => sample.Smooth(Backend.Native),
            () => sample.Gradient(Backend.Native),
        ];
    }

    private static NumericManual LogTicks(params double[] values) =>
        new(Array.ConvertAll(values, Math.Log10), Array.ConvertAll(values, value => $"{value}"));
}
