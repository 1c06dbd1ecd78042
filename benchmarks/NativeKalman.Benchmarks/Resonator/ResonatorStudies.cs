using System.Globalization;
using MathNet.Numerics.Statistics;
using NativeKalman.Resonators;
using NativeKalman.Tests.Support;

namespace NativeKalman.Benchmarks.Resonator;

/// <summary>How good the fits are.</summary>
internal static class ResonatorStudies
{
    /// <summary>The paper's one-dimensional example, drawn and fitted again and again.</summary>
    public static void Example(string[] arguments)
    {
        int replicates = arguments.Length > 0 ? int.Parse(arguments[0], CultureInfo.InvariantCulture) : 20;
        var truth = new ResonatorModel(
            new BoxDomain([-1], [1]),
            32,
            [new(6, 1, 0.01, SpatialKernel.Matern(1.5, 0.1, 25))],
            0,
            0.01
        );
        var options = new ResonatorFitOptions
        {
            Periods = [1 / 6.0],
            SlowComponent = false,
            Domain = truth.Domain,
            BasisSize = 32,
            Fixed = [new(ResonatorParameter.Mean, 0)],
            Threads = 1,
        };
        ResonatorFit[] fits =
        [
            .. Enumerable
                .Range(1, replicates)
                .Select(seed =>
                {
                    var random = new Random(seed);
                    double[] Uniform(double low) =>
                        [.. Enumerable.Range(0, 2500).Select(_ => double.Lerp(low, 1, random.NextDouble()))];
                    return ResonatorModel.Fit(
                        truth.Simulate(new Timeline([.. Uniform(0).Order()]), new Locations(Uniform(-1), 1), seed),
                        options
                    );
                }),
        ];

        var table = new MarkdownTable(
            "Parameter",
            "True",
            "Paper's estimate",
            "Our median",
            "Our quartiles",
            "Paper's error",
            "Our median error"
        );
        void Row(string name, double paper, Func<ResonatorModel, double> read)
        {
            double[] found = Array.ConvertAll(fits, fit => read(fit.Model));
            double real = read(truth);
            table.Row(
                name,
                real,
                paper,
                found.Median(),
                $"{found.LowerQuartile():g3} to {found.UpperQuartile():g3}",
                $"{Math.Abs((paper / real) - 1):0%}",
                $"{found.Select(x => Math.Abs((x / real) - 1)).Median():0%}"
            );
        }

        Row("noise sd", 0.098, model => Math.Sqrt(model.NoiseVariance));
        Row("length scale", 0.106, model => model.Components[0].Kernel.LengthScale);
        Row("magnitude", 30.8, model => model.Components[0].Kernel.Magnitude);
        Row("damping", 0.690, model => model.Components[0].Damping);
        Row("diffusion", 0.015, model => model.Components[0].Diffusion);
        Console.WriteLine($"\n{fits.Count(fit => fit.Summary.Converged)} of {replicates} converged.");
    }

    /// <summary>
    /// The default fit of hourly temperatures with every fifth site left out, from each of the given sites on.
    /// </summary>
    public static void Brittany(string[] arguments)
    {
        var hourly = PlainCsv.Load(Repository.SharedData("brittany/hourly.csv"));
        var sites = PlainCsv.Load(Repository.SharedData("brittany/sites.csv"));
        FieldSeries At(string[] ids) =>
            new(
                hourly.Series(ids),
                Locations
                    .Geographic(sites.Numbers("lon", "lat"))
                    .Select(ids.Select(id => Array.FindIndex(sites.Rows, row => row[0] == id)))
            );

        var table = new MarkdownTable(
            "First site left out",
            "Eigenfunctions",
            "RMSE",
            "Inside 95%",
            "Daily peak, UTC",
            "Converged",
            "Fit"
        );
        foreach (
            int first in arguments.DefaultIfEmpty("5").Select(text => int.Parse(text, CultureInfo.InvariantCulture))
        )
        {
            string[] left = [.. hourly.Header.Where((_, column) => column > 0 && column % 5 == first % 5)];
            FieldSeries seen = At([.. hourly.Header.Skip(1).Except(left)]),
                hidden = At(left);
            ResonatorFit fit = ResonatorModel.Fit(seen, new() { Periods = [1, 0.5], Threads = 1 });
            double[] truth = hidden.Series.Values.ToArray();
            int[] known = [.. Enumerable.Range(0, truth.Length).Where(i => !double.IsNaN(truth[i]))];
            var times = new Timeline([.. known.Select(i => hidden.Series.Timeline.Dates.Span[i / left.Length])]);
            Locations places = hidden.Places.Select(known.Select(i => i % left.Length));
            Estimates predicted = fit.Model.Forecast(seen, times, places),
                daily = fit.Model.SmoothComponents(seen, [1], times, places);
            double[] errors = [.. known.Select((cell, i) => truth[cell] - predicted.Mean(i))];
            double inside = errors
                .Where((error, i) => Math.Abs(error) <= 1.959964 * predicted.StandardDeviation(i))
                .Count();
            int peak = Enumerable
                .Range(0, known.Length)
                .GroupBy(i => times.Dates.Span[i].Hour)
                .MaxBy(hour => hour.Average(i => daily.Mean(i)))!
                .Key;
            table.Row(
                first,
                fit.Model.Basis.Size,
                errors.RootMeanSquare(),
                $"{inside / errors.Length:0.0%}",
                $"{peak}:00",
                fit.Summary.Converged,
                MarkdownTable.Time(fit.Summary.Elapsed.TotalSeconds)
            );
        }
    }
}
