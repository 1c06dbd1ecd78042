using static NativeKalman.Benchmarks.Frame.MarkdownTable;

namespace NativeKalman.Benchmarks.Speed;

/// <summary>Time and memory at ten times the rows and ten times the series.</summary>
internal static class Scaling
{
    public static void Run()
    {
        SpeedCase[] samples = [new(11, 50, 1827), new(11, 50, 18270), new(11, 500, 1827)];
        var table = new MarkdownTable(
            "Call",
            $"Time at {samples[0]}",
            "10 × rows",
            "10 × series",
            "Memory",
            "10 × rows",
            "10 × series",
            "Allocated when warm"
        );
        Row("Likelihood", sample => sample.LogLikelihood(Backend.Native));
        Row("Smoother", sample => sample.Smooth(Backend.Native));
        Row("Gradient", sample => sample.Gradient(Backend.Native));

        void Row(string name, Action<SpeedCase> call)
        {
            Action[] calls = [.. samples.Select<SpeedCase, Action>(sample => () => call(sample))];
            double[] seconds = Stopwatches.Best(calls),
                bytes = [.. calls.Select(WorkingMemory)];
            table.Row(
                name,
                Time(seconds[0]),
                Ratio(seconds[1], seconds[0]),
                Ratio(seconds[2], seconds[0]),
                $"{bytes[0] / 1024:N0} KB",
                Ratio(bytes[1], bytes[0]),
                Ratio(bytes[2], bytes[0]),
                $"{calls.Max(AllocatedWhenWarm):N0} bytes"
            );
        }
    }

    /// <summary>A new thread has no scratch memory yet, so it allocates all that the call needs.</summary>
    private static double WorkingMemory(Action call)
    {
        long bytes = 0;
        var thread = new Thread(() => bytes = Allocated(call));
        thread.Start();
        thread.Join();
        return bytes;
    }

    private static long AllocatedWhenWarm(Action call)
    {
        call();
        return Allocated(call);
    }

    private static long Allocated(Action call)
    {
        long before = GC.GetAllocatedBytesForCurrentThread();
        call();
        return GC.GetAllocatedBytesForCurrentThread() - before;
    }
}
