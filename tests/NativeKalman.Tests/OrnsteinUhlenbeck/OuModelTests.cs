using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Double;
using NativeKalman.OrnsteinUhlenbeck;

namespace NativeKalman.Tests.OrnsteinUhlenbeck;

public sealed class OuModelTests
{
    private static CancellationToken Token => TestContext.Current.CancellationToken;

    [Theory]
    [MemberData(nameof(TestBackends.All), MemberType = typeof(TestBackends))]
    public void EachRow_GetsItsOwnGap(string name)
    {
        Backend backend = TestBackends.Get(name);
        var data = new TimeSeries([0, 0.1, 5], [1, 0.8, -0.5], 1);
        FactorOuModel model = OuCases.Scalar();
        Close.To(-3.1871709497, model.LogLikelihood(data, backend, null, Token), 1e-10);
        Close.To(
            [0.810548554923, 0.776294110781, -0.385922569752],
            model.Smooth(data, backend, null, Token).Means.Span,
            1e-11
        );
        Close.To(0.974275247357, model.Gradient(data, backend, null, Token).Theta[0, 0], 1e-10);
    }

    [Theory]
    [MemberData(nameof(TestBackends.All), MemberType = typeof(TestBackends))]
    public void DatesAMillisecondApart_AreNotRounded(string name)
    {
        const double millisecond = 1 / 86_400_000.0;
        Backend backend = TestBackends.Get(name);
        var start = new DateTime(2024, 5, 17, 13, 0, 0, DateTimeKind.Utc);
        var dated = new TimeSeries(
            new Timeline([start, start.AddMilliseconds(1), start.AddMilliseconds(50)]),
            [1, 0.8, -0.5],
            1
        );
        var model = new FactorOuModel(
            DenseMatrix.Create(1, 1, 0.05 / millisecond),
            DenseMatrix.Create(1, 1, Math.Sqrt(0.1 / millisecond)),
            new DenseVector(1),
            new DenseVector([0.25])
        );
        Close.To(-3.1871709497, model.LogLikelihood(dated, backend, null, Token), 1e-10);
    }

    // The sizes lie on both sides of the rule that chooses between dense transitions and an eigenbasis.
    [Theory]
    [InlineData(1, 1, 40)]
    [InlineData(2, 4, 6)]
    [InlineData(2, 4, 40)]
    [InlineData(3, 1, 40)]
    [InlineData(7, 3, 25)]
    [InlineData(11, 5, 12)]
    [InlineData(25, 3, 6)]
    public void Inference_MatchesDenseConditioning(int factors, int series, int rows)
    {
        FactorOuModel model = OuCases.Model(factors, series, seed: factors + rows);
        TimeSeries data = OuCases.Uneven(model, rows, seed: 1);
        var oracle = new OuOracle(model, data);
        foreach (Backend backend in new[] { Backend.Managed, Backend.Auto })
        {
            Close.To(oracle.LogLikelihood, model.LogLikelihood(data, backend, null, Token), 1e-10);
            Estimates signal = model.Smooth(data, backend, null, Token),
                states = model.SmoothStates(data, backend, null, Token);
            Close.To(oracle.SignalMeans, signal.Means.Span, 1e-9);
            Close.To(oracle.SignalVariances, signal.Variances.Span, 1e-9);
            Close.To(oracle.StateMeans, states.Means.Span, 1e-9);
            Close.To(oracle.StateVariances, states.Variances.Span, 1e-9);
        }
    }

    [Theory]
    [InlineData(1e-1)]
    [InlineData(1e-2)]
    [InlineData(3e-3)]
    [InlineData(1e-3)]
    [InlineData(1e-5)]
    [InlineData(0)]
    public void RatesThatComeTogether_LoseNoAccuracyToTheEigenbasis(double distance)
    {
        FactorOuModel plain = OuCases.Model(ModalDynamics.FewestFactors, 3, seed: 8);
        Matrix<double> theta = DenseMatrix.CreateDiagonal(plain.FactorCount, plain.FactorCount, k =>
            k == 1 ? 0.5 + distance : 0.5 + k
        );
        theta[0, 1] = 1;
        var model = new FactorOuModel(theta, plain.Loadings, plain.Mean, plain.NoiseVariance, plain.Sigma);
        TimeSeries data = OuCases.Uneven(model, 6, seed: 1);
        var oracle = new OuOracle(model, data);
        Close.To(oracle.LogLikelihood, model.LogLikelihood(data, null, null, Token), 1e-10);
        Close.To(oracle.StateVariances, model.SmoothStates(data, null, null, Token).Variances.Span, 1e-9);
    }

    [Theory]
    [MemberData(nameof(TestBackends.Both), MemberType = typeof(TestBackends))]
    public void Gradient_MatchesDifferences_WithAFullSigma(string name)
    {
        FactorOuModel model = OuCases.Model(3, 2, seed: 4);
        TimeSeries data = OuCases.Uneven(model, 12, seed: 2);
        Matrix<double> theta = model.Gradient(data, TestBackends.Get(name), null, Token).Theta;
        double At(int i, int j, double step)
        {
            Matrix<double> moved = model.Theta;
            moved[i, j] += step;
            return new OuOracle(
                new(moved, model.Loadings, model.Mean, model.NoiseVariance, model.Sigma),
                data
            ).LogLikelihood;
        }

        Close.To(
            theta.MapIndexed((i, j, _) => (At(i, j, 1e-5) - At(i, j, -1e-5)) / 2e-5).ToRowMajorArray(),
            theta.ToRowMajorArray(),
            1e-6
        );
    }

    [Theory]
    [MemberData(nameof(TestBackends.Both), MemberType = typeof(TestBackends))]
    public void ForecastsAndPredictions_ConditionOnThePastAndIncludeTheNoise(string name)
    {
        Backend backend = TestBackends.Get(name);
        FactorOuModel model = OuCases.Spiral;
        TimeSeries all = OuCases.Uneven(model, 12, seed: 3);
        var oracle = new OuOracle(model, all.Mapped(3, (row, i) => row < 9 ? all[row, i] : double.NaN));
        double[] means = oracle.SignalMeans[27..],
            variances = [.. oracle.SignalVariances[27..].Select((v, i) => v + model.NoiseVariance[i % 3])];

        Estimates forecast = model.Forecast(all.Slice(0, 9), all.Timeline.Times.Span[9..], backend, null, Token);
        Close.To(means, forecast.Means.Span, 1e-10);
        Close.To(variances, forecast.Variances.Span, 1e-10);
        Estimates oneStep = model.PredictOneStep(all, backend, null, Token);
        Close.To(means.AsSpan(0, 3), oneStep.Means.Span[27..30], 1e-10);
        Close.To(variances.AsSpan(0, 3), oneStep.Variances.Span[27..30], 1e-10);
    }

    [Fact]
    public void Simulation_HasStandardNormalResiduals()
    {
        TimeSeries data = OuCases.Uneven(OuCases.Spiral, 10_000, seed: 5);
        double[] residuals = Array.FindAll(
            OuCases.Spiral.StandardizedResiduals(data, null, null, Token).Values.ToArray(),
            double.IsFinite
        );
        Assert.Equal(data.ObservedCount, residuals.Length);
        Assert.InRange(residuals.Average(), -0.02, 0.02);
        Assert.InRange(residuals.Average(x => x * x), 0.97, 1.03);
        Assert.Equal(data.Values.ToArray(), OuCases.Uneven(OuCases.Spiral, 10_000, seed: 5).Values.ToArray());
    }

    [Theory]
    [MemberData(nameof(TestBackends.Both), MemberType = typeof(TestBackends))]
    public void WarmCallsWithBuffers_AllocateNothing(string name)
    {
        Backend backend = TestBackends.Get(name);
        CancellationToken token = Token;
        FactorOuModel model = OuCases.Model(3, 3, seed: 6);
        TimeSeries data = OuCases.Uneven(model, 200, seed: 6);
        double[] means = new double[600],
            variances = new double[600],
            gradient = new double[model.GradientLength];
        long Allocated()
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            model.LogLikelihood(data, backend, null, token);
            model.Gradient(data, gradient, backend, null, token);
            model.Smooth(data, means, variances, backend, null, token);
            model.SmoothStates(data, means, variances, backend, null, token);
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        Assert.Equal(0, Enumerable.Range(0, 3).Min(_ => Allocated()));
    }

    [Fact]
    public void ConcurrentCallers_GetTheSerialAnswers()
    {
        FactorOuModel shared = OuCases.Model(4, 3, seed: 7),
            twin = OuCases.Model(4, 3, seed: 7);
        TimeSeries[] sets = [.. Enumerable.Range(0, 16).Select(seed => OuCases.Uneven(twin, 300, seed))];
        Assert.Equal(
            sets.Select(data => twin.LogLikelihood(data, null, null, Token)),
            Workers.Map(sets.Length, 8, i => shared.LogLikelihood(sets[i], null, null, Token), Token)
        );
    }

    [Fact]
    public void NoValues_HaveALikelihoodOfOne()
    {
        Assert.Equal(0, OuCases.Scalar().LogLikelihood(new TimeSeries([], 1), null, null, Token));
        Assert.Equal(0, OuCases.Scalar().LogLikelihood(new TimeSeries([double.NaN, double.NaN], 1), null, null, Token));
        Close.To(
            [1.25],
            OuCases.Scalar().Forecast(new TimeSeries([], 1), [3], null, null, Token).Variances.Span,
            1e-14
        );
    }

    [Fact]
    public void BadArguments_AreRefusedByName()
    {
        static void Refused(string words, Action call) =>
            Assert.Contains(words, Assert.Throws<ArgumentException>(call).Message, StringComparison.Ordinal);
        FactorOuModel model = OuCases.Scalar();
        var data = new TimeSeries([1, 2, 3], 1);
        double[] buffer = new double[4];
        Refused("do not revert", () => OuCases.Scalar(rate: 0));
        Refused("do not revert", () => OuCases.Scalar(rate: -0.01));
        Refused("theta[0][0]", () => OuCases.Scalar(rate: double.NaN));
        Refused("noiseVariance[0]", () => OuCases.Scalar(noise: -1));
        Refused("model has 3", () => OuCases.Spiral.LogLikelihood(data));
        Refused("back in time", () => model.Forecast(data, [1.5]));
        Refused("means has 4", () => model.Smooth(data, buffer, buffer));
        Refused("overlap", () => model.SmoothStates(data, buffer.AsSpan(1), buffer.AsSpan(0, 3)));
        Refused("destination", () => model.Gradient(data, buffer.AsSpan(1)));
    }
}
