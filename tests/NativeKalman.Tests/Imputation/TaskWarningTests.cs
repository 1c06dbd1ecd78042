using NativeKalman.Changepoints;
using NativeKalman.Imputation;

namespace NativeKalman.Tests.Imputation;

public class TaskWarningTests
{
    [Fact]
    public void AFilter_SaysThatItLosesToInterpolation_OnRandomWalks()
    {
        TimeSeries walks = Walks(constant: false);
        Assert.Equal(
            "loses-to-baseline",
            Assert.Single(Imputer.Impute(walks, new() { Method = ImputationMethod.Psmf }).Warnings).Code
        );
        Assert.Empty(Imputer.Impute(walks).Warnings);
    }

    [Fact]
    public void AConstantSeries_IsNamed()
    {
        TimeSeries walks = Walks(constant: true);
        Assert.All([Imputer.Impute(walks).Warnings, ChangepointSearch.Find(walks).Warnings], warnings =>
            Assert.Equal(
                ("constant-series", "y1"),
                warnings.Select(warning => (warning.Code, warning.Subject)).Single()
            )
        );
    }

    /// <summary>Four independent random walks with a tenth of their values missing.</summary>
    private static TimeSeries Walks(bool constant)
    {
        Random random = RandomSource.Create(1);
        double[] levels = new double[4];
        double Next(int i) => levels[i] += constant && i == 0 ? 0 : random.NextGaussian();
        return new(
            [.. Enumerable.Range(0, 4 * 300).Select(cell => Next(cell % 4) + (random.Next(10) == 0 ? double.NaN : 0))],
            4
        );
    }
}
