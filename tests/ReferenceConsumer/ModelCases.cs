using System.Globalization;
using System.Text.Json.Nodes;
using NativeKalman;
using NativeKalman.Factorization;
using NativeKalman.OrnsteinUhlenbeck;
using NativeKalman.Persistence;
using NativeKalman.Resonators;

namespace ReferenceConsumer;

/// <summary>The cases that are a folder with a model, its data and the expected answers.</summary>
internal static class ModelCases
{
    public static void Check(string folder, Backend backend, Tally tally)
    {
        JsonNode expected = JsonNode.Parse(File.ReadAllText(Path.Combine(folder, "expected.json")))!;
        double[][] rows = Rows(Path.Combine(folder, "data.csv"));
        IModel model = ModelFile.Load(Path.Combine(folder, "model.json"));
        if (model is ResonatorModel resonator)
        {
            bool geographic = File.ReadLines(Path.Combine(folder, "at.csv")).First().Contains("lon");
            double[][] at = Rows(Path.Combine(folder, "at.csv"));
            int axes = at[0].Length - 1;
            var field = new FieldSeries(Times(rows), Places(rows, axes, geographic), [.. rows.Select(row => row[^1])]);
            Estimates[] points =
            [
                .. at.Select(row => resonator.Smooth(field, Times([row]), Places([row], axes, geographic), backend)),
            ];
            Compare("logLikelihood", [resonator.LogLikelihood(field, backend)]);
            Compare("mean", [.. points.Select(point => point.Means.Span[0])]);
            Compare("variance", [.. points.Select(point => point.Variances.Span[0])]);
            return;
        }

        var data = new TimeSeries(Times(rows), [.. rows.SelectMany(row => row[1..])], rows[0].Length - 1);
        if (model is PsmfModel start)
        {
            foreach (string method in new[] { "psmf", "rpsmf" })
            {
                PsmfFit fit = PsmfModel.Fit(
                    data,
                    new()
                    {
                        Start = start,
                        Robust = method == "rpsmf",
                        Backend = backend,
                    }
                );
                Compare(method, fit.BeforeLastPass.FilterStates(data, backend).Means.Span);
            }

            return;
        }

        var series = (ISeriesModel)model;
        bool ofStates = expected["stateMean"] is not null;
        Estimates smoothed = ofStates ? series.SmoothStates(data, backend) : series.Smooth(data, backend);
        Compare("logLikelihood", [series.LogLikelihood(data, backend)]);
        Compare(ofStates ? "stateMean" : "mean", smoothed.Means.Span);
        Compare(ofStates ? "stateVariance" : "variance", smoothed.Variances.Span);
        if (expected["gradient"] is { } slopes)
        {
            FactorOuGradient gradient = ((FactorOuModel)model).Gradient(data, backend);
            double tolerance = (double)expected["gradientTolerance"]!;
            tally.Compare($"{folder}: theta", slopes["theta"], gradient.Theta.ToRowMajorArray(), tolerance);
            tally.Compare($"{folder}: loadings", slopes["loadings"], gradient.Loadings.ToRowMajorArray(), tolerance);
            tally.Compare($"{folder}: mean's slope", slopes["mean"], gradient.Mean.ToArray(), tolerance);
            tally.Compare($"{folder}: noise", slopes["noiseVariance"], gradient.NoiseVariance.ToArray(), tolerance);
        }

        void Compare(string field, ReadOnlySpan<double> actual) =>
            tally.Compare($"{folder}: {field}", expected[field], actual, (double)expected["tolerance"]!);
    }

    /// <summary>The cells below the header. An empty one is NaN.</summary>
    private static double[][] Rows(string path) =>
        [
            .. File.ReadLines(path)
                .Skip(1)
                .Select(line =>
                    Array.ConvertAll(line.Split(','), cell =>
                        cell == "" ? double.NaN : double.Parse(cell, CultureInfo.InvariantCulture)
                    )
                ),
        ];

    private static Timeline Times(double[][] rows) => new([.. rows.Select(row => row[0])]);

    private static Locations Places(double[][] rows, int axes, bool geographic)
    {
        double[] coordinates = [.. rows.SelectMany(row => row[1..(axes + 1)])];
        return geographic ? Locations.Geographic(coordinates) : new Locations(coordinates, axes);
    }
}
