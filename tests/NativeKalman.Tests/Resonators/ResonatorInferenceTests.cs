using System.Text.Json.Nodes;
using MathNet.Numerics.LinearAlgebra;
using NativeKalman.Engine;
using NativeKalman.Persistence;
using NativeKalman.Resonators;

namespace NativeKalman.Tests.Resonators;

public class ResonatorInferenceTests
{
    public static TheoryData<string> Backends => TestBackends.All;

    public static TheoryData<string> Both => TestBackends.Both;

    [Theory, MemberData(nameof(Backends))]
    public void ReferenceCases_Pass(string backend)
    {
        foreach (string name in Fields.References)
        {
            (ResonatorModel model, FieldSeries data) = Fields.Reference(name);
            JsonNode expected = JsonNode.Parse(File.ReadAllText(Paths.Reference($"{name}/expected.json")))!;
            double tolerance = (double)expected["tolerance"]!;
            (Timeline times, Locations places, int[] order) = Fields.Points(
                PlainCsv.Load(Paths.Reference($"{name}/at.csv"))
            );

            Estimates field = model.Smooth(data, times, places, TestBackends.Get(backend));

            Close.To(
                (double)expected["logLikelihood"]!,
                model.LogLikelihood(data, TestBackends.Get(backend)),
                tolerance,
                name
            );
            Close.To(Array.ConvertAll(order, i => (double)expected["mean"]![i]!), field.Means.Span, tolerance, name);
            Close.To(
                Array.ConvertAll(order, i => (double)expected["variance"]![i]!),
                field.Variances.Span,
                tolerance,
                name
            );
        }
    }

    [Theory, MemberData(nameof(Backends))]
    public void FixedSitesWithHoles_MatchTheDenseProcess_BeforeBetweenAndAfterTheData(string name)
    {
        Backend backend = TestBackends.Get(name);
        foreach ((int dimension, int sites) in new[] { (1, 3), (2, 20), (3, 5) })
        {
            ResonatorModel model = Fields.Pair(dimension, 4);
            FieldSeries data = Fields.WithHoles(model, sites);
            var dense = new DenseField(model, data);
            var times = new Timeline([-0.4, 0, 0.2, 0.35, 0.35, 0.6, 1.6, 2.5]);
            Locations places = Fields.RandomPlaces(times.Count, dimension, seed: 9);
            (double[] means, double[] variances) = dense.Smooth(dense.All, times, places);

            Close.To(dense.LogLikelihood, model.LogLikelihood(data, backend), 1e-10);
            Same(([.. means.Select(mean => mean + 3)], variances), model.Smooth(data, times, places, backend));
            Same(
                ([.. means.Select(mean => mean + 3)], [.. variances.Select(variance => variance + 0.05)]),
                model.Forecast(data, times, places, backend)
            );
            Same(dense.Smooth([1], times, places), model.SmoothComponents(data, [1], times, places, backend));
        }
    }

    [Theory, MemberData(nameof(Both))]
    public void Remove_LeavesTheDataLessTheComponent(string backend)
    {
        ResonatorModel model = Fields.Pair();
        FieldSeries data = Fields.WithHoles(model, 4);
        double[] values = data.Series.Values.ToArray();
        var times = new Timeline([.. values.Select((_, i) => data.Series.Timeline.Times.Span[i / 4])]);
        (double[] part, double[] variances) = new DenseField(model, data).Smooth(
            [1],
            times,
            data.Places.Select(values.Select((_, i) => i % 4))
        );

        Estimates cleaned = model.Remove(data, [1], TestBackends.Get(backend));

        Assert.Equal((8, 4), (cleaned.RowCount, cleaned.ColumnCount));
        Same(
            (
                [.. values.Zip(part, (value, mean) => value - mean)],
                [.. values.Zip(variances, (value, variance) => variance + (0 * value))]
            ),
            cleaned
        );
    }

    [Theory, MemberData(nameof(Both))]
    public void AmplitudeAndPhase_MatchTheDenseProcess(string backend)
    {
        const double omega = Math.Tau * 1.2;
        ResonatorModel model = Fields.Pair();
        FieldSeries data = Fields.WithHoles(model, 8);
        var place = new Locations([0.4, 0.55], 2);
        (Vector<double> mean, Matrix<double> covariance) = new DenseField(model, data).ValueAndRate(
            1,
            0.25,
            model.Basis.Evaluate(place).Row(0)
        );
        double amplitude = double.Hypot(mean[0], mean[1] / omega);
        Vector<double> gradAmplitude = Vector<double>.Build.Dense([mean[0], mean[1] / omega / omega]) / amplitude;
        Vector<double> gradPhase = Vector<double>.Build.Dense([mean[1], -mean[0]]) / (omega * amplitude * amplitude);

        Oscillation found = model.SmoothOscillation(data, 1, new Timeline([0.25]), place, TestBackends.Get(backend));

        Same(([amplitude], [gradAmplitude * covariance * gradAmplitude]), found.Amplitude, 1e-6);
        Same(([Math.Atan2(-mean[1] / omega, mean[0])], [gradPhase * covariance * gradPhase]), found.Phase, 1e-6);
    }

    [Theory, MemberData(nameof(Both))]
    public void ALongPass_ReadASegmentAtATime_GivesTheFieldOfTheStates(string name)
    {
        ResonatorModel model = Fields.Pair(2, 70);
        FieldSeries data = model.SimulateSites(Fields.Every(0.125, 100), Fields.RandomPlaces(250, 2));
        double[] means = new double[25_000],
            variances = new double[25_000];
        Backend backend = TestBackends.Get(name);
        var system = new ResonatorSystem(model, new FieldSteps(model.Basis, data));
        KalmanEngine.Reverse(
            system.Value,
            new()
            {
                Smoothed = new() { SignalMean = means, SignalVariance = variances },
            },
            new(backend)
        );

        Same((means, variances), model.Smooth(data, backend));
    }

    [Fact]
    public void States_ComeOnceForEachDistinctTime()
    {
        ResonatorModel model = Fields.Pair();
        FieldSeries data = Fields.WithHoles(model, 4);
        Vector<double> psi = model.Basis.Evaluate(data.Places).Row(2);

        Estimates states = model.SmoothStates(data);

        Assert.Equal((7, model.StateCount), (states.RowCount, states.ColumnCount));
        double field =
            3 + psi.Select((value, n) => value * (states.Mean(5, 2 * n) + states.Mean(5, 2 * (psi.Count + n)))).Sum();
        Close.To(model.Smooth(data).Mean(6, 2), field, 1e-10);
    }

    [Theory, MemberData(nameof(Both))]
    public void APoint_HasOneValue_AloneWithOthersAndAfterSaving(string name)
    {
        Backend backend = TestBackends.Get(name);
        (_, FieldSeries data) = Fields.Reference("resonator-rectangle");
        ResonatorModel model = ResonatorModel
            .Fit(
                data,
                new()
                {
                    Periods = [1],
                    BasisSize = 6,
                    MaxIterations = 3,
                    Restarts = 1,
                    Backend = backend,
                }
            )
            .Model;
        ResonatorModel saved = ModelFile.Parse<ResonatorModel>(ModelFile.ToJson(model));

        Estimates alone = model.Smooth(data, new Timeline([1.3]), new Locations([1, 0.2], 2), backend);
        Estimates among = saved.Smooth(
            data,
            new Timeline([-5, 1.3, 1.3, 40]),
            new Locations([0, -1, 3.1, 0.8, 1, 0.2, 2, 0], 2),
            backend
        );

        Same(([among.Mean(2)], [among.Variances.Span[2]]), alone);
        Assert.Contains(
            "outside",
            Assert
                .Throws<ArgumentException>(() => model.Smooth(data, new Timeline([1.3]), new Locations([30, 0], 2)))
                .Message
        );
    }

    [Theory, MemberData(nameof(Both))]
    public void Units_ChangeTheLikelihoodOnlyByTheirJacobian(string backend)
    {
        ResonatorModel model = Fields.Pair();
        FieldSeries data = Fields.WithHoles(model, 20);
        foreach ((double value, double time) in new[] { (1e-8, 1e5), (1e8, 1e-5) })
        {
            var scaled = new ResonatorModel(
                model.Domain,
                model.Basis.Size,
                model.Components.Select(c => new ResonatorComponent(
                    c.Frequency / time,
                    c.Damping / time,
                    c.Diffusion / time,
                    c.Kernel with
                    {
                        Magnitude = c.Kernel.Magnitude * value / Math.Pow(time, 1.5),
                    }
                )),
                model.Mean * value,
                model.NoiseVariance * value * value
            );
            var series = new TimeSeries(
                [.. data.Series.Timeline.Times.ToArray().Select(t => t * time)],
                [.. data.Series.Values.ToArray().Select(y => y * value)],
                20
            );
            double expected = model.LogLikelihood(data) - (series.ObservedCount * Math.Log(value));
            Close.To(
                expected,
                scaled.LogLikelihood(new FieldSeries(series, data.Places), TestBackends.Get(backend)),
                1e-11
            );
        }
    }

    [Fact]
    public void Dates_AMillisecondApart_KeepTheirGaps()
    {
        const double day = 86_400_000;
        var model = new ResonatorModel(
            new BoxDomain([0], [1]),
            3,
            [new(0.1 * day, 0.05 * day, 0, SpatialKernel.Matern(1.5, 0.3, 1e11))],
            0,
            0.01
        );
        FieldSeries data = model.SimulateSites(Fields.Every(1 / day, 30), Fields.RandomPlaces(2, 1));
        var dates = new Timeline([.. Enumerable.Range(0, 30).Select(i => new DateTime(2024, 5, 1).AddMilliseconds(i))]);
        var dated = new FieldSeries(new TimeSeries(dates, data.Series.Values.Span, 2), data.Places);

        Close.To(model.LogLikelihood(data), model.LogLikelihood(dated), 1e-11);
        Close.To(model.Smooth(data).Means.Span, model.Smooth(dated).Means.Span, 1e-11);
    }

    [Fact]
    public void ConcurrentCallers_GetTheSerialAnswers()
    {
        (ResonatorModel model, FieldSeries data) = Fields.Reference("resonator-disk");
        double[] serial = model.Smooth(data).Variances.ToArray();
        Parallel.For(0, 8, new ParallelOptions { MaxDegreeOfParallelism = 8 }, _ =>
            Assert.Equal(serial, model.Smooth(data).Variances.ToArray())
        );
    }

    [Fact]
    public void NoValues_HaveLikelihoodZero_AndLeaveThePrior()
    {
        ResonatorModel model = Fields.Pair();
        var empty = new FieldSeries(new Timeline([0.0, 1]), Fields.RandomPlaces(2, 2), [double.NaN, double.NaN]);
        var none = new FieldSeries(Timeline.Regular(0), Fields.RandomPlaces(0, 2), []);

        Assert.Equal((0, 0), (model.LogLikelihood(empty), model.LogLikelihood(none)));
        Assert.Equal([3, 3], model.Smooth(empty).Means.ToArray());
        Close.To(
            model.Smooth(empty).Variances.Span,
            model.Smooth(none, empty.Series.Timeline, empty.Places).Variances.Span,
            1e-12
        );
        Assert.Equal(0, model.Smooth(none).RowCount);
    }

    [Fact]
    public void BadRequests_AreRefused()
    {
        ResonatorModel model = Fields.Pair();
        FieldSeries data = Fields.WithHoles(model, 4);
        (Timeline time, Locations place) = (new Timeline([0.5]), Fields.RandomPlaces(1, 2));

        Assert.Throws<ArgumentException>(() => model.SmoothComponents(data, [2], time, place));
        Assert.Throws<ArgumentException>(() => model.Remove(data, []));
        Assert.Throws<ArgumentException>(() => model.SmoothOscillation(data, 0, time, place));
        Assert.Throws<ArgumentException>(() => model.Smooth(data, time, Fields.RandomPlaces(2, 2)));
        Assert.Throws<ArgumentException>(() => model.Smooth(data, time, Locations.Geographic([0.5, 0.5])));
        Assert.Throws<OperationCanceledException>(() =>
            model.Smooth(data, cancellationToken: new CancellationToken(true))
        );
    }

    private static void Same((double[] Means, double[] Variances) expected, Estimates actual, double tolerance = 1e-9)
    {
        Close.To(expected.Means, actual.Means.Span, tolerance, "means");
        Close.To(expected.Variances, actual.Variances.Span, tolerance, "variances");
    }
}
