using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Double;
using NativeKalman.Factorization;
using Vector = MathNet.Numerics.LinearAlgebra.Vector<double>;

namespace NativeKalman.Tests.Factorization;

public class PsmfModelTests
{
    /// <summary>With V = 0 the filter is Kalman's. This is the local level whose first state is N(0, 1).</summary>
    internal static PsmfDefinition Level(double unit = 1) =>
        new()
        {
            Dictionary = DenseMatrix.Create(1, 1, 1),
            DictionaryCovariance = new DenseMatrix(1),
            StateMean = new DenseVector(1),
            StateCovariance = new DenseMatrix(1),
            ProcessCovariance = DenseMatrix.Create(1, 1, unit * unit),
            NoiseVariance = DenseVector.Create(1, unit * unit),
        };

    [Theory]
    [MemberData(nameof(TestBackends.All), MemberType = typeof(TestBackends))]
    public void LocalLevel_HasItsKnownAnswersInAnyUnit(string name)
    {
        Backend backend = TestBackends.Get(name);
        foreach (double unit in (double[])[1, 1e-8, 1e8, 1e-100, 1e100])
        {
            var model = new PsmfModel(Level(unit));
            var data = new TimeSeries([unit, 2 * unit, 3 * unit], 1);
            Close.To(-5.23159797065 - (3 * Math.Log(unit)), model.LogLikelihood(data, backend), 1e-11);
            Close.To([0.5 * unit, 1.4 * unit, 31.0 / 13 * unit], model.Filter(data, backend).Means.Span, 1e-13);
        }

        var level = new PsmfModel(Level());
        Estimates smoothed = level.Smooth(new TimeSeries([1, 2, 3], 1), backend),
            ahead = level.Forecast(new TimeSeries([1, 2, 3], 1), 2, backend);
        Close.To([12.0 / 13, 23.0 / 13, 31.0 / 13], smoothed.Means.Span, 1e-13);
        Close.To([5.0 / 13, 6.0 / 13, 8.0 / 13], smoothed.Variances.Span, 1e-13);
        Close.To([31.0 / 13, 31.0 / 13], ahead.Means.Span, 1e-13);
        Close.To([2 + (8.0 / 13), 3 + (8.0 / 13)], ahead.Variances.Span, 1e-13);
        Close.To(-3.95368928379, level.LogLikelihood(new TimeSeries([1, double.NaN, 3], 1), backend), 1e-11);
        Assert.Equal(0, level.LogLikelihood(new TimeSeries([double.NaN, double.NaN], 1), backend));
        Assert.Equal(0, level.Smooth(new TimeSeries([], 1), backend).RowCount);
        Assert.Equal(0, level.Filter(new TimeSeries([], 1), backend).RowCount);
    }

    [Theory]
    [MemberData(nameof(TestBackends.All), MemberType = typeof(TestBackends))]
    public void StateWithoutNoise_StaysWhereItIs(string name)
    {
        Backend backend = TestBackends.Get(name);
        var model = new PsmfModel(
            Level() with
            {
                Dictionary = DenseMatrix.Create(1, 2, 1),
                DictionaryCovariance = new DenseMatrix(2),
                StateMean = new DenseVector([0, 5]),
                StateCovariance = new DenseMatrix(2),
                ProcessCovariance = DenseMatrix.OfDiagonalArray([1, 0]),
            }
        );
        var data = new TimeSeries([6, 7], 1);
        Close.To(-3.34259602263, model.LogLikelihood(data, backend), 1e-11);
        Close.To([0.8, 5, 1.4, 5], model.SmoothStates(data, backend).Means.Span, 1e-13);
    }

    [Theory]
    [MemberData(nameof(TestBackends.All), MemberType = typeof(TestBackends))]
    public void VagueState_LosesNoDigits(string name)
    {
        var model = new PsmfModel(Level() with { StateCovariance = DenseMatrix.Create(1, 1, 1e30) });
        Estimates states = model.FilterStates(new TimeSeries([1, 2], 1), TestBackends.Get(name));
        Close.To([1, 2.0 / 3], states.Variances.Span, 1e-14);
    }

    [Theory]
    [MemberData(nameof(TestBackends.Both), MemberType = typeof(TestBackends))]
    public void Smoother_EndsWhereTheFilterDoes_WhenTheDictionaryIsKnown(string name)
    {
        Backend backend = TestBackends.Get(name);
        foreach (string form in PsmfCase.Forms)
        {
            PsmfCase given = PsmfCase.Make(form, 5, 2, seed: 22);
            var model = new PsmfModel(given.Definition with { DictionaryCovariance = new DenseMatrix(2) });
            Estimates filtered = model.Filter(given.Data, backend),
                smoothed = model.Smooth(given.Data, backend);
            Close.To(filtered.Means.Span[^5..], smoothed.Means.Span[^5..], 1e-10, form);
            Close.To(filtered.Variances.Span[^5..], smoothed.Variances.Span[^5..], 1e-10, form);
            Assert.True(smoothed.Variances.ToArray().Sum() < filtered.Variances.ToArray().Sum());
        }
    }

    [Theory]
    [InlineData(0.3)]
    [InlineData(100)]
    [InlineData(1e6)]
    public void Matern_KeepsItsStationaryCovariance(double length)
    {
        double kappa = Math.Sqrt(3) / length;
        var matern = new Matern32(length, 0.1);
        Matrix<double> a = new DenseMatrix(2, 2, matern.Transition(1)),
            q = new DenseMatrix(2, 2, matern.ProcessCovariance(1));
        Matrix<double> stationary = DenseMatrix.OfDiagonalArray([0.1, 0.1 * kappa * kappa]);
        Close.To(stationary.ToColumnMajorArray(), ((a * stationary * a.Transpose()) + q).ToColumnMajorArray(), 1e-13);
        Close.To((1 + kappa) * Math.Exp(-kappa), a[0, 0], 1e-13);

        // The difference of stationary covariances would have no digits of this left.
        Close.To(0.1 * MathNet.Numerics.SpecialFunctions.GammaLowerRegularized(3, 2 * kappa), q[0, 0], 1e-10);
    }

    [Fact]
    public void Duals_HaveTheSlopesOfDifferences()
    {
        static Dual F(Dual x) =>
            (Dual.Exp(-x) * Dual.Cos(x) / Dual.Log(2 + x)) - Dual.Pow(x, 1.5) + Dual.Tanh(Dual.Sin(3 * x));

        Close.To((F(0.7 + 1e-6).Value - F(0.7 - 1e-6).Value) / 2e-6, F(new Dual(0.7, 1)).Slope, 1e-8);
    }

    [Fact]
    public void Simulation_HasTheModelsMoments()
    {
        PsmfCase given = PsmfCase.Make("wide", 3, 2, seed: 14);
        Estimates expected = given.Model.Forecast(new TimeSeries([], 3), 2);
        double[][] draws =
        [
            .. Enumerable
                .Range(0, 8000)
                .Select(seed => given.Model.Simulate(Timeline.Regular(2), seed).Values.ToArray()),
        ];
        for (int cell = 0; cell < 6; cell++)
        {
            double[] z =
            [
                .. draws.Select(draw =>
                    (draw[cell] - expected.Means.Span[cell]) / Math.Sqrt(expected.Variances.Span[cell])
                ),
            ];
            Assert.InRange(z.Average(), -0.05, 0.05);
            Assert.InRange(z.Average(value => value * value), 0.92, 1.08);
        }
    }

    [Theory]
    [MemberData(nameof(TestBackends.Both), MemberType = typeof(TestBackends))]
    public void Overflow_NamesItsRow(string name)
    {
        Backend backend = TestBackends.Get(name);
        var exploding = new PsmfModel(Level() with { Dynamics = PsmfDynamics.Linear(DenseMatrix.Create(1, 1, 1e100)) });
        Assert.Equal(
            2,
            Assert.Throws<NumericalException>(() => exploding.Forecast(new TimeSeries([1], 1), 5, backend)).Row
        );
        Assert.Equal(
            1,
            Assert
                .Throws<NumericalException>(() =>
                    new PsmfModel(Level()).LogLikelihood(new TimeSeries([1, 1e200], 1), backend)
                )
                .Row
        );
        Assert.Throws<NumericalException>(() => exploding.Simulate(Timeline.Regular(9)));
    }

    [Fact]
    public void BadDefinitions_AreRefusedByName()
    {
        Vector Of(double value) => DenseVector.Create(1, value);
        (Func<PsmfDefinition> Make, string Words)[] faults =
        [
            (() => Level() with { NoiseVariance = Of(0) }, "noiseVariance[0] is 0"),
            (() => Level() with { Scale = Of(-1) }, "scale[0] is -1"),
            (() => Level() with { StateMean = new DenseVector(2) }, "state.mean has 2"),
            (() => Level() with { DictionaryCovariance = DenseMatrix.Create(1, 1, -1) }, "dictionaryCovariance[0][0]"),
            (() => Level() with { ProcessCovariance = null }, "processCovariance is missing"),
            (() => Level() with { DegreesOfFreedom = 0 }, "degreesOfFreedom is 0"),
            (() => Level() with { Dynamics = PsmfDynamics.Cosine(0.1, 0.2) }, "move 2 coefficients"),
            (() => Level() with { Dynamics = PsmfDynamics.Cosine(double.NaN) }, "finite"),
            (() => Level() with { Dynamics = PsmfDynamics.Matern32(0) }, "lengthScale is 0"),
            (() => Level() with { LearningRate = 0.1 }, "no parameters"),
        ];
        Assert.All(faults, fault =>
            Assert.Contains(
                fault.Words,
                Assert.ThrowsAny<ArgumentException>(() => new PsmfModel(fault.Make())).Message,
                StringComparison.Ordinal
            )
        );
        Assert.Throws<ArgumentException>(() => new PsmfModel(Level()).LogLikelihood(new TimeSeries([1, 2], 2)));
    }

    [Theory]
    [MemberData(nameof(TestBackends.Both), MemberType = typeof(TestBackends))]
    public void Likelihood_KeepsNoHistory_AndMayBeShared(string name)
    {
        Backend backend = TestBackends.Get(name);
        PsmfModel model = PsmfCase.Small;
        TimeSeries data = PsmfCase.Waves(20_000, 6);
        double serial = model.LogLikelihood(data, backend);
        long before = GC.GetAllocatedBytesForCurrentThread();
        model.LogLikelihood(data, backend);
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 4096);
        Assert.All(Workers.Map(8, 8, _ => model.LogLikelihood(data, backend), default), value =>
            Assert.Equal(serial, value)
        );
        Assert.ThrowsAny<OperationCanceledException>(() =>
            model.LogLikelihood(data, backend, null, new CancellationToken(true))
        );
    }
}
