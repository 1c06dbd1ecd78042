using NativeKalman.StateSpace;
using static NativeKalman.Tests.Linear.Models;

namespace NativeKalman.Tests.Linear;

public class LinearArgumentTests
{
    private static readonly LinearDefinition Two = Stable(2, 2);

    [Fact]
    public void ABadDefinition_IsRefusedByName()
    {
        Refused("noiseVariance[1] is -0.1", () => (Two with { NoiseVariance = new[] { 1, -0.1 } }).Model());
        Refused("transition[0][0] is NaN", () => (Level with { Transition = double.NaN }).Model());
        Refused("loadings is 2 x 3; it must be 2 x 2", () => (Two with { Loadings = new double[2, 3] }).Model());
        Refused("processCovariance is not positive semidefinite", () => (
                Two with
                {
                    ProcessCovariance = new double[,]
                    {
                        { 1, 2 },
                        { 2, 1 },
                    },
                }
            ).Model());
        Refused("symmetric", () => (
                Two with
                {
                    ProcessCovariance = new double[,]
                    {
                        { 1, 0 },
                        { 0.5, 1 },
                    },
                }
            ).Model());
        Refused("both transition and drift", () => (Level with { Drift = 1 }).Model());
        Refused("noiseVariance is missing", () => (Level with { NoiseVariance = null! }).Model());
        Refused("series has 1 names", () => (Two with { SeriesNames = ["a"] }).Model());
        Refused("coefficientStates[0] is 1", () => (Level with { CoefficientStates = [1] }).Model());
        Refused("does not start stationary", () =>
            (Two with { Initial = InitialState.Mixed([StateStart.Diffuse, StateStart.Stationary]) }).Model()
        );
        Refused("same shape", () => ModelMatrix.PerStep(2, step => new double[step + 1]));
        Refused("limit", () => ModelMatrix.PerStep(int.MaxValue, _ => new double[4]));
    }

    [Theory]
    [InlineData("noise", "the model has only transition")]
    [InlineData("transition[2]", "2 x 2, counted from 0")]
    [InlineData("noiseVariance[0][0]", "is a vector")]
    [InlineData("transition(0, 1)", "must look like")]
    [InlineData("loadings[0][0] = loadings[1][1]", "same value")]
    [InlineData("again: transition[0][0]", "already free")]
    public void ABadFreeEntry_IsRefused(string entry, string words) =>
        Refused(words, () => (Two with { Free = ["transition", entry] }).Model());

    [Fact]
    public void DataThatDoNotSuit_AreRefused()
    {
        LinearModel level = Level.Model(),
            varying = (Level with { Mean = ModelMatrix.PerStep(2, step => step) }).Model();
        LinearModel regression = (Level with { Regression = 2 }).Model();
        Refused("2 series, but the model has 1", () => level.Smooth(new TimeSeries([1, 2], 2)));
        Refused("empty", () => level.LogLikelihood(default(LinearData)));
        Refused("mean has values for 2 steps, but 3", () => varying.Forecast(Series(1, 2), 1));
        Refused("0 regressors", () => regression.Fit(Series(1, 2)));
        Refused("forecasts included", () => regression.Forecast(new LinearData(Series(1, 2), Series(1, 2)), 1));
        Refused("missing in row 1", () => new LinearData(Series(1, 2), Series(1, double.NaN)));
        Refused("values has 2 entries; it must have 3", () => LinearData.Ragged(Timeline.Regular(2), [1, 2], [1, 2]));
        Refused("loadings has 3 entries", () =>
            level.LogLikelihood(LinearData.Ragged(Timeline.Regular(1), [2], [1, 2], [1, 1, 1]))
        );
        Refused("limit", () => level.Forecast(Series(1), int.MaxValue));
        Refused("no values", () => level.Fit(Series(double.NaN)));
        Refused("no entry of the model is free", () => (Level with { Free = [] }).Model().Fit(Series(1)));
        Refused("Threads", () => level.LogLikelihood(Series(1), new() { Threads = 0 }));
        Refused("Restarts", () => level.Fit(Series(1), new() { Restarts = 0 }));
        Refused("period", () => Part.Harmonics(5, 3));
        Refused("variance of level is -1", () => Part.Level(-1));
    }

    [Fact]
    public void ShortOrOverlappingBuffers_AreRefused()
    {
        LinearModel level = Level.Model();
        double[] buffer = new double[6];
        Refused("means has 2 entries; it must have 3", () => level.Filter(Series(1, 2, 3), buffer.AsSpan(0, 2), []));
        Refused("overlap", () => level.Filter(Series(1, 2, 3), buffer.AsSpan(0, 3), buffer.AsSpan(2, 3)));
        Assert.Throws<ArgumentException>(() => level.Smooth(Series(1, 2, 3), buffer.AsSpan(0, 3), new double[2]));
        Assert.Throws<ArgumentException>(() => level.SmoothStates(Series(1, 2, 3), buffer, []));
        Assert.Throws<ArgumentException>(() => LinearBatch.Filter(level, Timeline.Regular(3), buffer, new double[3]));
        Assert.Throws<ArgumentException>(() =>
            LinearBatch.Filter(level, Timeline.Regular(3), buffer, new double[2], buffer)
        );
        Assert.Throws<ArgumentException>(() =>
            LinearBatch.Filter(level, Timeline.Regular(1), new[] { double.NegativeInfinity }, new double[1])
        );
    }

    [Fact]
    public void ARefusedRow_LeavesAStreamAsItWas()
    {
        var filter = new StreamingFilter((Ou with { NoiseVariance = 0 }).Model());
        double term = filter.Update([1]);
        Refused("values has 2 entries", () => filter.Update([1, 2], 1));
        Refused("infinite", () => filter.Update([double.PositiveInfinity], 1));
        Assert.All(new double?[] { null, -1, double.NaN }, gap =>
            Refused("gap must be", () => filter.Update([1], gap))
        );
        Assert.Equal(1, Assert.Throws<NumericalException>(() => filter.Update([2], gap: 0)).Row);
        Assert.Equal((1, term), (filter.RowCount, filter.LogLikelihood));
        Close.To(1, filter.Mean[0], 1e-15);
        Close.To(
            Ou.Model().LogLikelihood(LinearData.Ragged(new Timeline([0, 2.0]), [1, 1], [1, 3], [], [0, 0])),
            term + filter.Update([3], 2),
            1e-13
        );
        Refused("no gap", () => new StreamingFilter(Level.Model()).Update([1], 1));
    }

    [Fact]
    public void NoRows_GiveTheStart() =>
        RandomLinear.CheckAll(sample =>
        {
            var none = new LinearData(new TimeSeries([], sample.Model.SeriesCount), sample.Regressors);
            Assert.Equal((0, 0), (sample.Model.LogLikelihood(none), sample.Model.Gradient(none).LogLikelihood));
            Assert.Equal((0, 0), (sample.Model.Smooth(none).RowCount, sample.Model.SampleStates(none, 1)[0].RowCount));
            Assert.Equal(sample.Model.SeriesCount, sample.Model.Forecast(none, 1).Means.Length);
        });

    [Fact]
    public void DrawsThatWouldBeMeaningless_AreRefused()
    {
        Refused<NumericalException>("do not determine", () => Part.Trend().ToModel().SampleStates(Series(1), 1));
        Refused<NumericalException>("explosive", () =>
            (Level with { Transition = 1.5 }).Model().SampleStates(Series(new double[200]), 1)
        );
    }

    [Fact]
    public void ACancelledCall_Stops()
    {
        var cancelled = new CancellationToken(canceled: true);
        Assert.ThrowsAny<OperationCanceledException>(() =>
            Level.Model().Fit(Series(1, 2), cancellationToken: cancelled)
        );
        Assert.ThrowsAny<OperationCanceledException>(() =>
            Level.Model().Smooth(Series(1, 2), cancellationToken: cancelled)
        );
    }
}
