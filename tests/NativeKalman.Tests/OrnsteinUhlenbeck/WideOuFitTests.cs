using NativeKalman.OrnsteinUhlenbeck;

namespace NativeKalman.Tests.OrnsteinUhlenbeck;

public class WideOuFitTests
{
    [Fact]
    public void TheStart_TakesMemoryLinearInTheSeries()
    {
        static double Allocated(int series)
        {
            var data = new StandardData(OuCases.Uneven(OuCases.Model(1, series, 1), 20, 1));
            long before = GC.GetAllocatedBytesForCurrentThread();
            new OuStarts(data, Backend.Auto, default).Create(new OuLayout(2, series), 1, 0);
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        Assert.InRange(Allocated(3000) / Allocated(1000), 1, 3);
    }

    [Fact]
    public void AFitOfMoreSeriesThanTheStartCombines_PassesTheTruth()
    {
        FactorOuModel truth = OuCases.Model(2, 400, 2);
        TimeSeries data = OuCases.Uneven(truth, 60, 2);

        FactorOuFit fit = FactorOuModel.Fit(data, new() { Factors = 2, Restarts = 1 });

        // Twice the gain over the truth is about χ² on the number of parameters.
        Assert.True(fit.Summary.Converged);
        Assert.InRange(
            2 * (fit.Summary.LogLikelihood - truth.LogLikelihood(data)) / fit.Summary.ParameterCount,
            0.9,
            1.2
        );
    }

    [Fact]
    public void ThePreparation_HeedsCancellation()
    {
        TimeSeries data = OuCases.Uneven(OuCases.Spiral, 20, 1);
        var cancelled = new CancellationToken(canceled: true);
        Assert.Throws<OperationCanceledException>(() => new StandardData(data, null, cancelled));
        Assert.Throws<OperationCanceledException>(() => new OuStarts(new StandardData(data), Backend.Auto, cancelled));
    }
}
