using System.Globalization;
using System.Text.Json.Nodes;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Double;
using NativeKalman.LinearAlgebra;
using NativeKalman.OrnsteinUhlenbeck;
using NativeKalman.Persistence;

namespace NativeKalman.Tests.OrnsteinUhlenbeck;

public sealed class OuSubjectTests : IDisposable
{
    private static readonly string ModelPath = Path.Combine(Paths.Root, "tests", "fixtures", "v1", "ou-subjects.json");
    private static readonly FactorOuModel Model = ModelFile.Load<FactorOuModel>(ModelPath);
    private static readonly FactorOuFitOptions Options = new()
    {
        Factors = 2,
        Restarts = 2,
        SubjectMeans = true,
        Inputs = ["dose"],
    };

    private readonly Scratch folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [MemberData(nameof(TestBackends.All), MemberType = typeof(TestBackends))]
    public void ASubject_MatchesDenseConditioning_InEveryForm(string name)
    {
        Backend backend = TestBackends.Get(name);
        TimeSeries data = Subject(5, 7).Data;
        double[] times = data.Timeline.Times.ToArray();
        Matrix<double> Decay(double gap) => MatrixFunctions.Exponential(Model.Theta * -gap);
        Vector<double> drive = Model.Inputs!.Drive.Column(0),
            path = drive * data[0, 3];
        (DenseVector mean, DenseMatrix signal) = (new(21), new(21, 21));
        for (int t = 0; t < 7; t++)
        {
            path = (drive * data[t, 3]) + (Decay(t == 0 ? 0 : times[t] - times[t - 1]) * (path - (drive * data[t, 3])));
            mean.SetSubVector(
                3 * t,
                3,
                Model.Mean + (Model.Loadings * path) + (Model.Inputs.Shift.Column(0) * data[t, 3])
            );
            for (int s = 0; s <= t; s++)
            {
                Matrix<double> block =
                    (
                        Model.Loadings
                        * Decay(times[t] - times[s])
                        * Model.StationaryCovariance
                        * Model.Loadings.Transpose()
                    ) + DenseMatrix.OfDiagonalVector(Model.SubjectVariance!);
                signal.SetSubMatrix(3 * t, 3 * s, block);
                signal.SetSubMatrix(3 * s, 3 * t, block.Transpose());
            }
        }

        var factor = (signal + DenseMatrix.CreateDiagonal(21, 21, i => Model.NoiseVariance[i % 3])).Cholesky();
        Vector<double> errors = DenseVector.Create(21, i => data[i / 3, i % 3]) - mean,
            weights = factor.Solve(errors);
        foreach (FactorOuModel form in new[] { Model, Model.ToCanonical(), Model.ToBlockDiagonal() })
        {
            Close.To(
                -0.5 * ((21 * Math.Log(2 * Math.PI)) + factor.DeterminantLn + (errors * weights)),
                form.LogLikelihood(data, backend),
                1e-11
            );
            Estimates smoothed = form.Smooth(data, backend);
            Close.To((mean + (signal * weights)).ToArray(), smoothed.Means.Span, 1e-10);
            Close.To((signal - (signal * factor.Solve(signal))).Diagonal().ToArray(), smoothed.Variances.Span, 1e-10);
            Close.To(
                [
                    .. Enumerable
                        .Range(0, 3)
                        .Select(i =>
                            Model.Mean[i] + (Model.SubjectVariance![i] * weights.Where((_, j) => j % 3 == i).Sum())
                        ),
                ],
                form.SubjectMeans(data, backend).Means.Span,
                1e-10
            );
        }

        Estimates at = Model.SmoothAt(data, new Timeline([-1, times[2], (times[2] + times[3]) / 2, 99]), backend);
        Close.To(Model.Smooth(data, backend).Means.Span[6..9], at.Means.Span[3..6], 1e-10);
        Close.To(
            Model.Forecast(data, new Timeline([99.0]), backend, new TimeSeries([data[6, 3]], 1)).Means.Span,
            at.Means.Span[9..],
            1e-10
        );
    }

    [Theory]
    [MemberData(nameof(TestBackends.Both), MemberType = typeof(TestBackends))]
    public void OnePassOverAStudy_SumsItsSubjects_WithAnExactGradient(string name)
    {
        Backend backend = TestBackends.Get(name);
        TimeSeries[] subjects = [.. Enumerable.Range(0, 6).Select(i => Subject(i, 1 + i).Data)];
        var data = new StandardData(
            OuRows.Stack([.. subjects.Select(each => FactorOuModel.SplitInputs(each, ["dose"]))]),
            Options
        );
        OuLayout layout = data.Layout(2);
        var objective = new OuObjective(data, layout, backend, default);
        Random random = RandomSource.Create(3);
        double[] point = [.. Enumerable.Range(0, layout.Length).Select(_ => 0.3 + random.NextDouble())],
            gradient = new double[layout.Length];
        double value = objective.Evaluate(point, gradient);
        (OuBasis basis, Vector<double> mean, Vector<double> noise, Vector<double>? between, OuInputs? inputs) =
            objective.Restore(point);
        var model = new FactorOuModel(basis.Theta, basis.Loadings, mean, noise, basis.Sigma)
        {
            SubjectVariance = between,
            Inputs = inputs,
        };
        Close.To(subjects.Sum(each => model.LogLikelihood(each, backend)), value + data.LogJacobian, 1e-11);
        double Moved(int entry, double by) => objective.Value([.. point.Select((x, i) => i == entry ? x + by : x)]);
        Close.To([.. point.Select((_, i) => (Moved(i, 1e-5) - Moved(i, -1e-5)) / 2e-5)], gradient, 1e-7);

        double At(double step) =>
            new FactorOuModel(Model.Theta + step, Model.Loadings, Model.Mean, Model.NoiseVariance)
            {
                SubjectVariance = Model.SubjectVariance! + step,
                Inputs = new(["dose"], Model.Inputs!.Drive + step, Model.Inputs.Shift + step),
            }.LogLikelihood(subjects[5], backend);
        FactorOuGradient slopes = Model.Gradient(subjects[5], backend);
        Close.To(
            (At(1e-6) - At(-1e-6)) / 2e-6,
            slopes
                .Theta.Enumerate()
                .Concat(slopes.SubjectVariance!)
                .Concat(slopes.Inputs!.Drive.Enumerate())
                .Concat(slopes.Inputs.Shift.Enumerate())
                .Sum(),
            1e-6
        );
    }

    [Fact]
    public void AFit_RecoversEffectsAndTheMeansOfNewSubjects()
    {
        FactorOuFit fit = FactorOuModel.FitSubjects(
            [.. Enumerable.Range(0, 120).Select(i => Subject(i, 10).Data)],
            Options
        );
        Assert.True(fit.Summary.Converged);
        double[] truth =
        [
            .. Model.SubjectVariance!,
            .. Model.Inputs!.Shift.Column(0),
            .. Model.Inputs.LongRun(Model.Loadings).Column(0),
        ];
        ParameterEstimate[] found =
        [
            .. fit.Estimates.SubjectVariance,
            .. fit.Estimates.InputShifts.Concat(fit.Estimates.LongRunEffects).Select(row => row[0]),
        ];
        Assert.All(found.Zip(truth), pair =>
            Assert.InRange((pair.First.Value - pair.Second) / pair.First.StandardError, -3.5, 3.5)
        );

        double inside = Enumerable
            .Range(1000, 300)
            .Select(seed => Subject(seed, 1 + (seed % 12)))
            .Average(subject =>
            {
                Estimates means = fit.Model.SubjectMeans(subject.Data);
                return Enumerable
                        .Range(0, 3)
                        .Count(i =>
                            Math.Abs(means.Mean(0, i) - subject.Means[i]) < 1.96 * means.StandardDeviation(0, i)
                        ) / 3.0;
            });
        Assert.InRange(inside, 0.91, 0.98);
    }

    [Fact]
    public void AFit_DoesNotDependOnAnInputsUnitOrOrigin_AndAConstantArmOnlyShifts()
    {
        TimeSeries[] subjects = [.. Enumerable.Range(0, 30).Select(i => Subject(i, 6).Data)];
        FactorOuFit Fit(Func<double, int, double> dose) =>
            FactorOuModel.FitSubjects(
                [
                    .. subjects.Select(
                        (data, i) =>
                            data.WithValues([
                                .. data.Values.ToArray().Select((x, cell) => cell % 4 == 3 ? dose(x, i) : x),
                            ])
                    ),
                ],
                Options with
                {
                    Factors = 1,
                }
            );
        Assert.Equal(
            Fit((x, _) => x).Summary.LogLikelihood,
            Fit((x, _) => 2024 + (1e-3 * x)).Summary.LogLikelihood,
            1e-3
        );
        FactorOuFit arms = Fit((_, i) => i % 2);
        Assert.Equal((0, false), (arms.Model.Inputs!.Drive[0, 0], arms.Estimates.IsSingular));
    }

    [Fact]
    public void TheCommandLine_TakesSubjectsInAnyOrderOfRows()
    {
        TimeSeries[] subjects = [.. Enumerable.Range(0, 12).Select(i => Subject(i, 1 + (i % 7)).Data)];
        var rows = subjects.SelectMany(
            (data, i) =>
                Enumerable
                    .Range(0, data.RowCount)
                    .Select(row =>
                        (
                            Row: row,
                            Text: string.Join(
                                ',',
                                new double[] { i + 1, data.Timeline.Times.Span[row] }
                                    .Concat(data.Row(row).ToArray())
                                    .Select(x => x.ToString(CultureInfo.InvariantCulture))
                            )
                        )
                    )
        );
        string path = folder.Write(
            "visits.csv",
            "patient,time,a,b,c,dose\n" + string.Join('\n', rows.OrderBy(row => row.Row).Select(row => row.Text))
        );
        string[] given = [ModelPath, path, "--subject", "patient"];
        Nkalman merged = Nkalman.Run("fit", "ou", path, "--factors", "1", "--restarts", "1");
        Assert.Contains("--subject", merged.Errors, StringComparison.Ordinal);
        Assert.DoesNotContain("patient", merged.Output, StringComparison.Ordinal);
        Close.To(
            subjects.Sum(data => Model.LogLikelihood(data)),
            (double)Nkalman.Run(["score", .. given, "--json"]).Succeeds().Json["logLikelihood"]!,
            1e-12
        );
        Nkalman smoothed = Nkalman.Run(["smooth", .. given, "--report", folder["smooth.html"]]).Succeeds();
        Assert.Equal(["patient", "time", "a", "a_sd"], smoothed.Cells[0][..4]);
        Close.To(
            [
                .. subjects.SelectMany(data =>
                    Enumerable.Range(0, data.RowCount).Select(row => Model.Smooth(data).Mean(row, 1))
                ),
            ],
            smoothed.Column("b"),
            1e-12
        );
        string at = folder.Write("at.csv", "time\n500\n"),
            doses = folder.Write("doses.csv", "dose\n1\n");
        Nkalman far = Nkalman.Run(["forecast", .. given, "--at", at, "--regressors", doses]).Succeeds();
        Close.To(
            [.. subjects.Select(data => Model.SubjectMeans(data).Mean(0) + 0.9 - 0.1 + 0.2)],
            far.Column("a"),
            1e-10
        );
        Assert.Equal(12, Nkalman.Run(["smooth", .. given, "--at", at]).Succeeds().Column("c").Length);

        JsonNode fit = Nkalman
            .Run(
                "fit",
                "ou",
                path,
                "--subject",
                "patient",
                "--subject-means",
                "--inputs",
                "dose",
                "--factors",
                "2",
                "--restarts",
                "1",
                "--json",
                "--report",
                folder["fit.html"]
            )
            .Json;
        Assert.Equal(["a", "b", "c"], fit["series"]!.AsArray().Select(series => (string)series!["name"]!));
        Assert.Equal(12, fit["subjectMeans"]!.AsArray().Count);
        Assert.Contains("Phase portrait", File.ReadAllText(folder["fit.html"]), StringComparison.Ordinal);
    }

    [Fact]
    public void PatientsOfALiverTrial_ReachTheLikelihoodOfTimesSetFarApart()
    {
        JsonNode fit = Nkalman
            .Run(
                "fit",
                "ou",
                Paths.SharedData("pbc-visits.csv"),
                "--subject",
                "id",
                "--factors",
                "2",
                "--restarts",
                "2",
                "--json"
            )
            .Succeeds()
            .Json;
        Assert.Contains("subject means", fit["warnings"]!.ToJsonString(), StringComparison.Ordinal);
        Assert.Equal(312, (int)fit["subjects"]!);
        Assert.InRange((double)fit["logLikelihood"]!, -2316.05, -2300);
    }

    /// <summary>
    /// A subject's visits, drawn with offsets that are known here, and a dose that starts after some of them.
    /// </summary>
    private static (TimeSeries Data, double[] Means) Subject(int seed, int rows)
    {
        Random random = RandomSource.Create(seed, 1);
        var times = new Timeline([.. Enumerable.Range(0, rows).Select(row => row + (0.8 * random.NextDouble()))]);
        int first = random.Next(rows + 1);
        double[] doses = [.. Enumerable.Range(0, rows).Select(row => row >= first ? 1.0 : 0)];
        Vector<double> means = DenseVector.Create(3, i =>
            Model.Mean[i] + (Math.Sqrt(Model.SubjectVariance![i]) * random.NextGaussian())
        );
        ISeriesModel own = new FactorOuModel(Model.Theta, Model.Loadings, means, Model.NoiseVariance)
        {
            Inputs = Model.Inputs,
        };
        TimeSeries drawn = own.Simulate(times, seed, regressors: new TimeSeries(doses, 1));
        return (
            new TimeSeries(times, [.. doses.SelectMany((dose, row) => (double[])[.. drawn.Row(row), dose])], 4)
            {
                Names = ["a", "b", "c", "dose"],
            },
            means.ToArray()
        );
    }
}
