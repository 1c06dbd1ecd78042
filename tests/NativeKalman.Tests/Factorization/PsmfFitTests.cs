using MathNet.Numerics.LinearAlgebra.Double;
using NativeKalman.Factorization;

namespace NativeKalman.Tests.Factorization;

public class PsmfFitTests
{
    private static readonly PsmfDynamicsKind[] BuiltIn =
    [
        .. Enum.GetValues<PsmfDynamicsKind>().Where(kind => kind != PsmfDynamicsKind.Custom),
    ];

    [Theory]
    [MemberData(nameof(TestBackends.Both), MemberType = typeof(TestBackends))]
    public void UnitsAndColumnOrder_DoNotChangeTheFit(string name)
    {
        Backend backend = TestBackends.Get(name);
        const int D = 13;
        TimeSeries data = PsmfCase.WithHoles(PsmfCase.Waves(150, D), 0.2);
        static double Unit(int i) => Math.Pow(10, (3 * i) - 15);
        TimeSeries other = PsmfCase.Map(data, (k, i, _) => Unit(i) * (data[k, D - 1 - i] + 100));
        foreach (PsmfDynamicsKind kind in BuiltIn)
        {
            var options = new PsmfFitOptions
            {
                Rank = 2,
                Dynamics = kind,
                Robust = kind == PsmfDynamicsKind.Linear,
                Backend = backend,
            };
            Estimates plain = PsmfModel.Fit(data, options).Model.Forecast(data, 3, backend);
            Estimates scaled = PsmfModel.Fit(other, options).Model.Forecast(other, 3, backend);
            for (int i = 0; i < D; i++)
            {
                Close.To(plain.Mean(2, D - 1 - i) + 100, scaled.Mean(2, i) / Unit(i), 1e-9, $"{kind}");
                Close.To(
                    plain.StandardDeviation(2, D - 1 - i),
                    scaled.StandardDeviation(2, i) / Unit(i),
                    1e-7,
                    $"{kind}"
                );
            }
        }
    }

    [Theory]
    [InlineData(PsmfDynamicsKind.RandomWalk)]
    [InlineData(PsmfDynamicsKind.Linear)]
    [InlineData(PsmfDynamicsKind.Harmonic)]
    [InlineData(PsmfDynamicsKind.Matern32)]
    public void Smoothing_RecoversHiddenValues_FromTheFirstRowOn(PsmfDynamicsKind kind)
    {
        TimeSeries whole = PsmfCase.Waves(400, 8),
            data = PsmfCase.WithHoles(whole, 0.3);
        Estimates smoothed = PsmfModel.Fit(data, new() { Rank = 2, Dynamics = kind }).Model.Smooth(data);
        double[] squares =
        [
            .. whole.Values.ToArray().Zip(smoothed.Means.ToArray(), (value, mean) => Math.Pow(value - mean, 2)),
        ];
        Assert.InRange(Math.Sqrt(squares.Average()), 0.08, 0.115);
        Assert.InRange(Math.Sqrt(squares[..16].Average()), 0, 0.17);
    }

    [Theory]
    [InlineData(PsmfLearning.Iterative, 200)]
    [InlineData(PsmfLearning.Recursive, 1)]
    public void Learning_MovesAWrongFrequencyToTheRightOne(PsmfLearning learning, int passes)
    {
        PsmfDefinition truth = PsmfModelTests.Level() with
        {
            Dictionary = new DenseMatrix(4, 1, [1, -2, 0.5, 1.5]),
            Dynamics = PsmfDynamics.Cosine(0.013),
            ProcessCovariance = new DenseMatrix(1),
            NoiseVariance = DenseVector.Create(4, 0.1),
        };
        TimeSeries data = new PsmfModel(truth).Simulate(Timeline.Regular(1500));
        var start = new PsmfModel(
            truth with
            {
                Dynamics = PsmfDynamics.Cosine(0.0131),
                DictionaryCovariance = DenseMatrix.Create(1, 1, 0.1),
            }
        );
        PsmfModel fitted = PsmfModel
            .Fit(
                data,
                new()
                {
                    Start = start,
                    Learning = learning,
                    Passes = passes,
                }
            )
            .Model;
        Assert.InRange(fitted.Dynamics.Parameters.Span[0], 0.013 - 1e-5, 0.013 + 1e-5);
    }

    [Fact]
    public void CustomParameters_AreLearnedWithinTheirLimits()
    {
        static void Decay(ReadOnlySpan<Dual> x, ReadOnlySpan<Dual> theta, long step, Span<Dual> next) =>
            next[0] = theta[0] * x[0];
        PsmfModel With(PsmfDynamics dynamics) => new(PsmfModelTests.Level() with { Dynamics = dynamics });
        TimeSeries data = With(PsmfDynamics.Custom(Decay, [0.8])).Simulate(Timeline.Regular(1500));
        double Learned(double most) =>
            PsmfModel
                .Fit(data, new() { Start = With(PsmfDynamics.Custom(Decay, [0.4], [0], [most])), Passes = 100 })
                .Model.Dynamics.Parameters.Span[0];

        Assert.InRange(Learned(1), 0.75, 0.85);
        Assert.Equal(0.6, Learned(0.6));
    }

    [Fact]
    public void PeriodicModel_KeepsItsPhase_OnOldRowsAndNew()
    {
        TimeSeries all = PsmfCase.Waves(460, 5),
            training = all.Slice(0, 400);
        PsmfModel model = PsmfModel.Fit(training, new() { Rank = 2, Dynamics = PsmfDynamicsKind.Harmonic }).Model;
        foreach (TimeSeries given in (TimeSeries[])[training, all.Slice(333, 67), all.Slice(400, 20)])
        {
            double[] future = all.Slice((int)given.Timeline.Times.Span[^1] + 1, 40).Values.ToArray();
            double[] forecast = model.Forecast(given, 40).Means.ToArray();
            Assert.InRange(
                Math.Sqrt(future.Zip(forecast, (value, mean) => Math.Pow(value - mean, 2)).Average()),
                0,
                0.13
            );
        }
    }

    [Fact]
    public void TinyAndFlatTables_FitOrAreRefusedClearly()
    {
        const double N = double.NaN;
        TimeSeries[] tables =
        [
            new([4], 1),
            new([1, 2], 1),
            new([1, 2, 3], 3),
            new([5, 5, 5, 5], 1),
            new([1, 7, N, 2, 7, N, 4, N, N], 3),
        ];
        foreach (TimeSeries table in tables)
        {
            Assert.All(BuiltIn, kind =>
                Assert.True(double.IsFinite(PsmfModel.Fit(table, new() { Dynamics = kind }).Summary.LogLikelihood))
            );
        }

        Assert.Contains("y2 and y3", PsmfModel.Fit(tables[^1]).Summary.Warnings.Single(), StringComparison.Ordinal);
        Assert.Throws<ArgumentException>(() => PsmfModel.Fit(new TimeSeries([N, N], 1)));
        PsmfFitOptions[] refused =
        [
            new() { Rank = 4 },
            new() { Rank = 0 },
            new() { Passes = 0 },
            new() { LearningRate = N },
            new() { LengthScale = 3 },
            new() { Dynamics = PsmfDynamicsKind.Custom },
            new() { Start = PsmfCase.Small },
            new() { MaxIterations = 5 },
        ];
        Assert.All(refused, options => Assert.ThrowsAny<ArgumentException>(() => PsmfModel.Fit(tables[^1], options)));
    }
}
