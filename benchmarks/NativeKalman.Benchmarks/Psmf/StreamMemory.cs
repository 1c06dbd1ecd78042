using System.Diagnostics;

namespace NativeKalman.Benchmarks.Psmf;

/// <summary>The peak memory of impute --stream on a pipe, for two lengths of input.</summary>
internal static class StreamMemory
{
    private const int Series = 19;

    /// <summary>The argument is the nkalman to run; scripts/run by default.</summary>
    public static void Run(string[] arguments)
    {
        string program = arguments is [var given, ..] ? given : Repository.File("scripts/run");
        var table = new MarkdownTable("Rows", "Peak memory, MB", "Time");
        Measure(program, 100);
        foreach (int rows in (int[])[30_000, 300_000])
        {
            (long bytes, double seconds) = Measure(program, rows);
            table.Row($"{rows:N0}", $"{bytes / 1e6:F1}", MarkdownTable.Time(seconds));
        }
    }

    private static (long Bytes, double Seconds) Measure(string program, int rows)
    {
        var start = new ProcessStartInfo(program, ["impute", "-", "--stream"])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
        };
        var clock = Stopwatch.StartNew();
        using Process process = Process.Start(start)!;
        Task feeding = Task.Run(() => Feed(process.StandardInput, rows));
        for (int line = 0; line <= rows; line++)
        {
            _ = process.StandardOutput.ReadLine() ?? throw new InvalidOperationException("nkalman ended early.");
        }

        // Every row has come back while the pipe is still open, so the process is there to be asked.
        (long, double) result = (process.PeakWorkingSet64, clock.Elapsed.TotalSeconds);
        feeding.Wait();
        process.StandardInput.Close();
        process.WaitForExit();
        return result;
    }

    private static void Feed(StreamWriter pipe, int rows)
    {
        Random random = RandomSource.Create(1);
        pipe.WriteLine($"time,{string.Join(',', Enumerable.Range(1, Series).Select(i => $"s{i}"))}");
        for (int k = 0; k < rows; k++)
        {
            IEnumerable<string> cells = Enumerable
                .Range(0, Series)
                .Select(i =>
                    k > 0 && random.NextDouble() < 0.3
                        ? ""
                        : $"{Math.Sin((k / 50.0) + i) + (0.1 * random.NextGaussian()):F4}"
                );
            pipe.WriteLine($"{k},{string.Join(',', cells)}");
        }

        pipe.Flush();
    }
}
