using NativeKalman.StateSpace;
using NativeKalman.Tests.LinearAlgebra;
using static NativeKalman.Tests.Linear.Models;

namespace NativeKalman.Tests.Linear;

public class LinearBatchTests
{
    public static TheoryData<string> Backends => TestBackends.All;

    [Theory, MemberData(nameof(Backends))]
    public void Filter_MatchesDenseConditioning(string backend)
    {
        EngineOptions options = TestBackends.Get(backend);
        RandomLinear.CheckAll(sample =>
        {
            if (sample is { IsRagged: false, Regressors: null })
            {
                // The second sequence lacks the last row.
                int last = sample.First(RandomLinear.Rows - 1),
                    size = RandomLinear.Rows * sample.Model.StateCount;
                double[] values = [.. sample.Values, .. sample.Values.Select((y, k) => k < last ? y : double.NaN)];
                double[] likelihoods = new double[2],
                    means = new double[2 * size];
                LinearBatch.Filter(sample.Model, sample.Times, values, likelihoods, means, options);
                JointGaussian whole = new(sample),
                    cut = new(sample, RandomLinear.Rows - 1);
                Close.To([whole.LogLikelihood, cut.LogLikelihood], likelihoods, 1e-8);
                Close.To(cut.Means.AsSpan(^sample.Model.StateCount), means.AsSpan(^sample.Model.StateCount), 1e-8);
                Assert.Equal(
                    0,
                    Allocated(() => LinearBatch.Filter(sample.Model, sample.Times, values, likelihoods, means, options))
                );
            }
        });
    }

    [Theory, MemberData(nameof(Backends))]
    public void Filter_OfManySequences_MatchesOneAfterAnother(string backend)
    {
        EngineOptions options = TestBackends.Get(backend);
        LinearModel model = (Stable(3, 2) with { Mean = new double[] { 1, -2 } }).Model();
        double[] values = [.. Matrices.Random(601, 24, 1).Enumerate().Select(y => y > 0.8 ? double.NaN : y)];
        FilterResult[] each =
        [
            .. values.Chunk(24).Select(sequence => model.Filter(new TimeSeries(sequence, 2), options)),
        ];
        foreach (int threads in (int[])[1, 3])
        {
            double[] likelihoods = new double[601],
                means = new double[601 * 36];
            LinearBatch.Filter(
                model,
                Timeline.Regular(12),
                values,
                likelihoods,
                means,
                options with
                {
                    Threads = threads,
                }
            );
            Close.To([.. each.Select(result => result.LogLikelihood)], likelihoods, 1e-12);
            Close.To([.. each.SelectMany(result => result.Filtered.Means.ToArray())], means, 1e-12);
        }
    }

    [Fact]
    public void ManyModels_PairWithTheirData()
    {
        LinearModel level = Level.Model(),
            ou = Ou.Model();
        TimeSeries rising = Series(1, 2, 3),
            uneven = new([0, 0.1, 5], [1, 0.8, -0.5], 1);
        Close.To([-5.23159797065, -3.1871709497], LinearBatch.LogLikelihoods([level, ou], [rising, uneven]), 1e-10);
        Close.To(
            [-5.23159797065, -3.95368928379],
            LinearBatch.LogLikelihoods([level], [rising, Series(1, double.NaN, 3)]),
            1e-10
        );
        LinearFit[] fits = LinearBatch.Fit([(Part.Mean() + Part.Noise()).ToModel()], [rising, Series(10, 30)]);
        Close.To([2, 20], [.. fits.Select(fit => fit["mean"].Value)], 1e-6);
        Refused("2 models and 3 data sets", () => LinearBatch.LogLikelihoods([level, ou], [rising, rising, rising]));
        Refused("Job 1: The data have 2 series", () =>
            LinearBatch.LogLikelihoods([level], [rising, new TimeSeries([1, 2], 2)])
        );
    }

    [Fact]
    public void AFailedJob_LeavesTheOthersTheirResults()
    {
        LinearData[] data = [Series(1, 2, 3), new TimeSeries([1, 2], 2), default, Series(2)];
        Outcome<double>[] scores = LinearBatch.LogLikelihoodEach([Level.Model()], data);
        Assert.Equal([true, false, false, true], scores.Select(outcome => outcome.Succeeded));
        Close.To([-5.23159797065, -7.49711009413 + 5.23159797065], [scores[0].Value, scores[3].Value], 1e-10);
        Assert.StartsWith("The data have 2 series", scores[1].Error!.Message, StringComparison.Ordinal);
        Refused<InvalidOperationException>("2 series", () => scores[1].Value);

        LinearModel[] start = [(Part.Mean() + Part.Noise()).ToModel()];
        Outcome<LinearFit>[] fits = LinearBatch.FitEach(start, [Series(double.NaN), Series(10, 30)]);
        Assert.IsType<ArgumentException>(fits[0].Error);
        Close.To(20, fits[1].Value["mean"].Value, 1e-6);

        // What concerns all jobs is still thrown.
        Refused("Restarts", () => LinearBatch.FitEach(start, data, new() { Restarts = 0 }));
        Assert.ThrowsAny<OperationCanceledException>(() => LinearBatch.FitEach(start, data, null, null, new(true)));
    }

    [Theory, InlineData(1), InlineData(2)]
    public void AFailedSequence_LeavesTheOthersTheirResults(int threads)
    {
        // The state is constant and is read exactly, so a sequence must not change.
        LinearModel exact = (Level with { ProcessCovariance = 0, NoiseVariance = 0 }).Model();
        double[] values = [.. Enumerable.Range(0, 1800).Select(k => k / 3 / 100.0)],
            terms = new double[600],
            means = new double[1800];
        (values[(3 * 7) + 2], values[3 * 300]) = (5, double.PositiveInfinity);
        IReadOnlyDictionary<int, Exception> errors = LinearBatch.FilterEach(
            exact,
            Timeline.Regular(3),
            values,
            terms,
            means,
            new() { Threads = threads }
        );
        Assert.Equal([7, 300], errors.Keys);
        Assert.Equal(2, Assert.IsType<NumericalException>(errors[7]).Row);
        double Unless(int sequence, double value) => sequence is 7 or 300 ? double.NaN : value;
        Close.To([.. values.Select((value, k) => Unless(k / 3, value))], means, 1e-12);
        Close.To([.. terms.Select((_, i) => Unless(i, -(Math.Log(2 * Math.PI) + (i * i / 1e4)) / 2))], terms, 1e-12);
    }

    [Fact]
    public void AFailure_NamesItsSequenceAndRow()
    {
        LinearModel exact = (Level with { ProcessCovariance = 0, NoiseVariance = 0 }).Model();
        double[] values = new double[900];
        values[^1] = 1;
        var error = Assert.Throws<NumericalException>(() =>
            LinearBatch.Filter(exact, Timeline.Regular(3), values, new double[300])
        );
        Assert.StartsWith("Sequence 299: ", error.Message, StringComparison.Ordinal);
        Assert.Equal(2, error.Row);
    }
}
