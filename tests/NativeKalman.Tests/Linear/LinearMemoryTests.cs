using NativeKalman.StateSpace;
using NativeKalman.Tests.LinearAlgebra;
using static NativeKalman.Tests.Linear.Models;

namespace NativeKalman.Tests.Linear;

public class LinearMemoryTests
{
    public static TheoryData<string> Backends => TestBackends.Both;

    [Theory, MemberData(nameof(Backends))]
    public void HotCalls_AllocateNothing(string backend)
    {
        Backend on = TestBackends.Get(backend);
        RandomLinear.CheckAll(sample =>
        {
            (LinearModel model, LinearData data) = (sample.Model, sample.Data);
            double[] means = new double[RandomLinear.Rows * model.StateCount],
                variances = new double[means.Length];
            double[] signal = new double[sample.Values.Length],
                spread = new double[signal.Length];
            Assert.Equal(0, Allocated(() => model.LogLikelihood(data, on)));
            Assert.Equal(0, Allocated(() => model.Filter(data, means, variances, on)));
            // With residuals it takes another update form.
            Close.To(model.Filter(data, on).Filtered.Variances.ToArray(), variances, 1e-12);
            Assert.Equal(0, Allocated(() => model.SmoothStates(data, means, variances, on)));
            Assert.Equal(model.SmoothStates(data, on).Means.ToArray(), means);
            Assert.Equal(0, Allocated(() => model.Smooth(data, signal, spread, on)));
            Assert.Equal(model.Smooth(data, on).Variances.ToArray(), spread);
        });
    }

    [Theory, MemberData(nameof(Backends))]
    public void AStream_AllocatesNothing(string backend)
    {
        Backend on = TestBackends.Get(backend);
        RandomLinear.CheckAll(sample =>
        {
            if (sample.Model.MaxSteps is null)
            {
                var filter = new StreamingFilter(sample.Model, on);
                double[] row = new double[sample.Model.SeriesCount],
                    next = new double[row.Length],
                    u = new double[sample.Model.RegressorCount];
                double? gap = sample.Model.IsContinuous ? 0.3 : null;
                Assert.Equal(0, Allocated(() => filter.Update(row, gap, u)));
                Assert.Equal(0, Allocated(() => filter.Predict(next, [], gap, u)));
            }
        });
    }

    [Theory, MemberData(nameof(Backends))]
    public void TheLikelihoodsMemory_DoesNotGrowWithTheRows(string backend)
    {
        Backend on = TestBackends.Get(backend);
        LinearModel large = Stable(100, 2).Model(),
            driven = (Stable(8, 2) with { StateRegression = Matrices.Random(8, 1, 3) }).Model();
        foreach (LinearModel model in (LinearModel[])[large, driven])
        {
            long Cold(int rows)
            {
                var data = new LinearData(
                    new TimeSeries(new double[2 * rows], 2),
                    model.RegressorCount > 0 ? Series(new double[rows]) : null
                );
                long Measure()
                {
                    model.LogLikelihood(data, on);
                    return GC.GetAllocatedBytesForCurrentThread();
                }

                // A new thread has no working memory to reuse, so all that the pass needs is counted.
                return Task.Factory.StartNew(Measure, TaskCreationOptions.LongRunning).Result;
            }

            int most = model == large && on == Backend.Managed ? 2000 : 50_000;
            Assert.InRange(Cold(most), 0, 1.5 * Cold(most / 5));
        }
    }

    [Theory, MemberData(nameof(Backends))]
    public void TheSmoother_KeepsToABudget_OrRefusesAtOnce(string backend)
    {
        EngineOptions options = TestBackends.Get(backend);
        LinearModel model = Stable(10, 3).Model();
        var data = new TimeSeries(
            [.. model.Simulate(Timeline.Regular(2000)).Values.ToArray().Select((y, k) => k % 7 == 0 ? double.NaN : y)],
            3
        );
        Close.To(
            model.Smooth(data, options).Variances.Span,
            model.Smooth(data, options with { MemoryBudget = 200_000 }).Variances.Span,
            1e-12
        );
        Refused("budget", () => model.Smooth(data, options with { MemoryBudget = 1000 }));
        Refused("GB", () =>
            Stable(200, 1).Model().SmoothStates(Series(new double[3_000_000]), options, StateDetail.LagCovariances)
        );
    }
}
