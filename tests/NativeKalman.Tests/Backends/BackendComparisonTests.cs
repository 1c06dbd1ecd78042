using NativeKalman.Persistence;
using NativeKalman.Tests.Cli;

namespace NativeKalman.Tests.Backends;

public sealed class BackendComparisonTests
{
    [Fact]
    public void EachBackend_GivesTheKnownLikelihood()
    {
        Backend[] backends = [Backend.Managed, TestBackends.Get("native")];
        var comparison = BackendComparison.Run(
            ModelFile.Parse<ISeriesModel>(Level.Model),
            new TimeSeries([1, 2, 3], 1),
            backends
        );
        Assert.Equal(backends, comparison.Trials.Select(trial => trial.Backend));
        Assert.All(comparison.Trials, trial => Assert.Equal(Level.LogLikelihood, trial.LogLikelihood, 1e-10));
        Assert.StartsWith("The backends agree", comparison.ToString(), StringComparison.Ordinal);
    }
}
