using MathNet.Numerics.LinearAlgebra.Double;
using NativeKalman.OrnsteinUhlenbeck;

namespace NativeKalman.Benchmarks.Ou;

/// <summary>
/// What it costs to discretise every row's gap: the same model and missing values, at equal and at random gaps.
/// </summary>
internal static class OuGaps
{
    public static void Run()
    {
        var table = new MarkdownTable("States × series × rows", "Call", "Equal gaps", "Every gap different", "Ratio");
        foreach ((int m, int p, int n) in new[] { (2, 4, 5000), (11, 25, 1827) })
        {
            Random random = RandomSource.Create(m);
            var spin = DenseMatrix.Create(m, m, (_, _) => 0.3 * random.NextGaussian() / Math.Sqrt(m));
            var model = new FactorOuModel(
                DenseMatrix.CreateDiagonal(m, m, _ => 0.05 + random.NextDouble()) + spin - spin.Transpose(),
                DenseMatrix.Create(p, m, (_, _) => random.NextGaussian()),
                new DenseVector(p),
                DenseVector.Create(p, 0.3)
            );
            double[] values =
            [
                .. model
                    .Simulate(Timeline.Regular(n))
                    .Values.ToArray()
                    .Select(x => random.Next(10) == 0 ? double.NaN : x),
            ];
            double time = 0;
            var equal = new TimeSeries(values, p);
            var different = new TimeSeries(
                [.. Enumerable.Range(0, n).Select(_ => time -= Math.Log(1 - random.NextDouble()))],
                values,
                p
            );
            double[] means = new double[n * m],
                variances = new double[n * m],
                gradient = new double[model.GradientLength];
            if (
                !(
                    Math.Abs(
                        (model.LogLikelihood(different) / model.Gradient(different, gradient, Backend.Managed)) - 1
                    ) < 1e-9
                )
            )
            {
                throw new InvalidOperationException("The backends disagree.");
            }

            void Row(string name, Action<TimeSeries> call)
            {
                double[] seconds = Stopwatches.Best(() => call(equal), () => call(different));
                table.Row(
                    $"{m} × {p} × {n:N0}",
                    name,
                    MarkdownTable.Time(seconds[0]),
                    MarkdownTable.Time(seconds[1]),
                    MarkdownTable.Ratio(seconds[1], seconds[0])
                );
            }

            Row("Likelihood", data => model.LogLikelihood(data));
            Row("Smoothed states", data => model.SmoothStates(data, means, variances));
            Row("Gradient", data => model.Gradient(data, gradient));
        }
    }
}
