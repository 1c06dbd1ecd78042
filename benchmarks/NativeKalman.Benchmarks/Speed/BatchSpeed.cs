using MathNet.Numerics.LinearAlgebra.Double;
using NativeKalman.StateSpace;
using static NativeKalman.Benchmarks.Frame.MarkdownTable;

namespace NativeKalman.Benchmarks.Speed;

/// <summary>Ten thousand short series: one after another, one in each vector lane, and that on two threads.</summary>
internal static class BatchSpeed
{
    private const int Count = 10_000;
    private const int Rows = 50;

    public static void Run()
    {
        var table = new MarkdownTable(
            "States",
            "One after another",
            "A series per lane",
            "Ratio",
            "Two threads",
            "Ratio"
        );
        foreach (int m in new[] { 1, 2, 4, 6 })
        {
            Random random = RandomSource.Create(m);
            var model = new LinearModel(
                new()
                {
                    Transition = DenseMatrix.Create(m, m, (i, j) =>
                        (i == j ? 0.6 : 0) + (0.1 * random.NextGaussian() / m)
                    ),
                    ProcessCovariance = DenseMatrix.CreateIdentity(m),
                    Loadings = DenseMatrix.Create(1, m, (_, _) => random.NextGaussian()),
                    NoiseVariance = 0.5,
                    Initial = InitialState.Stationary,
                }
            );
            var times = Timeline.Regular(Rows);
            double[] values =
            [
                .. Enumerable
                    .Range(0, Count * Rows)
                    .Select(_ => random.Next(10) == 0 ? double.NaN : random.NextGaussian()),
            ];
            TimeSeries[] series = [.. values.Chunk(Rows).Select(part => new TimeSeries(times, part, 1))];
            double[] single = new double[Count],
                batched = new double[Count];
            Action[] calls = [OneByOne, () => Batch(1), () => Batch(2)];
            Array.ForEach(calls, call => call());
            Agreement.Require("the likelihoods", single, batched, 1e-12);
            double[] seconds = Stopwatches.Best(calls);
            table.Row(
                m,
                Time(seconds[0]),
                Time(seconds[1]),
                Ratio(seconds[0], seconds[1]),
                Time(seconds[2]),
                Ratio(seconds[1], seconds[2])
            );

            void Batch(int threads) =>
                LinearBatch.Filter(model, times, values, batched, options: new() { Threads = threads });

            void OneByOne()
            {
                for (int i = 0; i < Count; i++)
                {
                    single[i] = model.LogLikelihood(series[i]);
                }
            }
        }
    }
}
