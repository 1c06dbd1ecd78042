using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra.Double;
using NativeKalman.Factorization;
using NativeKalman.Statistics;
using NativeKalman.Tests.Support;

namespace NativeKalman.Benchmarks.Psmf;

/// <summary>Sections 4.1 and 4.2 of the PSMF paper, and its supplements H and I.</summary>
internal static class PsmfExperiments
{
    private const int Replicates = 10;
    private const double NoiseVariance = 0.1;

    private static readonly double[] Frequencies = [0.001, 0.002, 0.003, 0.004, 0.005, 0.006];

    /// <summary>Each figure is the median over the replicates, with the worst in brackets.</summary>
    public static void Periodic()
    {
        var table = new MarkdownTable(
            "Noise",
            "Learning",
            "Start",
            "Largest error of a frequency",
            "Signal error",
            "Forecast error"
        );
        bool[] either = [false, true];
        foreach (
            (bool heavy, bool recursive, bool spoiled) in from heavy in either
            from recursive in either
            from spoiled in either
            select (heavy, recursive, spoiled)
        )
        {
            double[][] runs =
            [
                .. Enumerable.Range(0, Replicates).Select(seed => Recover(seed, heavy, recursive, spoiled)),
            ];
            string Cell(int figure, string format)
            {
                double[] sorted = [.. runs.Select(run => run[figure]).Order()];
                return $"{sorted[Replicates / 2].ToString(format, null)} ({sorted[^1].ToString(format, null)})";
            }

            table.Row(
                heavy ? "t, rPSMF" : "Gaussian",
                recursive ? "recursive" : "iterative",
                spoiled ? "given, off" : "from the data",
                Cell(0, "0e0"),
                Cell(1, "0.0%"),
                Cell(2, "0.0%")
            );
        }
    }

    /// <summary>
    /// A random walk seen through four series. The start is a wrong dictionary; V starts afresh each pass.
    /// </summary>
    public static void Convergence()
    {
        PsmfDefinition truth = new()
        {
            Dictionary = new DenseMatrix(4, 1, [1.2, -0.7, 0.4, 2]),
            DictionaryCovariance = new DenseMatrix(1),
            StateMean = new DenseVector(1),
            StateCovariance = DenseMatrix.Create(1, 1, 1),
            ProcessCovariance = DenseMatrix.Create(1, 1, 0.1),
            NoiseVariance = DenseVector.Create(4, 1),
        };
        TimeSeries data = new PsmfModel(truth).Simulate(Timeline.Regular(1000), seed: 1);

        // With V = 0 and the true dictionary, the filter is Kalman's.
        Estimates exact = new PsmfModel(truth).FilterStates(data);
        PsmfDefinition now = truth with
        {
            Dictionary = new DenseMatrix(4, 1, [0.1, 2, 1, 0.5]),
            DictionaryCovariance = DenseMatrix.Create(1, 1, 0.001),
        };
        var table = new MarkdownTable(
            "Pass",
            "Distance",
            "Scale of C",
            "Distance at the true scale",
            "Error of C's direction"
        );
        for (int pass = 1; pass <= 100; pass++)
        {
            var model = new PsmfModel(now);
            now = now with
            {
                Dictionary = PsmfModel.Fit(data, new() { Start = model, Passes = 1 }).Model.Definition.Dictionary,
            };
            if (pass is 1 or 2 or 3 or 10 or 100)
            {
                Estimates ours = model.FilterStates(data);
                double scale = now.Dictionary.FrobeniusNorm() / truth.Dictionary.FrobeniusNorm();
                double Wasserstein(double factor) =>
                    Enumerable
                        .Range(0, data.RowCount)
                        .Average(k =>
                            double.Hypot(
                                (factor * ours.Mean(k)) - exact.Mean(k),
                                (factor * ours.StandardDeviation(k)) - exact.StandardDeviation(k)
                            )
                        );
                table.Row(
                    pass,
                    Wasserstein(1),
                    scale,
                    Wasserstein(scale),
                    ((now.Dictionary / scale) - truth.Dictionary).FrobeniusNorm()
                );
            }
        }

        Console.WriteLine(
            $"\nThe exact filter's own standard deviation is {exact.StandardDeviation(data.RowCount - 1):F3}."
        );
    }

    /// <summary>
    /// Rank 1 and 100 passes over the first 80% of the rows. Errors are in standard deviations of each series.
    /// </summary>
    public static void Weather()
    {
        TimeSeries all = PlainCsv.Load(Repository.SharedData("beijing-weather.csv")).Series();
        int known = all.RowCount * 4 / 5;
        TimeSeries past = all.Slice(0, known),
            future = all.Slice(known, all.RowCount - known);
        double[] deviations =
        [
            .. Enumerable.Range(0, all.SeriesCount).Select(i => Scaler.Of(SeriesColumn.Of(past, i)).Scale),
        ];
        var table = new MarkdownTable("Dynamics", "Forecast RMSE", "Inside the 95% intervals", "Period, days");
        foreach (PsmfDynamicsKind kind in new[] { PsmfDynamicsKind.RandomWalk, PsmfDynamicsKind.Harmonic })
        {
            PsmfModel model = PsmfModel
                .Fit(
                    past,
                    new()
                    {
                        Rank = 1,
                        Dynamics = kind,
                        Passes = 100,
                    }
                )
                .Model;
            Estimates forecast = model.Forecast(past, future.RowCount);
            double[] errors = [.. forecast.Means.ToArray().Zip(future.Values.ToArray(), (mean, value) => mean - value)];
            double coverage = errors
                .Zip(forecast.Variances.ToArray())
                .Average(cell => cell.First * cell.First < 3.8415 * cell.Second ? 1.0 : 0);
            table.Row(
                kind,
                Math.Sqrt(
                    errors.Select((error, cell) => Math.Pow(error / deviations[cell % all.SeriesCount], 2)).Average()
                ),
                $"{coverage:0%}",
                kind == PsmfDynamicsKind.Harmonic ? all.Timeline.MedianGap / model.Dynamics.Parameters.Span[1] : ""
            );
        }
    }

    /// <summary>Errors of the signal are relative to its root mean square.</summary>
    private static double[] Recover(int seed, bool heavy, bool recursive, bool spoiled)
    {
        const int Series = 20,
            Rank = 6;
        (int rows, int ahead) = recursive ? (4000, 800) : (500, 250);
        Random random = RandomSource.Create(seed);
        PsmfDefinition truth = new()
        {
            Dictionary = DenseMatrix.Create(Series, Rank, (_, _) => random.NextGaussian()),
            DictionaryCovariance = new DenseMatrix(Rank),
            StateMean = new DenseVector(Rank),
            StateCovariance = new DenseMatrix(Rank),
            ProcessCovariance = new DenseMatrix(Rank),
            NoiseVariance = DenseVector.Create(Series, 1),
            Dynamics = PsmfDynamics.Cosine(Frequencies),
        };
        double[] signal = new PsmfModel(truth).Forecast(new TimeSeries([], Series), rows + ahead).Means.ToArray();
        var data = new TimeSeries(
            [
                .. signal
                    .Take(rows * Series)
                    .Select(value =>
                        value
                        + (
                            Math.Sqrt(NoiseVariance)
                            * (heavy ? StudentT.Sample(random, 0, 1, 3) : random.NextGaussian())
                        )
                    ),
            ],
            Series
        );
        var options = new PsmfFitOptions
        {
            Robust = heavy,
            Learning = recursive ? PsmfLearning.Recursive : PsmfLearning.Iterative,
            Passes = recursive ? 1 : 500,
        };

        // The paper's settings and random dictionary, with each frequency off by up to 3e-4.
        PsmfModel model = PsmfModel
            .Fit(
                data,
                !spoiled
                    ? options with
                    {
                        Rank = Rank,
                        Dynamics = PsmfDynamicsKind.Cosine,
                    }
                    : options with
                    {
                        Start = new PsmfModel(
                            truth with
                            {
                                Dictionary = DenseMatrix.Create(Series, Rank, (_, _) => 0.1 * random.NextGaussian()),
                                DictionaryCovariance = DenseMatrix.CreateDiagonal(Rank, Rank, 0.1),
                                Dynamics = PsmfDynamics.Cosine([
                                    .. Frequencies.Select(frequency =>
                                        frequency + (6e-4 * (random.NextDouble() - 0.5))
                                    ),
                                ]),
                            }
                        ),
                    }
            )
            .Model;
        double Error(Estimates estimates, double[] exact) =>
            Math.Sqrt(
                estimates.Means.ToArray().Zip(exact, (a, b) => (a - b) * (a - b)).Sum()
                    / exact.Sum(value => value * value)
            );
        return
        [
            model
                .Dynamics.Parameters.ToArray()
                .Order()
                .Zip(Frequencies, (found, frequency) => Math.Abs(found - frequency))
                .Max(),
            Error(model.Filter(data), signal[..(rows * Series)]),
            Error(model.Forecast(data.Slice(0, 0), ahead), signal[(rows * Series)..]),
        ];
    }
}
