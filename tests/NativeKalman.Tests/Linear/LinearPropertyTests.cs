using System.Collections.Concurrent;
using NativeKalman.Engine;
using NativeKalman.Persistence;
using NativeKalman.StateSpace;
using NativeKalman.Tests.LinearAlgebra;

namespace NativeKalman.Tests.Linear;

/// <summary>Holds the public API to dense conditioning, over random definitions, gaps and missing values.</summary>
public class LinearPropertyTests
{
    private const double Tolerance = 1e-8;
    private const int Last = RandomLinear.Rows - 1;

    private static readonly ConcurrentDictionary<(RandomLinear, int), JointGaussian> Oracles = new();
    private static readonly ConcurrentDictionary<(RandomLinear, Slot), (double[] Direction, double Slope)> Slopes =
        new();

    public static TheoryData<string> Backends => TestBackends.All;

    [Theory, MemberData(nameof(Backends))]
    public void Smoother_MatchesDenseConditioning(string backend) => CheckEveryForm(backend, (sample, options) =>
        {
            JointGaussian oracle = Oracle(sample);
            Close.To(oracle.LogLikelihood, sample.Model.LogLikelihood(sample.Data, options), Tolerance);
            StateEstimates states = sample.Model.SmoothStates(sample.Data, options, StateDetail.LagCovariances);
            Close.To(oracle.Means, states.Means.Span, Tolerance);
            Close.To([.. oracle.Covariance.Diagonal()], states.Variances.Span, Tolerance);
            Matrices.Same(oracle.Block(0, 0), states.Covariance(0), Tolerance);
            Matrices.Same(oracle.Block(4, 3), states.LagCovariance(4), Tolerance);
            Estimates signal = sample.Model.Smooth(sample.Data, options);
            Close.To(oracle.SignalMeans, signal.Means.Span, Tolerance);
            Close.To(oracle.SignalVariances, signal.Variances.Span, Tolerance);
        });

    [Theory, MemberData(nameof(Backends))]
    public void Filter_MatchesDenseConditioning(string backend) => CheckEveryForm(backend, (sample, options) =>
        {
            JointGaussian before = Oracle(sample, Last),
                after = Oracle(sample);
            FilterResult filter = sample.Model.Filter(sample.Data, options, StateDetail.Covariances);
            int m = sample.Model.StateCount,
                first = sample.First(Last);
            Close.To(after.LogLikelihood, filter.Terms.ToArray().Sum(), Tolerance);
            Close.To(before.LogLikelihood, filter.Terms[..Last].ToArray().Sum(), Tolerance);
            Close.To(before.Means.AsSpan(Last * m), [.. filter.Predicted.Mean(Last)], Tolerance);
            Matrices.Same(before.Block(Last, Last), filter.Predicted.Covariance(Last), Tolerance);
            Matrices.Same(after.Block(Last, Last), filter.Filtered.Covariance(Last), Tolerance);
            Estimates ahead = sample.Model.PredictOneStep(sample.Data, options);
            double[] variances = [.. before.SignalVariances.Select((variance, k) => variance + before.Noise[k, k])];
            Close.To(before.SignalMeans.AsSpan(first), ahead.Means.Span[first..], Tolerance);
            Close.To(variances.AsSpan(first), ahead.Variances.Span[first..], Tolerance);
            Close.To(
                (sample.Values[first] - before.SignalMeans[first]) / Math.Sqrt(variances[first]),
                filter.Residuals.Span[first],
                1e-6
            );
        });

    [Theory, MemberData(nameof(Backends))]
    public void Gradient_MatchesDifferencesOfDenseConditioning(string backend) =>
        CheckEveryForm(backend, (sample, options) =>
        {
            LinearDefinition by = sample.Model.Gradient(sample.Data, options).By;
            foreach (Slot slot in Slots.All.Where(slot => !sample.Model.Definition[slot].IsEmpty))
            {
                (double[] direction, double slope) = Slopes.GetOrAdd((sample, slot), _ => Slope(sample, slot));
                double actual = by[slot].Entries.Zip(direction, (g, d) => g * d).Sum();
                Assert.True(
                    Math.Abs(actual - slope) <= 1e-5 * (1 + Math.Abs(slope)),
                    $"The slope along {slot} is {actual}, not {slope}."
                );
            }
        });

    [Theory, MemberData(nameof(Backends))]
    public void Likelihood_InWindows_MatchesDenseConditioning(string backend) =>
        CheckEveryForm(backend, (sample, options) =>
        {
            foreach (int numbers in (int[])[1, 100])
            {
                double actual = LikelihoodPass.Run(
                    sample.Model,
                    sample.Data.For(sample.Model),
                    options.Settings(null, default),
                    numbers
                );
                Close.To(Oracle(sample).LogLikelihood, actual, Tolerance);
            }
        });

    [Theory, InlineData("managed"), InlineData("native")]
    public void Stream_SavedAfterEveryRow_MatchesDenseConditioning(string backend) =>
        CheckEveryForm(
            backend,
            (sample, options) =>
            {
                StreamingFilter whole = new(sample.Model, options),
                    restored = new(sample.Model, options);
                for (int row = 0; row <= Last; row++)
                {
                    using var file = new MemoryStream();
                    StreamFile.Save(restored, file);
                    restored = StreamFile.Load(new MemoryStream(file.ToArray()), options);
                    if (row == Last)
                    {
                        Close.To(whole.Covariance, restored.Covariance, 1e-12);
                        CheckPrediction(sample, restored);
                    }

                    Assert.Equal(Feed(whole, sample, row), Feed(restored, sample, row));
                }

                JointGaussian oracle = Oracle(sample);
                Close.To(oracle.LogLikelihood, restored.LogLikelihood, Tolerance);
                Close.To(oracle.Means.AsSpan(Last * sample.Model.StateCount), restored.Mean, Tolerance);
                Close.To(oracle.Block(Last, Last).ToColumnMajorArray(), restored.Covariance, Tolerance);
            },
            UpdateForm.Automatic,
            UpdateForm.SquareRoot
        );

    [Fact]
    public void SampledStates_HaveTheSmoothedDistribution() =>
        RandomLinear.CheckAll(sample =>
        {
            // A random combination of all states at all rows is normal, with a mean and a variance that the oracle
            // knows.
            const int Draws = 300;
            JointGaussian oracle = Oracle(sample);
            var weights = Matrices.Random(oracle.Means.Length, 1, 5).Column(0);
            double Combine(IEnumerable<double> path) => path.Zip(weights, (x, w) => x * w).Sum();
            double mean = Combine(oracle.Means),
                deviation = Math.Sqrt(weights * oracle.Covariance * weights);
            IReadOnlyList<TimeSeries> paths = sample.Model.SampleStates(sample.Data, Draws, 1, new() { Threads = 1 });
            double[] scores = [.. paths.Select(path => (Combine(path.Values.ToArray()) - mean) / deviation)];
            Assert.InRange(scores.Average() * Math.Sqrt(Draws), -4.5, 4.5);
            Assert.InRange((scores.Average(score => score * score) - 1) * Math.Sqrt(Draws / 2.0), -4.5, 4.5);
        });

    [Fact]
    public void SimulatedValues_HaveStandardNormalResiduals()
    {
        var residuals = new List<double>();
        RandomLinear.CheckAll(sample =>
        {
            for (int draw = 0; draw < 20; draw++)
            {
                TimeSeries drawn = sample.Model.Simulate(sample.Times, residuals.Count, regressors: sample.Regressors);
                residuals.AddRange(
                    sample
                        .Model.Filter(new LinearData(drawn, sample.Regressors))
                        .Residuals.ToArray()
                        .Where(double.IsFinite)
                );
            }
        });
        Assert.InRange(residuals.Average() * Math.Sqrt(residuals.Count), -4, 4);
        Assert.InRange((residuals.Average(e => e * e) - 1) * Math.Sqrt(residuals.Count / 2.0), -4, 4);
    }

    [Fact]
    public void ASavedModel_GivesTheSameLikelihood() =>
        RandomLinear.CheckAll(sample =>
        {
            string text = ModelFile.ToJson(sample.Model);
            LinearModel read = ModelFile.Parse<LinearModel>(text);
            Assert.Equal(text, ModelFile.ToJson(read));
            Assert.Equal(sample.Model.LogLikelihood(sample.Data), read.LogLikelihood(sample.Data));
        });

    private static JointGaussian Oracle(RandomLinear sample, int rows = RandomLinear.Rows) =>
        Oracles.GetOrAdd((sample, rows), _ => new JointGaussian(sample, rows));

    private static void CheckEveryForm(
        string backend,
        Action<RandomLinear, EngineOptions> check,
        params UpdateForm[] forms
    )
    {
        EngineOptions options = TestBackends.Get(backend);
        foreach (UpdateForm form in forms.Length > 0 ? forms : Enum.GetValues<UpdateForm>())
        {
            RandomLinear.CheckAll(sample => check(sample, options with { Form = form }));
        }

        RandomLinear.CheckAll(sample => check(sample, options with { Eigenbasis = true }));
    }

    /// <summary>Along a direction that keeps covariances symmetric and zeros at zero.</summary>
    private static (double[] Direction, double Slope) Slope(RandomLinear sample, Slot slot)
    {
        LinearDefinition definition = sample.Model.Definition;
        ModelMatrix matrix = definition[slot];
        double[] direction = [.. matrix.Entries.Select(x => x == 0 && !slot.IsShift() ? 0 : Math.Cos(1000 * x))];
        double At(double step) =>
            new JointGaussian(
                sample,
                other: definition.With(each =>
                    each == slot
                        ? matrix.With([.. matrix.Entries.Zip(direction, (x, d) => x + (step * d))])
                        : definition[each]
                )
            ).LogLikelihood;
        return (direction, Matrices.Derivative(At, 2e-5));
    }

    private static double? Gap(RandomLinear sample, int row) =>
        sample.Model.IsContinuous ? sample.Times.GapBefore(row) : null;

    private static double[] RegressorsAt(RandomLinear sample, int row) => sample.Regressors?.Row(row).ToArray() ?? [];

    private static double Feed(StreamingFilter filter, RandomLinear sample, int row)
    {
        double[] Part(double[] all, int size) =>
            all.Length == 0 ? [] : all[(sample.First(row) * size)..(sample.First(row + 1) * size)];
        return sample.IsRagged
            ? filter.UpdateRagged(
                Part(sample.Values, 1),
                Part(sample.OwnLoadings, sample.Model.StateCount),
                Part(sample.OwnNoise, 1),
                Gap(sample, row),
                RegressorsAt(sample, row)
            )
            : filter.Update(Part(sample.Values, 1), Gap(sample, row), RegressorsAt(sample, row));
    }

    private static void CheckPrediction(RandomLinear sample, StreamingFilter filter)
    {
        if (!sample.IsRagged)
        {
            double[] means = new double[sample.Model.SeriesCount],
                variances = new double[means.Length];
            filter.Predict(means, variances, Gap(sample, Last), RegressorsAt(sample, Last));
            JointGaussian oracle = Oracle(sample, Last);
            Close.To(oracle.SignalMeans.AsSpan(sample.First(Last)), means, Tolerance);
            Close.To(oracle.SignalVariances[^1] + oracle.Noise.Diagonal()[^1], variances[^1], Tolerance);
        }
    }
}
