using NativeKalman.Persistence;
using NativeKalman.StateSpace;
using static NativeKalman.Tests.Linear.Models;

namespace NativeKalman.Tests.Linear;

/// <summary>
/// Faults that users of other state-space libraries report, each on an input small enough to work by hand.
/// </summary>
public class LinearPitfallTests
{
    public static TheoryData<string> Backends => TestBackends.All;

    [Theory, MemberData(nameof(Backends))]
    public void Units_HaveNoCutOff(string backend)
    {
        foreach (
            (double c, double expected) in new[] { (1, -5.23159797065), (1e-8, 50.0304442612), (1e8, -60.4936402025) }
        )
        {
            LinearModel model = (
                Level with
                {
                    ProcessCovariance = c * c,
                    NoiseVariance = c * c,
                    Initial = InitialState.Known(0, c * c),
                }
            ).Model();
            TimeSeries data = Series(c, 2 * c, 3 * c);
            Close.To(expected, model.LogLikelihood(data, TestBackends.Get(backend)), 1e-11);
            Estimates smoothed = model.Smooth(data, TestBackends.Get(backend));
            Close.To([12 * c / 13, 23 * c / 13, 31 * c / 13], smoothed.Means.Span, 1e-13);
            Close.To([5 * c * c / 13, 6 * c * c / 13, 8 * c * c / 13], smoothed.Variances.Span, 1e-13);
        }
    }

    [Theory, MemberData(nameof(Backends))]
    public void RedundantExactReadings_CountOnce_AndMustAgree(string backend)
    {
        LinearModel model = (
            Level with
            {
                Loadings = new double[,]
                {
                    { 1 },
                    { 1 },
                },
                NoiseVariance = new double[2],
            }
        ).Model();
        Close.To(-2.9189385332, model.LogLikelihood(new TimeSeries([2, 2], 2), TestBackends.Get(backend)), 1e-10);
        var error = Assert.Throws<NumericalException>(() =>
            model.LogLikelihood(new TimeSeries([2, 2, 2, 3], 2), TestBackends.Get(backend))
        );
        Assert.Equal((1, 1), (error.Row, error.Series));
        Assert.Contains("at row 1, series 1;", error.Message, StringComparison.Ordinal);
        Assert.Equal(error.Message.Replace(" at row 1, series 1", "", StringComparison.Ordinal), error.Reason);
    }

    [Theory, MemberData(nameof(Backends))]
    public void AStateWithNoNoise_StaysPut(string backend)
    {
        var model = new LinearModel(
            new()
            {
                Transition = ModelMatrix.Diagonal(1, 1),
                ProcessCovariance = ModelMatrix.Diagonal(1, 0),
                Loadings = new double[] { 1, 1 },
                NoiseVariance = 1,
                Initial = InitialState.Known(new double[] { 0, 5 }, ModelMatrix.Diagonal(1, 0)),
            }
        );
        Close.To(-3.34259602263, model.LogLikelihood(Series(6, 7), TestBackends.Get(backend)), 1e-11);
        Close.To([0.8, 5, 1.4, 5], model.SmoothStates(Series(6, 7), TestBackends.Get(backend)).Means.Span, 1e-14);
    }

    [Theory, MemberData(nameof(Backends))]
    public void MissingValues_AddNoConstant(string backend)
    {
        Close.To(
            -3.95368928379,
            Level.Model().LogLikelihood(Series(1, double.NaN, 3), TestBackends.Get(backend)),
            1e-11
        );
        Assert.Equal(0, Level.Model().LogLikelihood(Series(double.NaN, double.NaN), TestBackends.Get(backend)));
    }

    [Theory, MemberData(nameof(Backends))]
    public void SimulationSmoother_IsRightAtAGap(string backend)
    {
        EngineOptions options = TestBackends.Get(backend);
        double[] Middle(int draws, int threads) =>
            [
                .. Level
                    .Model()
                    .SampleStates(Series(1, double.NaN, 3), draws, 7, options with { Threads = threads })
                    .Select(path => path[1, 0]),
            ];
        double[] draws = Middle(20_000, 2);
        Assert.Equal(11.0 / 7, draws.Average(), 0.025);
        Assert.Equal(6.0 / 7, draws.Average(x => Math.Pow(x - (11.0 / 7), 2)), 0.03);
        Assert.Equal(draws[..50], Middle(50, 1));
    }

    [Theory, MemberData(nameof(Backends))]
    public void ADiffuseStart_IsExact(string backend) =>
        Close.To(
            [1e6 + 1.5, 1e6 + 2, 1e6 + 2.5],
            (Level with { Initial = InitialState.Diffuse })
                .Model()
                .Smooth(Series(1e6 + 1, 1e6 + 2, 1e6 + 3), TestBackends.Get(backend))
                .Means.Span,
            1e-15
        );

    [Theory, MemberData(nameof(Backends))]
    public void AUnitRoot_HasNoStationaryStart_AndIsARejectedStep(string backend)
    {
        LinearDefinition Ar(double phi) => Level with { Transition = phi, Initial = InitialState.Stationary };
        Assert.All([1, 1.01], phi => Refused<NumericalException>("no stationary start", () => Ar(phi).Model()));
        double farthest = 0;
        var map = new ParameterMap
        {
            Start = [0.9],
            Build = p =>
            {
                farthest = Math.Max(farthest, p[0]);
                return Ar(p[0]);
            },
        };
        LinearFit fit = map.Fit(
            Series([.. Enumerable.Range(0, 50).Select(t => 1.0 * t)]),
            new() { Backend = TestBackends.Get(backend) }
        );
        Assert.True(farthest > 1 && fit.Summary.Converged);
        Assert.InRange(fit["p1"].Value, 0.99, 0.99999);
    }

    [Theory, MemberData(nameof(Backends))]
    public void EachGap_GetsItsOwnTransition(string backend)
    {
        var data = new TimeSeries([0, 0.1, 5], [1, 0.8, -0.5], 1);
        LinearGradient gradient = Ou.Model().Gradient(data, TestBackends.Get(backend));
        Close.To([-3.1871709497, 0.974275247357], [gradient.LogLikelihood, -gradient.By.Drift[0]], 1e-10);
        Close.To(
            [0.810548554923, 0.776294110781, -0.385922569752],
            Ou.Model().Smooth(data, TestBackends.Get(backend)).Means.Span,
            1e-11
        );
    }

    [Theory, MemberData(nameof(Backends))]
    public void DatesAMillisecondApart_AreNotRounded(string backend)
    {
        const double PerDay = 86_400_000;
        DateTime first = new(2031, 5, 6, 7, 8, 9, DateTimeKind.Utc);
        var dated = new TimeSeries(
            new Timeline([first, first.AddMilliseconds(1), first.AddMilliseconds(50)]),
            [1, 0.8, -0.5],
            1
        );
        LinearModel model = (Ou with { Drift = -0.05 * PerDay, Diffusion = 0.1 * PerDay }).Model();
        Close.To(-3.1871709497, model.LogLikelihood(dated, TestBackends.Get(backend)), 1e-10);
    }

    [Theory, MemberData(nameof(Backends))]
    public void AStall_IsNotCalledConvergence(string backend)
    {
        var options = new LinearFitOptions { Backend = TestBackends.Get(backend) };
        LinearModel start = (Part.Level() + Part.Noise()).ToModel();
        Assert.Equal(
            StopReason.IterationLimit,
            start.Fit(Economy("growth"), options with { MaxIterations = 1 }).Summary.StopReason
        );
        foreach (
            LinearModel model in (LinearModel[])
                [start, (Part.Mean() + Part.Noise()).ToModel(), (Part.Trend() + Part.Noise()).ToModel()]
        )
        {
            LinearFit constant = model.Fit(Series([.. Enumerable.Repeat(0.3, 30)]), options);
            Assert.False(constant.Summary.Converged);
            Assert.Contains(constant.Parameters, parameter => parameter.OnBoundary);
            Assert.Contains(constant.Summary.Warnings, warning =>
                warning.Contains("boundary", StringComparison.Ordinal)
            );
        }
    }

    [Theory, MemberData(nameof(Backends))]
    public void ColumnOrder_DoesNotChangeTheFit(string backend)
    {
        Estimates Fitted(params string[] columns)
        {
            LinearDefinition start = Level with
            {
                Loadings = new double[] { 1, 1, 1 },
                NoiseVariance = new double[] { 1, 1, 1 },
                Mean = new double[3],
                Transition = 0.5,
                Initial = InitialState.Stationary,
                Free = ["transition", "loadings", "noiseVariance", "mean"],
            };
            return start
                .Model()
                .Fit(Economy(columns), new() { Backend = TestBackends.Get(backend) })
                .Model.Smooth(Economy(columns));
        }

        double[] shuffled =
        [
            .. Fitted("interest", "growth", "inflation")
                .Means.ToArray()
                .Chunk(3)
                .SelectMany(row => (double[])[row[2], row[0], row[1]]),
        ];
        Close.To(Fitted("inflation", "interest", "growth").Means.Span, shuffled, 1e-4);
    }

    [Theory, MemberData(nameof(Backends))]
    public void ASavedStream_HoldsNoData(string backend)
    {
        using var folder = new Scratch();
        var filter = new StreamingFilter(Level.Model(), TestBackends.Get(backend));
        double first = filter.Update([1]),
            second = filter.Update([2]);
        StreamFile.Save(filter, folder["early.json"]);
        filter = StreamFile.Load(folder["early.json"], TestBackends.Get(backend));
        Close.To([-1.51551212348, -1.82708389914, -1.88900194803], [first, second, filter.Update([3])], 1e-11);
        for (int row = 0; row < 5000; row++)
        {
            filter.Update([Math.Sin(row)]);
        }

        StreamFile.Save(filter, folder["late.json"]);
        Assert.InRange(new FileInfo(folder["late.json"]).Length - new FileInfo(folder["early.json"]).Length, -60, 60);
    }

    [Theory, MemberData(nameof(Backends))]
    public void SeveralSubjects_EachStartAfresh(string backend) =>
        Close.To(
            -7.49711009413,
            Level.Model().LogLikelihood([Series(1, 2, 3), Series(2)], TestBackends.Get(backend)),
            1e-11
        );

    [Theory, MemberData(nameof(Backends))]
    public void StandardErrors_AreThoseOfTheSampleMeanAndVariance(string backend)
    {
        var options = new LinearFitOptions { Backend = TestBackends.Get(backend) };
        LinearFit fit = (Part.Mean() + Part.Noise()).ToModel().Fit(Series(1, 2, 3, 4), options);
        Close.To(
            [2.5, 0.559017, 1.25, 0.883883],
            [fit["mean"].Value, fit["mean"].StandardError, fit["noise"].Value, fit["noise"].StandardError],
            1e-6
        );

        // 2.5 - 1.96 sd / sqrt(4), and (sd + 1.96 sd / sqrt(8))^2.
        Close.To([1.404347, 3.582608], [fit["mean"].Lower, fit["noise"].Upper], 1e-6);
        Assert.Empty(fit.Summary.Warnings);

        // White noise from a state cannot be told from the measurement's.
        LinearFit singular = (Part.Mean() + Part.Autoregression([]) + Part.Noise())
            .ToModel()
            .Fit(Series(1, 2, 3, 4), options);
        Assert.Contains("singular", Assert.Single(singular.Summary.Warnings), StringComparison.Ordinal);
        Close.To(
            [0.559017, double.NaN, double.NaN],
            [singular["mean"].StandardError, singular["noise"].StandardError, singular["innovation"].StandardError],
            1e-5
        );
    }

    [Theory, MemberData(nameof(Backends))]
    public void ConcurrentCallers_GetTheSerialAnswers(string backend)
    {
        Backend on = TestBackends.Get(backend);
        LinearModel[] models = [.. Enumerable.Range(0, 8).Select(seed => Stable(3 + (5 * seed), 4, seed).Model())];
        TimeSeries data = models[0].Simulate(Timeline.Regular(40));
        double[] Run(int i) =>
            [.. models[i].SmoothStates(data, on).Variances.Span, .. models[2].Gradient(data, on).By.Transition.Entries];
        double[][] serial = [.. Enumerable.Range(0, 8).Select(Run)];
        Task<double[]>[] callers =
        [
            .. Enumerable.Range(0, 8).Select(i => Task.Factory.StartNew(() => Run(i), TaskCreationOptions.LongRunning)),
        ];
        Assert.All(serial.Zip(callers), pair => Close.To(pair.First, pair.Second.Result, 1e-13));
    }
}
