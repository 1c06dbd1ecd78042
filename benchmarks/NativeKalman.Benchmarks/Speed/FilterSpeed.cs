using static NativeKalman.Benchmarks.Frame.MarkdownTable;

namespace NativeKalman.Benchmarks.Speed;

/// <summary>
/// The likelihood, smoother and gradient of the standard cases, beside statsmodels and on each of our backends.
/// </summary>
internal static class FilterSpeed
{
    private static readonly string[] Modes = ["conventional", "univariate", "collapsed"];

    public static void BesideStatsmodels(string[] numbers)
    {
        var table = new MarkdownTable(
            "States × series × rows",
            "Likelihood",
            "statsmodels",
            "Ratio",
            "Smoother",
            "statsmodels",
            "Ratio"
        );
        foreach (SpeedCase sample in SpeedCase.Standard(numbers))
        {
            Dictionary<string, double[]> peer = sample.RunPeer(Backend.Native, Backend.Managed);
            double[] ours = Stopwatches.Best(
                () => sample.LogLikelihood(Backend.Native),
                () => sample.Smooth(Backend.Native)
            );
            table.Row([sample, .. Cells("likelihood", ours[0]), .. Cells("smooth", ours[1])]);

            string[] Cells(string name, double seconds) =>
                [
                    Time(seconds),
                    $"{Time(peer[name + "Seconds"][0])}, {Modes[(int)peer[name + "Mode"][0]]}",
                    Ratio(peer[name + "Seconds"][0], seconds),
                ];
        }
    }

    /// <summary>Each time is a multiple of the same call's on the best instruction set.</summary>
    public static void OnEachBackend(string[] numbers)
    {
        Backend best = Backend.Native,
            avx2 = Backend.Create(new() { InstructionSet = InstructionSet.Avx2 });
        double peak = MultiplyRate(best);
        Console.WriteLine($"\nOn {best}, whose multiply does {peak / 1e9:0} GFLOP/s:");
        var table = new MarkdownTable(
            "States × series × rows",
            "Likelihood",
            "Share of that rate",
            "Gradient",
            "In likelihoods",
            "AVX2 likelihood",
            "AVX2 smoother",
            "Managed likelihood",
            "Managed smoother",
            "Managed gradient"
        );
        foreach (SpeedCase sample in SpeedCase.Standard(numbers))
        {
            Backend[] backends = [best, avx2, Backend.Managed];
            double dense = sample.DenseLogLikelihood(best)();
            Agreement.Require(
                $"the likelihood of {sample}",
                [dense, dense, dense],
                [.. backends.Select(sample.LogLikelihood)]
            );
            double[] seconds = Stopwatches.Best(
                TimeSpan.FromSeconds(3),
                [
                    .. backends.Select<Backend, Action>(backend => () => sample.LogLikelihood(backend)),
                    .. backends.Select<Backend, Action>(backend => () => sample.Smooth(backend)),
                    () => sample.Gradient(best),
                    () => sample.Gradient(Backend.Managed),
                ]
            );
            table.Row(
                sample,
                Time(seconds[0]),
                $"{sample.Operations() / seconds[0] / peak:P0}",
                Time(seconds[6]),
                Ratio(seconds[6], seconds[0]),
                Ratio(seconds[1], seconds[0]),
                Ratio(seconds[4], seconds[3]),
                Ratio(seconds[2], seconds[0]),
                Ratio(seconds[5], seconds[3]),
                Ratio(seconds[7], seconds[6])
            );
        }
    }

    /// <summary>The best rate of a square DGEMM, ours or the BLAS's, in operations a second.</summary>
    private static double MultiplyRate(Backend backend) =>
        Enumerable
            .Range(1, 3)
            .Max(size =>
            {
                int n = 192 * size;
                double[] a = [.. Enumerable.Repeat(0.5, n * n)],
                    c = new double[n * n];
                return 2.0
                    * n
                    * n
                    * n
                    / Stopwatches.Best(TimeSpan.FromSeconds(0.3), () =>
                        backend.Kernels.Multiply(false, false, n, n, n, 1, a, n, a, n, 0, c, n)
                    )[0];
            });
}
