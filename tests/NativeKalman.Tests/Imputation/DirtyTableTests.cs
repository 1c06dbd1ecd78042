using NativeKalman.Imputation;

namespace NativeKalman.Tests.Imputation;

public class DirtyTableTests
{
    private const int Series = 4;

    [Theory]
    [InlineData(ImputationMethod.Factor)]
    [InlineData(ImputationMethod.RobustPsmf)]
    public void Spikes_AreListed_LeftAsTheyAre_AndCountAsHoles(ImputationMethod method)
    {
        Outlier[] spikes = [new(50, 1), new(51, 1), new(120, 3)];
        TimeSeries With(double value) => Table((row, i, clean) => spikes.Contains(new(row, i)) ? value : clean);
        var options = new ImputationOptions { Method = method };

        ImputationResult result = Imputer.Impute(With(999), options);

        Assert.Equal(spikes, result.Outliers);
        Assert.Contains(result.Warnings, warning => warning.Code == "suspect-value");
        Assert.Equal((999, 0), (result.Values.Mean(50, 1), result.Values.StandardDeviation(50, 1)));
        Assert.Equal(Imputer.Impute(With(double.NaN), options).Values.Mean(105, 0), result.Values.Mean(105, 0));
        Assert.Empty(Imputer.Impute(With(999), options with { KeepOutliers = true }).Outliers);
    }

    [Fact]
    public void ASharedEvent_AStep_AndShowers_AreNoOutliers()
    {
        Func<int, int, double, double>[] changes =
        [
            (row, _, value) => row == 50 ? value + 100 : value,
            (row, i, value) => row > 190 && i == 1 ? value + 100 : value,
            (row, i, value) => row % 20 == 0 && i == 1 ? value + 100 : value,
        ];
        Assert.All(changes, change => Assert.Empty(OutlierScreen.Find(Table(change), _ => true, default)));
    }

    [Fact]
    public void Fills_StayAboveZero_AndWithinGivenBounds()
    {
        // The first series follows the others downwards, through zero while it is missing.
        TimeSeries data = Table((row, i, value) => (0.1 * value) - (row is >= 100 and < 110 ? 3 : 0));
        double Fill(ImputationOptions options) => Imputer.Impute(data, options with { Rank = 1 }).Values.Mean(105, 0);

        Assert.InRange(Fill(new() { Lower = double.NegativeInfinity }), -3, -0.5);
        Assert.Equal((0, 0.5, -5), (Fill(new()), Fill(new() { Lower = 0.5 }), Fill(new() { Upper = -5 })));
        Assert.Throws<ArgumentException>(() => Fill(new() { Lower = 2, Upper = 1 }));
    }

    [Fact]
    public void ADirection_IsFilledAcrossNorth()
    {
        string file = Fault("direction.csv");
        double[] filled = Nkalman.Run("impute", file, "--angles", "wind_dir").Succeeds().Column("wind_dir");

        Assert.All(PlainCsv.Load(file).Numbers("wind_dir").Zip(filled), cell =>
            Assert.True(
                double.IsNaN(cell.First)
                    ? cell.Second is (>= 0 and < 20) or (> 340 and <= 360)
                    : cell.First == cell.Second,
                $"{cell}"
            )
        );
        Nkalman.Run("impute", file, "--angles", "wind").Fails(1, "'wind'", "wind_dir");
    }

    [Fact]
    public void ARunningTotal_NeverFalls()
    {
        double[] filled = Nkalman.Run("impute", Fault("meter.csv"), "--cumulative", "y").Succeeds().Column("y");
        Assert.DoesNotContain(double.NaN, filled);
        Assert.Equal(filled.Order(), filled);
    }

    private static string Fault(string name) => Path.Combine(Paths.Root, "tests", "fixtures", "faults", "fills", name);

    /// <summary>Four noisy readings of one wave about 10, of which the first is missing in rows 100 to 109.</summary>
    private static TimeSeries Table(Func<int, int, double, double> change)
    {
        Random random = RandomSource.Create(1);
        double Value(int row, int i) =>
            i == 0 && row is >= 100 and < 110
                ? double.NaN
                : change(row, i, 10 + Math.Sin(row * row / 900.0) + (0.1 * random.NextGaussian()));
        return new([.. Enumerable.Range(0, 200 * Series).Select(cell => Value(cell / Series, cell % Series))], Series);
    }
}
