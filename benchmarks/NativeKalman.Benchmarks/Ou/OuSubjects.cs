using MathNet.Numerics.LinearAlgebra.Double;
using NativeKalman.IO;
using NativeKalman.OrnsteinUhlenbeck;

namespace NativeKalman.Benchmarks.Ou;

/// <summary>Factor OU models of many subjects, tried on subjects that the fit did not see.</summary>
internal static class OuSubjects
{
    /// <summary>
    /// Fits four subjects in five, and predicts each later visit of the others from their earlier ones.
    /// </summary>
    /// <param name="arguments">A table and its column of subjects, in place of the liver trial.</param>
    public static void Run(string[] arguments)
    {
        (string path, string column) = arguments is [var file, var id]
            ? (file, id)
            : (Repository.SharedData("pbc-visits.csv"), "id");
        IReadOnlyList<TimeSeries> all = Table.Read(path).ToSubjects(column).Subjects;
        TimeSeries[] seen = [.. all.Where((_, i) => i % 5 > 0)],
            unseen = [.. all.Where((_, i) => i % 5 == 0)];
        double[] spreads =
        [
            .. Enumerable
                .Range(0, all[0].SeriesCount)
                .Select(series =>
                    MathNet.Numerics.Statistics.Statistics.StandardDeviation(
                        seen.SelectMany(data => Earlier(data, data.RowCount, series))
                    )
                ),
        ];
        var table = new MarkdownTable("Method", "Log-likelihood of all subjects", "RMSE of new subjects", "Inside 95%");
        void Row(string name, string logLikelihood, Func<TimeSeries, int, int, (double Mean, double Sd)> predict)
        {
            (double Error, double Sd)[] errors =
            [
                .. from data in unseen
                from row in Enumerable.Range(0, data.RowCount)
                from series in Enumerable.Range(0, data.SeriesCount)
                where !double.IsNaN(data[row, series]) && Earlier(data, row, series).Any()
                let guess = predict(data, row, series)
                select ((data[row, series] - guess.Mean) / spreads[series], guess.Sd / spreads[series]),
            ];
            double inside = errors.Average(each => Math.Abs(each.Error) < 1.96 * each.Sd ? 1 : 0);
            table.Row(
                name,
                logLikelihood,
                $"{Math.Sqrt(errors.Average(each => each.Error * each.Error)):F3}",
                inside > 0 ? $"{inside:0.0%}" : ""
            );
        }

        Row("The subject's last value", "", (data, row, series) => (Earlier(data, row, series).Last(), 0));
        Row("The subject's mean so far", "", (data, row, series) => (Earlier(data, row, series).Average(), 0));
        foreach (bool means in new[] { false, true })
        {
            var options = new FactorOuFitOptions
            {
                Factors = 2,
                SubjectMeans = means,
                StandardErrors = false,
            };
            FactorOuModel model = FactorOuModel.FitSubjects(seen, options).Model;
            Dictionary<TimeSeries, Estimates> predicted = unseen.ToDictionary(
                data => data,
                data => model.PredictOneStep(data)
            );
            Row(
                means ? "Two factors and subject means" : "Two factors",
                $"{FactorOuModel.FitSubjects(all, options).Summary.LogLikelihood:F3}",
                (data, row, series) =>
                    (predicted[data].Mean(row, series), predicted[data].StandardDeviation(row, series))
            );
        }
    }

    /// <summary>The default fit, on one thread, of 10,000 rows of 10 series with every gap different.</summary>
    public static void Long()
    {
        Random random = RandomSource.Create(1);
        var truth = new FactorOuModel(
            DenseMatrix.OfArray(
                new[,]
                {
                    { 0.1, 0.3 },
                    { -0.2, 0.4 },
                }
            ),
            DenseMatrix.Create(10, 2, (_, _) => random.NextGaussian()),
            new DenseVector(10),
            DenseVector.Create(10, 0.3)
        );
        double time = 0;
        TimeSeries data = truth.Simulate(
            new Timeline([.. Enumerable.Range(0, 10_000).Select(_ => time -= Math.Log(1 - random.NextDouble()))])
        );
        FactorOuFit fit = FactorOuModel.Fit(data, new() { Threads = 1 });
        var table = new MarkdownTable("Factors", "Starts", "Log-likelihood", "Time");
        foreach (FactorOuCandidate tried in fit.Candidates)
        {
            table.Row(
                tried.Model.FactorCount,
                tried.Maxima.Count,
                $"{tried.Summary.LogLikelihood:F3}",
                MarkdownTable.Time(tried.Summary.Elapsed.TotalSeconds)
            );
        }

        table.Row("All, with standard errors", "", "", MarkdownTable.Time(fit.Summary.Elapsed.TotalSeconds));
    }

    private static IEnumerable<double> Earlier(TimeSeries data, int row, int series) =>
        Enumerable.Range(0, row).Select(before => data[before, series]).Where(double.IsFinite);
}
