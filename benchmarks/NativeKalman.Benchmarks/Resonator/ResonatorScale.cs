using System.Diagnostics;
using NativeKalman.Resonators;

namespace NativeKalman.Benchmarks.Resonator;

/// <summary>The memory and the processor time that the paper's sizes take.</summary>
internal static class ResonatorScale
{
    /// <summary>One case to a process, since the peak memory is the process's.</summary>
    public static void Whole(string[] arguments)
    {
        string name = arguments.FirstOrDefault() ?? "sphere";
        (ResonatorModel model, FieldSeries data) = PaperSizes.Named(name);
        Estimates? field = null;
        double filter = ProcessorSeconds(() => model.LogLikelihood(data)),
            smooth = ProcessorSeconds(() => field = model.Smooth(data));
        double peak = Process.GetCurrentProcess().PeakWorkingSet64 / 1e9;

        // A residual's variance is the noise's less the field's, so a right smoother gives 1.
        ReadOnlySpan<double> values = data.Series.Values.Span,
            means = field!.Means.Span,
            variances = field.Variances.Span;
        double squares = 0;
        for (int i = 0; i < values.Length; i++)
        {
            squares += double.IsNaN(values[i])
                ? 0
                : Math.Pow(values[i] - means[i], 2) / (model.NoiseVariance - variances[i]);
        }

        int count = data.Series.ObservedCount;
        new MarkdownTable(
            "Case",
            "Steps",
            "Values",
            "States",
            "Filter",
            "Smooth at all sites",
            "Peak memory, GB",
            "Mean squared residual"
        ).Row(
            name,
            data.Series.RowCount,
            $"{count:N0}",
            model.StateCount,
            MarkdownTable.Time(filter),
            MarkdownTable.Time(smooth),
            peak,
            $"{squares / count:F4}"
        );
    }

    public static void Growth(string[] arguments)
    {
        string name = arguments.FirstOrDefault() ?? "sphere";
        (ResonatorModel model, FieldSeries data) = PaperSizes.Named(name, 160);
        var table = new MarkdownTable("Case", "Steps", "Filter, a step", "Smooth, a step");
        foreach (int steps in (int[])[20, 40, 80, 160])
        {
            var part = new FieldSeries(data.Series.Slice(0, steps), data.Places);
            double filter = ProcessorSeconds(() => model.LogLikelihood(part)),
                smooth = ProcessorSeconds(() => model.Smooth(part));
            table.Row(name, steps, MarkdownTable.Time(filter / steps), MarkdownTable.Time(smooth / steps));
        }
    }

    /// <summary>These runs are long, so other work on the machine would show in the time by the clock.</summary>
    public static double ProcessorSeconds(Action work)
    {
        TimeSpan before = Environment.CpuUsage.TotalTime;
        work();
        return (Environment.CpuUsage.TotalTime - before).TotalSeconds;
    }
}
