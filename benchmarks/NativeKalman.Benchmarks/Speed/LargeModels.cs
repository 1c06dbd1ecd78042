using MathNet.Numerics.LinearAlgebra.Double;
using NativeKalman.StateSpace;

namespace NativeKalman.Benchmarks.Speed;

/// <summary>
/// Dense models large enough to reach a BLAS, with our own kernels and each BLAS on one and two threads.
/// </summary>
internal static class LargeModels
{
    private const int Series = 64;

    /// <summary>Too few to repay an eigenbasis, so that every prediction is two dense products.</summary>
    private const int Rows = 3;

    public static void Run(string[] arguments)
    {
        Backend own = Backend.Create(new() { Blas = "none" });
        (Backend Backend, int Threads)[] others =
        [
            .. from blas in BlasLibrary.FindAll(out _)
            from threads in Enumerable.Range(1, 2)
            select (Backend.Create(new() { Blas = blas.Path, MklThreads = threads }), threads),
        ];
        var table = new MarkdownTable([
            "States",
            "Call",
            "Own kernels",
            "Two calls at once",
            .. others.Select(other => $"{other.Backend.Blas!.Name}, {other.Threads}"),
        ]);
        foreach (int states in arguments.Length > 0 ? Array.ConvertAll(arguments, int.Parse) : [600, 1200])
        {
            (LinearModel model, TimeSeries data) = Draw(states);
            Compare("Likelihood", backend => [model.LogLikelihood(data, backend)]);
            Compare("States", backend => model.SmoothStates(data, backend).Variances.ToArray());

            void Compare(string name, Func<Backend, double[]> call)
            {
                double[] expected = call(own);
                double[] seconds =
                [
                    Time(() => call(own)),
                    Time(() => Parallel.Invoke(() => call(own), () => call(own))),
                    .. others.Select(other =>
                    {
                        other.Backend.Blas!.SetOpenBlasThreads(other.Threads);
                        return Time(() =>
                            Agreement.Require($"{name} on {other.Backend}", expected, call(other.Backend))
                        );
                    }),
                ];
                table.Row([
                    $"{states:N0}",
                    name,
                    MarkdownTable.Time(seconds[0]),
                    MarkdownTable.Ratio(2 * seconds[0], seconds[1]),
                    .. seconds[2..].Select(time => MarkdownTable.Ratio(seconds[0], time)),
                ]);
            }
        }
    }

    /// <summary>
    /// They cannot take turns: a BLAS's threads spin for a while after a call, on the next one's core.
    /// </summary>
    private static double Time(Action contestant)
    {
        Thread.Sleep(TimeSpan.FromSeconds(0.3));
        return Stopwatches.Best(TimeSpan.FromSeconds(1), contestant)[0];
    }

    private static (LinearModel Model, TimeSeries Data) Draw(int states)
    {
        Random random = RandomSource.Create(states);
        var model = new LinearModel(
            new()
            {
                Transition = DenseMatrix.Create(states, states, (_, _) =>
                    0.8 * random.NextGaussian() / Math.Sqrt(states)
                ),
                ProcessCovariance = DenseMatrix.CreateIdentity(states),
                Loadings = DenseMatrix.Create(Series, states, (_, _) => random.NextGaussian() / Math.Sqrt(states)),
                NoiseVariance = DenseVector.Create(Series, 1),
                Initial = InitialState.Known(new DenseVector(states), DenseMatrix.CreateIdentity(states)),
            }
        );
        return (
            model,
            new TimeSeries([.. Enumerable.Range(0, Rows * Series).Select(_ => random.NextGaussian())], Series)
        );
    }
}
