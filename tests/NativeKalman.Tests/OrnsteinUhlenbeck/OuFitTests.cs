using MathNet.Numerics.LinearAlgebra.Double;
using NativeKalman.OrnsteinUhlenbeck;

namespace NativeKalman.Tests.OrnsteinUhlenbeck;

public sealed class OuFitTests
{
    private static readonly FactorOuFitOptions Two = new() { Factors = 2, Restarts = 3 };

    private static CancellationToken Token => TestContext.Current.CancellationToken;

    private static TimeSeries Data { get; } = OuCases.Uneven(OuCases.Spiral, 400, seed: 11);

    [Theory]
    [MemberData(nameof(TestBackends.Both), MemberType = typeof(TestBackends))]
    public void Fit_EndsAtAMaximum_InCanonicalForm(string name)
    {
        Backend backend = TestBackends.Get(name);
        FactorOuFit fit = Fit(Data, Two with { Backend = backend });
        FactorOuGradient gradient = fit.Model.Gradient(Data, backend, null, Token);
        Assert.Equal(StopReason.Converged, fit.Summary.StopReason);
        Assert.Equal(15, fit.Summary.ParameterCount);
        Close.To(gradient.LogLikelihood, fit.Summary.LogLikelihood, 1e-11);
        Assert.InRange(fit.Summary.LogLikelihood - OuCases.Spiral.LogLikelihood(Data, backend, null, Token), 0, 20);
        Assert.All([.. gradient.Theta.Enumerate(), .. gradient.Loadings.Enumerate(), .. gradient.Mean], x =>
            Assert.InRange(x, -0.05, 0.05)
        );
        Close.To(fit.Model.ToCanonical().Theta.ToRowMajorArray(), fit.Model.Theta.ToRowMajorArray(), 1e-12);
    }

    [Fact]
    public void Objective_HasTheGradientOfItsValue()
    {
        var layout = new OuLayout(3, 3);
        var objective = new OuObjective(new StandardData(Data.Slice(0, 40)), layout, Backend.Auto, Token);
        Random random = RandomSource.Create(1);
        double[] point = [.. Enumerable.Range(0, layout.Length).Select(_ => 0.3 + (0.5 * random.NextDouble()))],
            gradient = new double[layout.Length];
        double At(int k, double step) => objective.Value([.. point.Select((x, i) => i == k ? x + step : x)]);
        objective.Evaluate(point, gradient);
        Close.To([.. point.Select((_, k) => (At(k, 1e-5) - At(k, -1e-5)) / 2e-5)], gradient, 1e-7);

        var rescaled = new OuRescaling(objective, layout, point, 40);
        double[] move = [.. Enumerable.Range(0, rescaled.Length).Select(_ => random.NextGaussian())],
            slopes = new double[move.Length];
        double Moved(int k, double step) =>
            objective.Value(rescaled.Point([.. move.Select((x, i) => i == k ? x + step : x)]));
        rescaled.Evaluate(move, slopes);
        Close.To([.. move.Select((_, k) => (Moved(k, 1e-4) - Moved(k, -1e-4)) / 2e-4)], slopes, 1e-7);
    }

    [Fact]
    public void Bic_FindsTheNumberOfFactors()
    {
        FactorOuFit fit = Fit(Data, new() { Restarts = 2 });
        Assert.Equal([1, 2, 3], fit.Candidates.Select(candidate => candidate.Model.FactorCount));
        Assert.Same(fit.Candidates[1].Model, fit.Model);
        Assert.True(fit.Candidates[2].Summary.LogLikelihood >= fit.Summary.LogLikelihood - 1e-4);
        Close.To((15 * Math.Log(400)) - (2 * fit.Summary.LogLikelihood), fit.Summary.Bic, 1e-14);
    }

    [Fact]
    public void MoreFactorsThanSeries_FindsBothTimeScales()
    {
        var truth = new FactorOuModel(
            DenseMatrix.OfDiagonalArray([1, 0.02]),
            DenseMatrix.OfRowArrays([1, 0.2]),
            new DenseVector(1),
            new DenseVector([0.05])
        );
        FactorOuFit fit = Fit(OuCases.Uneven(truth, 3000, seed: 2), Two);
        Assert.InRange(fit.Model.Modes[0].Rate, 0.7, 1.4);
        Assert.InRange(fit.Model.Modes[1].Rate, 0.01, 0.04);
    }

    [Fact]
    public void ManySeries_SomeOfThemShort_ConvergeInFewIterations()
    {
        const int series = 250;
        Random random = RandomSource.Create(5);
        var truth = new FactorOuModel(
            DenseMatrix.OfRowArrays([0.01, 0.005], [0, 0.03]),
            DenseMatrix.Create(series, 2, (_, _) => random.NextGaussian()),
            new DenseVector(series),
            DenseVector.Create(series, _ => 0.05 + random.NextDouble())
        );
        TimeSeries drawn = truth.Simulate(Timeline.Regular(300), 5);
        TimeSeries data = drawn.Mapped(series, (row, i) => i < 10 && row >= 20 ? double.NaN : drawn[row, i]);
        FactorOuFit fit = Fit(
            data,
            new()
            {
                Factors = 2,
                Restarts = 1,
                MaxIterations = 200,
            }
        );
        Assert.True(fit.Summary.Converged);
        Assert.InRange(
            fit.Summary.LogLikelihood - truth.LogLikelihood(data, null, null, Token),
            0.4 * fit.Summary.ParameterCount,
            0.6 * fit.Summary.ParameterCount
        );
    }

    [Fact]
    public void LeadingSeries_AreThoseThatTheOthersFollow()
    {
        // Series 1 and 4 are two independent factors, and each of the others is one of them with noise.
        var loadings = DenseMatrix.OfRowArrays([0.8, 0], [1, 0], [0.7, 0], [0, 0.9], [0, 1], [0, -0.6]);
        var shared = loadings.TransposeAndMultiply(loadings);
        int[] chosen = [0, 2];
        new LeadingSeries(shared.MapIndexed((i, j, entry) => i == j ? 1 : entry), 0.9 * shared).Improve(chosen, Token);
        Assert.Equal([1, 4], chosen.Order());
    }

    [Fact]
    public void Fit_IgnoresTheOrderAndUnitsOfColumns_AndTheThreads()
    {
        FactorOuFit fit = Fit(Data, Two with { Threads = 1 });
        Assert.Equal(fit.Model.Theta, Fit(Data, Two with { Threads = 4 }).Model.Theta);

        int[] order = [2, 0, 1];
        double[] units = [1e-8, -1, 1e8];
        TimeSeries changed = Data.Mapped(3, (row, i) => units[i] * Data[row, order[i]]);
        Estimates smoothed = Fit(changed, Two).Model.Smooth(changed, null, null, Token);
        TimeSeries back = Data.Mapped(3, (row, i) => smoothed.Mean(row, (i + 1) % 3) / units[(i + 1) % 3]);
        Close.To(fit.Model.Smooth(Data, null, null, Token).Means.Span, back.Values.Span, 1e-6);
    }

    // With a factor too many, one rate of this draw runs to 10⁷ while another direction loses its diffusion.
    [Fact]
    public void AnIllConditionedCanonicalForm_KeepsTheLikelihoodThatWasFound()
    {
        var truth = new FactorOuModel(
            DenseMatrix.OfRowArrays([6, 2], [-2, 1.8]),
            DenseMatrix.OfRowArrays([0.7, 0.8], [0.1, -0.1]),
            new DenseVector(2),
            DenseVector.Create(2, 0.1)
        );
        TimeSeries data = truth.Simulate(Timeline.Regular(5000), 612);
        Assert.All(Fit(data, new() { Restarts = 1, StandardErrors = false }).Candidates, candidate =>
            Assert.Equal(candidate.Maxima[0], candidate.Model.LogLikelihood(data, Backend.Managed, null, Token), 0.01)
        );
    }

    [Fact]
    public void OneIteration_IsNotConvergence() =>
        Assert.Equal(StopReason.IterationLimit, Fit(Data, Two with { MaxIterations = 1 }).Summary.StopReason);

    [Fact]
    public void AConstantSeries_IsNamedAsABoundary()
    {
        TimeSeries wider = Data.Mapped(4, (row, i) => i == 3 ? 0.1 : Data[row, i]);
        FactorOuFit fit = Fit(wider, Two);
        Assert.True(fit.Estimates.NoiseVariance[3].OnBoundary);
        Assert.Contains(fit.Summary.Warnings, warning =>
            warning.Contains("boundary at zero and no part in the likelihood: y4", StringComparison.Ordinal)
        );
        Close.To(Fit(Data, Two).Summary.LogLikelihood, fit.Model.LogLikelihood(wider, null, null, Token), 1e-10);

        FactorOuFit flat = Fit(Data.Mapped(1, (_, _) => 7), Two);
        Assert.Equal(
            (false, 7, true),
            (flat.Summary.Converged, flat.Model.Mean[0], flat.Estimates.NoiseVariance[0].OnBoundary)
        );
    }

    [Fact]
    public void ACopiedSeries_IsNotReportedAsConverged()
    {
        FactorOuFit fit = Fit(
            Data.Slice(0, 100).Mapped(2, (row, _) => Data[row, 0]),
            new() { Factors = 1, Restarts = 2 }
        );
        Assert.False(fit.Summary.Converged);
        Assert.Contains(fit.Summary.Warnings, warning => warning.Contains("no maximum", StringComparison.Ordinal));
    }

    // A moving average is smoother than any noisy OU process, so the noise rests at zero and the rest is an AR(1) fit.
    [Fact]
    public void ZeroNoise_IsABoundary_AndLeavesTheStandardErrorOfAnAutoregression()
    {
        const int rows = 4000;
        TimeSeries drawn = OuCases.Scalar(noise: 0).Simulate(Timeline.Regular(rows + 1), 3);
        FactorOuFit fit = Fit(
            drawn.Slice(0, rows).Mapped(1, (row, _) => drawn[row, 0] + (0.2 * drawn[row + 1, 0])),
            new() { Factors = 1, Restarts = 2 }
        );
        Assert.Equal(
            (true, 0, true),
            (fit.Summary.Converged, fit.Model.NoiseVariance[0], fit.Estimates.NoiseVariance[0].OnBoundary)
        );
        double phi = Math.Exp(-fit.Model.Modes[0].Rate);
        Close.To(Math.Sqrt((1 - (phi * phi)) / rows) / phi, fit.Estimates.Rates[0].StandardError, 0.01);
    }

    [Fact]
    public void Intervals_CoverTheTruthAsOftenAsTheySay()
    {
        FactorOuModel truth = OuCases.Spiral;
        OuMode mode = truth.Modes[0];
        double[] expected =
        [
            mode.Rate,
            mode.HalfLife,
            mode.Period,
            .. truth.Mean,
            .. truth.NoiseVariance,
            .. truth.ToBlockDiagonal().Loadings.ToRowMajorArray(),
        ];
        double coverage = Enumerable
            .Range(0, 30)
            .Average(seed =>
            {
                FactorOuEstimates found = Fit(
                    truth.Simulate(Timeline.Regular(2000), seed),
                    Two with
                    {
                        Restarts = 1,
                    }
                ).Estimates;
                ParameterEstimate[] all =
                [
                    found.Rates[0],
                    found.HalfLives[0],
                    found.Periods[0],
                    .. found.Mean,
                    .. found.NoiseVariance,
                    .. found.BlockDiagonalLoadings.SelectMany(row => row),
                ];
                return all.Zip(expected, (estimate, value) => estimate.Lower < value && value < estimate.Upper ? 1 : 0)
                    .Average();
            });
        Assert.InRange(coverage, 0.9, 0.985);
    }

    [Fact]
    public void HeldOutRows_AreNotFitted_AndAreScored()
    {
        FactorOuFit fit = Fit(Data, Two with { HoldOutRows = 100 });
        Assert.Equal(Fit(Data.Slice(0, 300), Two).Model.Theta, fit.Model.Theta);
        Assert.Equal(Data.Slice(300, 100).ObservedCount, fit.HoldOut!.ObservedCount);
        Assert.InRange(fit.HoldOut.Coverage, 0.9, 0.99);
        Close.To(
            fit.Model.LogLikelihood(Data, null, null, Token),
            fit.Summary.LogLikelihood + fit.HoldOut.LogLikelihood,
            1e-11
        );
    }

    [Fact]
    public void Fit_RefusesWhatItCannotDo_AndCanBeCancelled()
    {
        Assert.All(
            [
                new() { Factors = 0 },
                new() { FactorCounts = [] },
                Two with
                {
                    FactorCounts = [1],
                },
                Two with
                {
                    Restarts = 0,
                },
                Two with
                {
                    HoldOutRows = 400,
                },
            ],
            (FactorOuFitOptions options) => Assert.ThrowsAny<ArgumentException>(() => Fit(Data, options))
        );
        Assert.Throws<ArgumentException>(() => Fit(Data.Slice(0, 2), Two));
        Assert.Throws<ArgumentException>(() => Fit(Data.Mapped(2, (row, i) => i == 0 ? row : double.NaN), Two));
        Assert.ThrowsAny<OperationCanceledException>(() =>
            FactorOuModel.Fit(Data, Two, null, new CancellationToken(true))
        );
    }

    [Theory]
    [InlineData("Desulfovibrio,Coprococcus", 1, -574.042)]
    [InlineData("Desulfovibrio,Coprococcus", 2, -564.212)]
    [InlineData("Desulfovibrio,Coprococcus", 3, -559.026)]
    [InlineData("Desulfovibrio,Bilophila,Campylobacter,Escherichia", 2, -2055.602)]
    [InlineData("Desulfovibrio,Bilophila,Campylobacter,Escherichia", 3, -1967.493)]
    [InlineData("Desulfovibrio,Bilophila,Campylobacter,Escherichia", 4, -1938.027)]
    public void GutData_ReachTheBestKnownMaxima(string columns, int factors, double best)
    {
        TimeSeries data = PlainCsv.Load(Paths.SharedData("gut/log-ratios.csv")).Series(columns.Split(','));
        FactorOuFit fit = Fit(data, new() { Factors = factors });
        Assert.True(fit.Summary.Converged);
        Assert.InRange(fit.Summary.LogLikelihood, best - 0.05, 0);
        Close.To(fit.Summary.LogLikelihood, fit.Model.LogLikelihood(data, Backend.Managed, null, Token), 1e-9);
        Close.To(fit.Summary.LogLikelihood, fit.Model.ToBlockDiagonal().LogLikelihood(data, null, null, Token), 1e-9);
    }

    [Fact]
    public void SeaSurfaceData_ConvergeWithElevenFactors()
    {
        TimeSeries data = PlainCsv.Load(Paths.SharedData("sst/anomalies.csv")).Series();
        FactorOuFit fit = Fit(
            data,
            new()
            {
                Factors = 11,
                Restarts = 1,
                StandardErrors = false,
            }
        );
        Assert.True(fit.Summary.Converged);
        Assert.InRange(fit.Model.LogLikelihood(data, Backend.Managed, null, Token), -17914.5, 0);
    }

    private static FactorOuFit Fit(TimeSeries data, FactorOuFitOptions options) =>
        FactorOuModel.Fit(data, options, null, Token);
}
