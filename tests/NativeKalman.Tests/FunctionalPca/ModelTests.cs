using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Double;
using MathNet.Numerics.Statistics;
using NativeKalman.FunctionalPca;
using NativeKalman.Persistence;
using NativeKalman.Splines;
using NativeKalman.Tests.Splines;

namespace NativeKalman.Tests.FunctionalPca;

public class ModelTests
{
    /// <summary>Planes on two triangles, simple enough to write out again below.</summary>
    private const string Planes = """
        {"format": "nativekalman", "version": 1, "kind": "sfpc", "noiseVariance": 0.3, "degree": 1,
         "time": {"origin": 10, "step": 0.5, "span": 8, "knots": 2, "period": 5, "harmonics": 1},
         "mesh": {"vertices": [[0, 0], [1, 0], [1, 1], [0, 1]], "triangles": [[0, 1, 2], [0, 2, 3]]},
         "placeEffect": [[1, 3, 3], [1, 3, 1]],
         "timeEffect": {"trend": [-1, 1], "season": [0.5, -0.25]},
         "interaction": {"surface": [[0, 0, 1], [0, 1, 1]], "curve": {"trend": [0, 2], "season": [0, 1]}},
         "components": [
           {"ar": [0.5, 0.3], "innovationVariance": 2, "surface": [[1, 2, 2], [1, 2, 1]]},
           {"ar": [-0.6], "innovationVariance": 0.7, "surface": [[0, 1, -1], [0, -1, -2]]}],
         "sites": {"variances": [0.1, 0, 0, 0], "places": [[0.25, 0.5]], "effects": [[0.4, 0.2, 0.1, 0]]}}
        """;

    private static readonly (int Step, double X, double Y)[] Seen =
    [
        (1, 0.25, 0.5),
        (1, 0.9, 0.1),
        (1, 0, 1),
        (2, 0.5, 0.5),
        (5, 0.25, 0.5),
        (5, 0.7, 0.8),
        (6, 1, 0.3),
    ];

    private static readonly double[] Values = [1.2, 3.1, -0.4, 2.2, 0.9, 4.4, 3];

    private static string Fixture => Path.Combine(Paths.Root, "tests", "fixtures", "v1", "sfpc.json");

    /// <summary>
    /// The same model as version 1 saved it, so that every test here holds later releases to its results.
    /// </summary>
    private static FunctionalPcaModel Model => ModelFile.Load<FunctionalPcaModel>(Fixture);

    private static FieldSeries Data => new(Times(Seen), Places(Seen), Values);

    [Theory]
    [MemberData(nameof(TestBackends.All), MemberType = typeof(TestBackends))]
    public void Inference_MatchesDenseConditioning(string name)
    {
        Backend backend = TestBackends.Get(name);
        (int, double, double)[] asked = [(-2, 0.1, 0.2), (3, 0.25, 0.5), (5, 0.6, 0.3), (12, 0.25, 0.5), (12, 1, 1)];
        Matrix<double> joint =
            Covariance(Seen, Seen) + DenseMatrix.OfDiagonalArray([.. Seen.Select(at => 0.3 + SiteVariance(at))]);
        Vector<double> away = new DenseVector(Values) - new DenseVector([.. Seen.Select(Mean)]),
            solved = joint.Solve(away);
        Close.To(
            -0.5 * ((Seen.Length * Math.Log(2 * Math.PI)) + Math.Log(joint.Determinant()) + (away * solved)),
            Model.LogLikelihood(Data, backend),
            1e-11
        );

        Matrix<double> cross = Covariance(asked, Seen);
        double[] variances =
        [
            .. (Covariance(asked, asked) - (cross * joint.Solve(cross.Transpose())))
                .Diagonal()
                .Zip(asked, (left, at) => left + SiteVariance(at)),
        ];
        Estimates smoothed = Model.Smooth(Data, Times(asked), Places(asked), backend);
        Close.To([.. (cross * solved).Zip(asked, (anomaly, at) => anomaly + Mean(at))], smoothed.Means.Span, 1e-11);
        Close.To(variances, smoothed.Variances.Span, 1e-11);
        Close.To(
            [.. variances.Select(variance => variance + 0.3)],
            Model.Forecast(Data, Times(asked), Places(asked), backend).Variances.Span,
            1e-11
        );

        Estimates scores = Model.SmoothStates(Data, backend);
        Assert.Equal([10.5, 11, 11.5, 12, 12.5, 13], Model.StepTimes(Data).Times.ToArray());
        Vector<double> withSecond = new DenseVector([
            .. Seen.Select(at => Autocovariance(1, at.Step - 3) * Component(1, at)),
        ]);
        Close.To(withSecond * solved, scores.Mean(2, 1), 1e-11);
        Close.To(
            Math.Sqrt(Autocovariance(1, 0) - (withSecond * joint.Solve(withSecond))),
            scores.StandardDeviation(2, 1),
            1e-11
        );
    }

    [Fact]
    public void AModelSavedByVersionOne_IsTheHandWrittenOne()
    {
        Assert.Equal(File.ReadAllText(Fixture), ModelFile.ToJson(ModelFile.Parse(Planes)));
    }

    [Fact]
    public void NoValues_LeaveThePrior()
    {
        var empty = new FieldSeries(Times(Seen), Places(Seen), [.. Values.Select(_ => double.NaN)]);
        Assert.Equal(0, Model.LogLikelihood(empty));
        Assert.Equal(0, Model.SmoothStates(empty).RowCount);
        Close.To([.. Seen.Select(Mean)], Model.Smooth(empty).Means.Span, 1e-13);
    }

    [Fact]
    public void Simulate_HasTheModelsMoments()
    {
        (FunctionalPcaModel model, (int, double, double)[] pairs) = (Model, [(0, 0.9, 0.1), (2, 0.9, 0.1)]);
        double[][] draws =
        [
            .. Enumerable
                .Range(0, 6000)
                .Select(seed => model.Simulate(Times(pairs), Places(pairs), seed).Series.Values.ToArray()),
        ];
        Assert.InRange(draws.Average(draw => draw[1]) - Mean(pairs[1]), -0.2, 0.2);
        Close.To(Covariance(pairs, pairs)[0, 0] + 0.4, draws.Select(draw => draw[0]).Variance(), 0.06);
        Close.To(
            Covariance(pairs, pairs)[0, 1] + 0.1,
            draws.Select(draw => draw[0]).Covariance(draws.Select(draw => draw[1])),
            0.06
        );
    }

    [Theory]
    [MemberData(nameof(TestBackends.Both), MemberType = typeof(TestBackends))]
    public void APoint_HasOneValue_AloneWithOthersAndAfterSaving(string name)
    {
        (Backend backend, FunctionalPcaModel model) = (TestBackends.Get(name), SmallField.Fit.Model);
        double alone = model.Smooth(SmallField.Data, new Timeline([7.0]), Meshes.Points(0.3, 0.4), backend).Mean(0);
        FunctionalPcaModel saved = ModelFile.Parse<FunctionalPcaModel>(ModelFile.ToJson(model));
        Close.To(
            alone,
            saved
                .Smooth(SmallField.Data, new Timeline([-9.0, 7, 300]), Meshes.Points(0, 0, 0.3, 0.4, 1.2, 1), backend)
                .Mean(1),
            1e-12
        );
        Assert.Equal(ModelFile.ToJson(model), ModelFile.ToJson(saved));
        Assert.Equal(
            [1],
            Assert
                .Throws<OutsideDomainException>(() =>
                    model.Smooth(SmallField.Data, new Timeline([7.0, 7]), Meshes.Points(0, 0, 1.2, 0))
                )
                .Points
        );
    }

    [Fact]
    public void TimesOffTheGrid_AreRefused()
    {
        Assert.Contains(
            "10.25 is 0.5 steps",
            Assert
                .Throws<ArgumentException>(() => Model.Smooth(Data, new Timeline([10.25]), Meshes.Points(0, 0)))
                .Message
        );
        Assert.Throws<ArgumentException>(() => Model.Smooth(Data, new Timeline([1e300]), Meshes.Points(0, 0)));
        Assert.Throws<ArgumentException>(() =>
            Model.LogLikelihood(new FieldSeries(new Timeline([DateTime.UnixEpoch]), Meshes.Points(0, 0), [1]))
        );
    }

    [Theory]
    [InlineData("[0.5, 0.3]", "[0.5, 0.5]", "components[0].ar is not stationary")]
    [InlineData("[[1, 3, 3], [1, 3, 1]]", "[[1, 3, 3]]", "placeEffect has 1 rows")]
    [InlineData("[0.5, -0.25]", "[0.5]", "timeEffect.season has 1 entries")]
    [InlineData("[0, 2, 3]]", "[0, 2, 4]]", "mesh: triangles[1] uses vertex 4")]
    [InlineData("\"step\": 0.5", "\"step\": 0", "time: step is 0")]
    [InlineData("\"period\"", "\"perod\"", "did you mean period")]
    public void FaultyFile_NamesTheField(string good, string bad, string words) =>
        Assert.Contains(
            words,
            Assert.Throws<InvalidDataException>(() => ModelFile.Parse(Planes.Replace(good, bad))).Message
        );

    [Fact]
    public void DamagedFiles_AreRefusedOrUsable() =>
        JsonMutations.Check(
            Planes,
            text =>
            {
                FunctionalPcaModel model = ModelFile.Parse<FunctionalPcaModel>(text);
                Assert.True(
                    Record.Exception(() => model.Smooth(Data)) is null or ArgumentException or NumericalException
                );
            },
            count: 800
        );

    private static Timeline Times((int Step, double, double)[] pairs) =>
        new([.. pairs.Select(at => 10 + (0.5 * at.Step))]);

    private static Locations Places((int, double X, double Y)[] pairs) =>
        Point2.Pack(pairs.Select(at => new Point2(at.X, at.Y)), false);

    private static double SiteVariance((int, double X, double Y) at) => (at.X, at.Y) == (0.25, 0.5) ? 0 : 0.1;

    private static double Mean((int Step, double X, double Y) at)
    {
        (double u, (double sin, double cos)) = (at.Step / 8.0, Math.SinCos(2 * Math.PI * at.Step / 5));
        double own = SiteVariance(at) > 0 ? 0 : 0.4 + (0.2 * Math.Sqrt(0.5) * (1 - (2 * u))) + (0.1 * cos);
        return 1 + (2 * at.X) + ((2 * u) - 1 + (0.5 * cos) - (0.25 * sin)) + (at.Y * ((2 * u) + sin)) + own;
    }

    private static double Component(int j, (int, double X, double Y) at) => j == 0 ? 1 + at.X : at.X - (2 * at.Y);

    /// <summary>From the weights of the process as a moving average.</summary>
    private static double Autocovariance(int j, int lag)
    {
        (double k1, double k2, double variance) = j == 0 ? (0.5, 0.3, 2.0) : (-0.6, 0.0, 0.7);
        List<double> weights = [1, k1];
        while (weights.Count < 400)
        {
            weights.Add((k1 * weights[^1]) + (k2 * weights[^2]));
        }

        return variance * weights.Zip(weights.Skip(Math.Abs(lag)), (a, b) => a * b).Sum();
    }

    private static DenseMatrix Covariance((int Step, double, double)[] rows, (int Step, double, double)[] columns) =>
        DenseMatrix.Create(rows.Length, columns.Length, (a, b) =>
            Enumerable
                .Range(0, 2)
                .Sum(j =>
                    Component(j, rows[a]) * Component(j, columns[b]) * Autocovariance(j, rows[a].Step - columns[b].Step)
                )
        );
}
