using System.Text.Json.Nodes;
using NativeKalman.Backends;
using NativeKalman.Factorization;
using NativeKalman.Imputation;
using NativeKalman.Persistence;

namespace NativeKalman.Tests.Factorization;

/// <summary>Against the numbers of the authors' program, and against the paper's equations.</summary>
public class PsmfReferenceTests
{
    public static TheoryData<string, string> Published =>
        new MatrixTheoryData<string, string>(["managed", "native"], ["london-pm25", "sp500"]);

    [Theory]
    [MemberData(nameof(TestBackends.All), MemberType = typeof(TestBackends))]
    public void SecondPass_MatchesTheAuthorsCoefficients(string name)
    {
        Backend backend = TestBackends.Get(name);
        JsonNode expected = JsonNode.Parse(File.ReadAllText(Paths.Reference("psmf-small/expected.json")))!;
        foreach (string method in (string[])["psmf", "rpsmf"])
        {
            PsmfFit fit = PsmfModel.Fit(
                PsmfCase.SmallData,
                new()
                {
                    Start = PsmfCase.Small,
                    Robust = method == "rpsmf",
                    Backend = backend,
                }
            );
            Close.To(
                [.. expected[method]!.AsArray().SelectMany(row => row!.AsArray().GetValues<double>())],
                fit.BeforeLastPass.FilterStates(PsmfCase.SmallData, backend).Means.Span,
                (double)expected["tolerance"]!,
                method
            );
        }
    }

    [Theory]
    [MemberData(nameof(Published))]
    public void Imputation_HasThePublishedErrors(string name, string set)
    {
        Backend backend = TestBackends.Get(name);
        TimeSeries data = PlainCsv.Load(Paths.SharedData($"{set}/data.csv")).Series();
        double[] hidden = PlainCsv.Load(Paths.SharedData($"{set}/hidden.csv")).Series().Values.ToArray();
        int[] cells = [.. Enumerable.Range(0, hidden.Length).Where(cell => !double.IsNaN(hidden[cell]))];
        double Rmse(double[] fills) => Math.Sqrt(cells.Average(cell => Math.Pow(fills[cell] - hidden[cell], 2)));
        var start = ModelFile.Load<PsmfModel>(Paths.SharedData($"{set}/start.json"));
        foreach (bool robust in (bool[])[false, true])
        {
            JsonNode expected = JsonNode.Parse(File.ReadAllText(Paths.SharedData($"{set}/expected.json")))![
                robust ? "rpsmf" : "psmf"
            ]!;
            ImputationResult result = Imputer.Impute(
                data,
                new()
                {
                    Start = start,
                    Method = robust ? ImputationMethod.RobustPsmf : ImputationMethod.Psmf,
                    Backend = backend,
                }
            );
            Close.To((double)expected["rmse"]!, Rmse(result.Values.Means.ToArray()), 1e-9);

            double[] predicted = new double[hidden.Length],
                spreads = new double[2 * data.RowCount];
            PsmfModel
                .Fit(
                    data,
                    new()
                    {
                        Start = start,
                        Robust = robust,
                        Backend = backend,
                    }
                )
                .BeforeLastPass.Start(data, backend)
                .Advance(
                    data.Values.Span,
                    new PsmfOutputs
                    {
                        PredictedMeans = predicted,
                        PredictedVariances = new double[hidden.Length],
                        Spreads = spreads,
                    }
                );
            double Reach(int row) => 2 * Math.Sqrt(spreads[(2 * row) + 1] + (robust ? 0 : spreads[2 * row]));
            Close.To((double)expected["oneStepRmse"]!, Rmse(predicted), 1e-9);
            Close.To(
                (double)expected["coverage"]!,
                cells.Average(cell =>
                    Math.Abs(predicted[cell] - hidden[cell]) < Reach(cell / data.SeriesCount) ? 1.0 : 0
                ),
                1e-9
            );
        }
    }

    [Theory]
    [MemberData(nameof(TestBackends.All), MemberType = typeof(TestBackends))]
    public void Pass_MatchesThePapersDenseEquations(string name)
    {
        Backend backend = TestBackends.Get(name);
        (int D, int R)[] sizes = [(1, 1), (5, 2), (8, 3), (2, 4), (19, 7), (17, 8), (9, 17)];
        int seed = 0;
        foreach (string form in PsmfCase.Forms)
        {
            foreach ((int d, int r) in sizes.Where(size => size.R < 17 || form is "walk" or "matern"))
            {
                Compare(PsmfCase.Make(form, d, r, seed++), backend, $"{form} {d} x {r}");
            }
        }
    }

    [Theory]
    [MemberData(nameof(TestBackends.All), MemberType = typeof(TestBackends))]
    public void LongHoles_AndAHugeSeriesThatComesAndGoes_LoseNoDigits(string name)
    {
        Backend backend = TestBackends.Get(name);
        PsmfCase given = PsmfCase.Make("walk", 21, 3, seed: 7, rows: 80);
        TimeSeries data = PsmfCase.Map(PsmfCase.Waves(80, 21), (k, i, value) =>
            (k + (5 * i)) % 40 < 9 || k == 50 ? double.NaN : value
        );
        Compare(given with { Data = data }, backend, "long holes");

        // A stream sums each row's Gram matrix afresh, where a native pass carries it forward.
        var model = new PsmfModel(
            given.Definition with
            {
                Dictionary = given.Definition.Dictionary.MapIndexed((i, _, entry) => i == 3 ? 1e7 * entry : entry),
                NoiseVariance = given.Definition.NoiseVariance.MapIndexed((i, variance) => i == 3 ? 1e14 : variance),
            }
        );
        PsmfStreamingFilter stream = model.Stream(backend);
        Close.To(
            Enumerable.Range(0, 80).Sum(row => stream.Update(data.Row(row))),
            model.LogLikelihood(data, backend),
            1e-10
        );
    }

    private static void Compare(PsmfCase given, Backend backend, string what)
    {
        PsmfOracle oracle = given.Oracle();
        PsmfRun run = given.Model.Start(given.Data, backend);
        double[] means = new double[oracle.Means.Count],
            predicted = new double[given.Data.Values.Length],
            variances = [.. predicted];
        run.Advance(
            given.Data.Values.Span,
            new PsmfOutputs
            {
                Means = means,
                PredictedMeans = predicted,
                PredictedVariances = variances,
            }
        );
        PsmfFilter end = run.Filter;
        Close.To(oracle.LogLikelihood, end.LogLikelihood, 1e-9, $"{what}: log-likelihood");
        Close.To([.. oracle.Means], means, 1e-9, $"{what}: means");
        Close.To([.. oracle.PredictedMeans], predicted, 1e-9, $"{what}: predictions");
        Close.To([.. oracle.PredictedVariances], variances, 1e-9, $"{what}: their variances");
        Close.To(oracle.Now.Dictionary.ToColumnMajorArray(), end.Dictionary, 1e-9, $"{what}: C");
        Close.To(oracle.Now.DictionaryCovariance.ToColumnMajorArray(), end.DictionaryCovariance, 1e-9, $"{what}: V");
        Close.To(oracle.Now.StateCovariance.ToColumnMajorArray(), end.Covariance, 1e-9, $"{what}: P");
        Close.To(oracle.Now.ProcessCovariance!.ToColumnMajorArray(), end.ProcessCovariance, 1e-9, $"{what}: Q");
        Close.To(oracle.Now.NoiseVariance.ToArray(), end.Noise, 1e-9, $"{what}: R");
        Close.To(oracle.Gradient, end.Gradient.AsSpan(0, oracle.Gradient.Length), 1e-7, $"{what}: gradient");
    }
}
