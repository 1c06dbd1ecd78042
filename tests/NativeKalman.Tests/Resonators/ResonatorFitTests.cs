using NativeKalman.Persistence;
using NativeKalman.Resonators;
using static NativeKalman.Resonators.ResonatorParameter;

namespace NativeKalman.Tests.Resonators;

public class ResonatorFitTests
{
    private static readonly ResonatorModel Truth = Fields
        .Pair(1, 5)
        .WithComponents(
            Fields.Pair().Components.Select(component => component with { Kernel = component.Kernel with { Nu = 1.5 } })
        );

    private static readonly FieldSeries Data = Truth.SimulateSites(
        Fields.Every(0.125, 240),
        Fields.RandomPlaces(12, 1),
        seed: 1
    );
    private static readonly ResonatorFitOptions Known = new()
    {
        Periods = [1 / 1.2],
        Domain = Truth.Domain,
        BasisSize = 5,
        Restarts = 1,
    };

    public static TheoryData<string> Both => TestBackends.Both;

    [Fact]
    public void ThePapersExample_RecoversItsParameters()
    {
        (ResonatorModel truth, _) = Fields.Reference("resonator-interval");
        var random = new Random(1);
        var places = new Locations([.. Enumerable.Range(0, 2500).Select(_ => (2 * random.NextDouble()) - 1)], 1);
        FieldSeries data = truth.Simulate(Fields.RandomTimes(2500, 0, 1), places);

        ResonatorFit fit = ResonatorModel.Fit(
            data,
            new()
            {
                Periods = [1 / 6.0],
                SlowComponent = false,
                Domain = truth.Domain,
                BasisSize = 32,
                Fixed = [new(Mean, 0)],
                Restarts = 1,
            }
        );

        // Twice the gain over the truth is χ² on 5 degrees of freedom.
        ResonatorComponent found = fit.Model.Components[0];
        Assert.True(fit.Summary.Converged);
        Assert.InRange(2 * (fit.Summary.LogLikelihood - truth.LogLikelihood(data)), 0, 20.5);
        Assert.InRange(Math.Sqrt(fit.Model.NoiseVariance), 0.095, 0.105);
        Assert.InRange(found.Kernel.LengthScale, 0.07, 0.14);
        Assert.InRange(found.Kernel.Magnitude, 17, 35);
        Assert.InRange(found.Diffusion, 0.003, 0.03);
    }

    [Theory, MemberData(nameof(Both))]
    public void Fit_EndsAtAMaximumAboveTheTruth(string backend)
    {
        ResonatorFit fit = ResonatorModel.Fit(
            Data,
            Known with
            {
                Backend = TestBackends.Get(backend),
                RefineFrequencies = true,
            }
        );

        ResonatorGradient by = fit.Model.Gradient(Data);
        Assert.Equal(
            (true, 11, backend),
            (fit.Summary.Converged, fit.Summary.ParameterCount, fit.Summary.Backend.Name)
        );
        Close.To(by.LogLikelihood, fit.Summary.LogLikelihood, 1e-10);
        Assert.True(by.LogLikelihood > Truth.LogLikelihood(Data));
        Assert.Equal(0, by.Components[1].Magnitude * fit.Model.Components[1].Kernel.Magnitude, 0.3);
        Assert.Equal(1.2, fit.Model.Components[1].Frequency, 0.04);
    }

    [Fact]
    public void TheSearchsGradient_MatchesDifferences()
    {
        var scales = new DataScales(Data);
        ResonatorModel model = Truth.WithComponents([
            Truth.Components[0] with
            {
                Start = new ComponentStart(1, 1),
            },
            Truth.Components[1],
        ]);
        var space = new SearchSpace(model, StartingModel.Free(model, new() { RefineFrequencies = true }), scales);
        double[] point = space.PointOf(model),
            gradient = new double[point.Length];
        double At(int i, double step) =>
            space.ModelAt([.. point.Select((x, k) => k == i ? x + step : x)]).LogLikelihood(Data);

        space.Chain(point, space.ModelAt(point), space.ModelAt(point).Gradient(Data), gradient);

        Close.To(model.LogLikelihood(Data), At(0, 0), 1e-12);
        Close.To([.. point.Select((_, i) => (At(i, 1e-5) - At(i, -1e-5)) / 2e-5)], gradient, 1e-6);
    }

    [Fact]
    public void FixedParameters_KeepTheirValues()
    {
        ResonatorFit fit = ResonatorModel.Fit(
            Data,
            new() { Start = Truth, Fixed = [new(NoiseVariance), new(Diffusion, 0), new(Magnitude, 7, 1)] }
        );

        Assert.Equal((true, 6), (fit.Summary.Converged, fit.Summary.ParameterCount));
        Assert.Equal((0.05, 7), (fit.Model.NoiseVariance, fit.Model.Components[1].Kernel.Magnitude));
        Assert.All(fit.Model.Components, component => Assert.Equal(0, component.Diffusion));
        Assert.NotEqual(0.9, fit.Model.Components[0].Kernel.Magnitude);
    }

    [Fact]
    public void NoDamping_GetsAStatedStart()
    {
        ResonatorFit fit = ResonatorModel.Fit(Data, Known with { Fixed = [new(Damping, 0), new(Diffusion, 0)] });

        Assert.True(fit.Summary.Converged);
        Assert.All(fit.Model.Components, component => Assert.InRange(component.Start!.Sd, 0.5, 5));
        Assert.Equal(0.05, fit.Model.NoiseVariance, 0.01);
    }

    [Fact]
    public void WithNoPeriod_TheSpectrumProposesOne()
    {
        ResonatorFit fit = ResonatorModel.Fit(Data, Known with { Periods = [] });
        Close.To([0, 1.2], [.. fit.Model.Components.Select(component => component.Frequency)], 0.04);
    }

    [Fact]
    public void TheSpectrum_FindsTwoPeriodsInScatteredData_AndNoneInNoise()
    {
        var random = new Random(4);
        Timeline times = Fields.RandomTimes(3000, 100, 160);
        double[] Propose(Func<double, double> signal)
        {
            var data = new FieldSeries(
                times,
                Fields.RandomPlaces(3000, 1),
                [.. times.Times.ToArray().Select(t => signal(t) + random.NextGaussian())]
            );
            return
            [
                .. PeriodSearch.Propose(data, Truth.Basis, new DataScales(data), default).Select(peak => peak.Period),
            ];
        }

        Close.To([7, 0.8], Propose(t => double.SinPi(2 * t / 7) + (0.5 * double.CosPi(2 * t / 0.8)) + (t / 30)), 0.03);
        Assert.Empty(Propose(_ => 0));
    }

    [Fact]
    public void ADriftingFrequency_FitsFarBetterThanItsMean()
    {
        var track = new FrequencyTrack(
            Fields.Every(1, 30),
            [.. Enumerable.Range(0, 30).Select(t => 1.2 + (0.4 * Math.Sin(t / 3.0)))]
        );
        FieldSeries data = Truth
            .WithComponents([Truth.Components[0], Truth.Components[1] with { Track = track }])
            .SimulateSites(Data.Series.Timeline, Data.Places);

        ResonatorFit drifting = ResonatorModel.Fit(data, Known with { Periods = [], Tracks = [track] });

        Assert.True(drifting.Summary.LogLikelihood > ResonatorModel.Fit(data, Known).Summary.LogLikelihood + 30);
    }

    [Fact]
    public void TooSmallABasis_GetsAWarning_AndADefaultOneGrows()
    {
        var fine = new ResonatorModel(
            Truth.Domain,
            40,
            [new(1.2, 1, 0, SpatialKernel.SquaredExponential(0.04, 10))],
            0,
            0.01
        );
        FieldSeries data = fine.SimulateSites(Fields.Every(0.125, 80), Fields.RandomPlaces(60, 1));
        ResonatorFitOptions options = Known with { SlowComponent = false, Nu = null };

        ResonatorFit small = ResonatorModel.Fit(data, options),
            chosen = ResonatorModel.Fit(data, options with { BasisSize = null });

        Assert.Contains(small.Summary.Warnings, warning => warning.Contains("too small"));
        Assert.Empty(chosen.Summary.Warnings);
        Assert.Equal(0.04, chosen.Model.Components[0].Kernel.LengthScale, 0.008);
    }

    [Fact]
    public void Threads_AndTheOrderOfTheSites_DoNotChangeTheFit()
    {
        ResonatorFitOptions options = Known with { Domain = null, Restarts = 3, Threads = 1 };
        double[] values = [.. Data.Series.Values.ToArray().Chunk(12).SelectMany(Enumerable.Reverse)];
        var reversed = new FieldSeries(
            new TimeSeries(Data.Series.Timeline, values, 12),
            Data.Places.Select(Enumerable.Range(0, 12).Reverse())
        );

        ResonatorFit fit = ResonatorModel.Fit(Data, options);

        Assert.Equal(
            ModelFile.ToJson(fit.Model),
            ModelFile.ToJson(ResonatorModel.Fit(Data, options with { Threads = 3 }).Model)
        );
        Assert.Equal(fit.Summary.LogLikelihood, ResonatorModel.Fit(reversed, options).Summary.LogLikelihood, 1e-3);
    }

    [Fact]
    public void AStall_IsNotCalledConvergence()
    {
        Assert.Equal(
            StopReason.IterationLimit,
            ResonatorModel.Fit(Data, Known with { MaxIterations = 1 }).Summary.StopReason
        );
        var constant = new FieldSeries(new TimeSeries([2.0, 2, 2, 2, 2, 2], 2), Fields.RandomPlaces(2, 1));
        Assert.Contains(
            "do not vary",
            Assert.Throws<ArgumentException>(() => ResonatorModel.Fit(constant, Known)).Message
        );
    }

    [Fact]
    public void ContradictoryOptions_AreRefused()
    {
        ResonatorFitOptions[] wrong =
        [
            Known with
            {
                Periods = [0],
            },
            Known with
            {
                Periods = [double.NaN],
            },
            Known with
            {
                Harmonics = 0,
            },
            Known with
            {
                BasisSize = 0,
            },
            Known with
            {
                BasisSize = 10_000,
            },
            Known with
            {
                Nu = -1,
            },
            Known with
            {
                Start = Truth,
            },
            Known with
            {
                Shape = DomainShape.Disk,
            },
            Known with
            {
                Domain = null,
                Shape = DomainShape.Sphere,
            },
            Known with
            {
                Domain = new BoxDomain([0], [0.5]),
            },
            Known with
            {
                Fixed = [new(Damping)],
            },
            Known with
            {
                Fixed = [new(Damping, -1)],
            },
            Known with
            {
                Fixed = [new(Damping, 1, 2)],
            },
        ];
        Assert.All(wrong, options => Assert.ThrowsAny<ArgumentException>(() => ResonatorModel.Fit(Data, options)));
    }
}
