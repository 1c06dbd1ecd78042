using MathNet.Numerics.LinearAlgebra.Double;
using NativeKalman.StateSpace;
using static NativeKalman.Benchmarks.Frame.MarkdownTable;

namespace NativeKalman.Benchmarks.Linear;

/// <summary>
/// A level and damped states, with and without shocks to those. Without, they decay towards the subnormal numbers.
/// </summary>
internal static class DecaySpeed
{
    private const int Rows = 10_000;

    public static void Run()
    {
        var table = new MarkdownTable("Backend", "States", "Likelihood", "States with variances");
        foreach (Backend backend in (Backend[])[Backend.Native, Backend.Managed])
        {
            foreach (int states in (int[])[8, 32])
            {
                (LinearModel lasting, LinearModel decaying) = (Damped(states, 1e-3), Damped(states, 0));
                Random random = RandomSource.Create(states);
                double[] values = lasting.Simulate(Timeline.Regular(Rows)).Values.ToArray(),
                    means = new double[Rows * states],
                    variances = new double[means.Length];
                var data = new TimeSeries(
                    Array.ConvertAll(values, y => random.NextDouble() < 0.05 ? double.NaN : y),
                    1
                );
                double[] seconds = Stopwatches.Best(
                    TimeSpan.FromSeconds(1),
                    () => decaying.LogLikelihood(data, backend),
                    () => lasting.LogLikelihood(data, backend),
                    () => decaying.SmoothStates(data, means, variances, backend),
                    () => lasting.SmoothStates(data, means, variances, backend)
                );
                table.Row(backend, states, Ratio(seconds[0], seconds[1]), Ratio(seconds[2], seconds[3]));
            }
        }
    }

    private static LinearModel Damped(int states, double shocks) =>
        new(
            new()
            {
                Transition = DenseMatrix.CreateDiagonal(states, states, i => i == 0 ? 1 : 0.6 + (0.3 * i / states)),
                ProcessCovariance = DenseMatrix.CreateDiagonal(states, states, i => i == 0 ? 1 : shocks),
                Loadings = DenseMatrix.Create(1, states, 1),
                NoiseVariance = 1,
                Initial = InitialState.Known(DenseVector.Create(states, 1), DenseMatrix.CreateIdentity(states)),
            }
        );
}
