using System.Text.Json.Nodes;
using NativeKalman.Changepoints;
using NativeKalman.Tests.Factorization;

namespace NativeKalman.Tests.Changepoints;

public class ChangepointTests
{
    public static TheoryData<ChangepointFeatures> Features => [ChangepointFeatures.Psmf, ChangepointFeatures.Raw];

    [Theory]
    [MemberData(nameof(Features))]
    public void Steps_AreFoundThroughOutliersHolesAndUnits(ChangepointFeatures features)
    {
        TimeSeries data = PsmfCase.WithHoles(Table(400, 5, (k, i, noise) => i == 4 ? 7
                : k is >= 40 and < 70 ? double.NaN
                : Math.Pow(1e4, i)
                    * (
                        ((k * 5) + i) % 37 == 0
                            ? 1e6
                            : noise + (i == 1 && k >= 150 ? 4 : 0) + (i == 3 && k >= 290 ? 4 : 0)
                    )), 0.1);
        foreach (int? count in (int?[])[null, 2])
        {
            Segmentation found = ChangepointSearch.Find(data, new() { Features = features, Count = count });
            Assert.Equal([1, 3], found.Changes.Select(change => change.Series));
            Assert.All(found.Changes.Zip([150, 290]), pair => Assert.InRange(pair.First.Row - pair.Second, -3, 3));
            Assert.Null(found.Penalty);
        }
    }

    [Theory]
    [MemberData(nameof(Features))]
    public void NoiseAndSlowWaves_HaveNoChanges(ChangepointFeatures features)
    {
        Assert.Empty(
            ChangepointSearch
                .Find(Table(400, 3, (_, _, noise) => noise * noise * noise), new() { Features = features })
                .Changes
        );
        Assert.Empty(
            ChangepointSearch
                .Find(
                    Table(400, 3, (k, i, noise) => noise + (3 * Math.Sin((k / 7.0) + i))),
                    new() { Features = features }
                )
                .Changes
        );
    }

    [Theory]
    [MemberData(nameof(TestBackends.Both), MemberType = typeof(TestBackends))]
    public void ChangeOfCorrelation_IsSeenInPsmfFeatures(string name)
    {
        TimeSeries noise = Table(500, 2, (_, _, value) => value);
        TimeSeries data = PsmfCase.Map(noise, (k, i, value) =>
            i == 0 ? value : (0.4 * value) + ((k < 200 ? 0.9 : -0.9) * noise[k, 0])
        );
        Assert.InRange(
            Assert.Single(ChangepointSearch.Find(data, new() { Backend = TestBackends.Get(name) }).Changes).Row,
            195,
            205
        );
    }

    [Theory]
    [MemberData(nameof(Features))]
    public void StepWithoutNoise_AndCopiedSeries_GiveTheExactRow(ChangepointFeatures features) =>
        Assert.Equal(
            77,
            Assert
                .Single(
                    ChangepointSearch
                        .Find(Table(200, 3, (k, _, _) => k < 77 ? 1 : 2), new() { Features = features })
                        .Changes
                )
                .Row
        );

    [Theory]
    [InlineData(1, 20_000)]
    [InlineData(4, 1000)]
    public void SharedAutoregressionInNoise_HasNoChanges_UntilOneIsAdded(int series, int rows)
    {
        Random random = RandomSource.Create(4);
        double state = 0;
        TimeSeries data = Table(rows, series, (_, i, noise) =>
            (0.5 * noise) + (i > 0 ? state : state = (0.95 * state) + (0.3 * random.NextGaussian()))
        );
        Assert.Empty(ChangepointSearch.Find(data).Changes);
        TimeSeries stepped = PsmfCase.Map(data, (k, i, value) => value + (i == 0 && k >= 700 ? 8 : 0));
        Assert.InRange(Assert.Single(ChangepointSearch.Find(stepped).Changes).Row, 695, 705);
    }

    [Theory]
    [MemberData(nameof(Features))]
    public void WandersBurstsCountsAndLateStarts_HaveNoChanges(ChangepointFeatures features)
    {
        (double walk, double variance, double burst) = (0, 1, 0);
        TimeSeries data = Table(600, 5, (k, i, noise) => i switch
            {
                0 => walk += noise,
                1 => burst = noise * Math.Sqrt(variance = 0.05 + (0.1 * burst * burst) + (0.85 * variance)),
                2 => noise > 1.3 ? 1 : 0,
                3 => k < 250 ? double.NaN : noise,
                _ => k,
            });
        Assert.Empty(ChangepointSearch.Find(data, new() { Features = features }).Changes);
    }

    [Fact]
    public void RingingAfterAChange_IsNotCutUp()
    {
        TimeSeries data = Table(900, 6, (k, i, noise) =>
            noise
            + (
                i < 2 && k >= 400
                    ? 10 * (1 - (Math.Exp((400 - k) / 200.0) * Math.Cos((k - 400) / (10.0 + (4 * i)))))
                    : 2 * Math.Sin((k / 7.0) + i)
            )
        );
        Assert.InRange(Assert.Single(ChangepointSearch.Find(data).Changes).Row, 390, 430);
    }

    [Theory]
    [InlineData(100, 3)]
    [InlineData(20, 10)]
    public void RunOfSteps_IsKeptWhole(int length, double size) =>
        Assert.Equal(
            Enumerable.Range(1, 29),
            ChangepointSearch
                .Find(Table(30 * length, 1, (k, _, noise) => noise + (k / length % 2 * size)))
                .Changes.Select(change => (change.Row + 5) / length)
        );

    [Fact]
    public void WanderAcrossLongHoles_DoesNotJump()
    {
        double walk = 0;
        TimeSeries whole = Table(1000, 1, (_, _, noise) => walk += noise);
        TimeSeries data = Table(1000, 2, (k, i, noise) => i == 1 ? noise
            : k / 100 % 2 == 1 ? double.NaN
            : whole[k, 0]);
        Assert.All(ChangepointSearch.Find(data, new() { Features = ChangepointFeatures.Raw }).Changes, change =>
            Assert.True(change.MayBeWander)
        );
    }

    [Fact]
    public void FaintStepInMoreSeriesThanRows_IsFoundInTheirComponents()
    {
        TimeSeries data = Table(60, 80, (k, _, noise) => noise + (k < 25 ? 0 : 0.8));
        Segmentation found = ChangepointSearch.Find(data, new() { Features = ChangepointFeatures.Raw });
        Assert.Equal(25, Assert.Single(found.Changes).Row);
    }

    [Fact]
    public void Report_OfManyChanges_ShowsTheClearest()
    {
        using var scratch = new Scratch();
        string path = scratch.Write(
            "d.csv",
            "time,a\n"
                + string.Concat(
                    Enumerable
                        .Range(0, 1200)
                        .Select(k => FormattableString.Invariant($"{k},{(k * 7 % 11) + (k / 20 % 2 * 50)}\n"))
                )
        );
        Assert.Equal(
            1 + 59,
            Nkalman
                .Run("changepoints", path, "--features", "raw", "--penalty", "15", "--report", scratch["r.html"])
                .Succeeds()
                .Cells.Length
        );
        Assert.Contains("the 40 clearest of 59", File.ReadAllText(scratch["r.html"]), StringComparison.Ordinal);
    }

    [Fact]
    public void LongTable_IsSearchedCoarselyAndSettledExactly() =>
        Assert.Equal(
            23_457,
            ChangepointSearch
                .Find(Table(60_000, 1, (k, _, noise) => noise + (k < 23_457 ? 0 : 12)), new() { Count = 1 })
                .Changes[0]
                .Row
        );

    [Fact]
    public void ImpossibleRequests_AreRefused()
    {
        TimeSeries data = Table(50, 2, (_, _, noise) => noise);
        ChangepointOptions[] refused =
        [
            new() { Count = 9 },
            new() { Count = int.MaxValue },
            new() { Count = 1, Penalty = 1 },
            new() { Penalty = double.NaN },
            new() { MinLength = 3 },
            new() { Rank = 3 },
            new() { Rank = 1, Features = ChangepointFeatures.Raw },
        ];
        Assert.All(refused, options =>
            Assert.ThrowsAny<ArgumentException>(() => ChangepointSearch.Find(data, options))
        );
        Assert.Throws<ArgumentException>(() => ChangepointSearch.Find(new TimeSeries([1, 1, 1], 1)));
        Assert.Empty(ChangepointSearch.Find(data.Slice(0, 2)).Changes);
        Assert.Empty(ChangepointSearch.Find(data, new() { MinLength = int.MaxValue }).Changes);
    }

    [Fact]
    public void Command_GivesTimesAsWritten_AndAReport()
    {
        using var scratch = new Scratch();
        string path = scratch.Write(
            "d.csv",
            "date,a\n"
                + string.Concat(
                    Enumerable
                        .Range(0, 60)
                        .Select(k =>
                            FormattableString.Invariant(
                                $"{2000 + (k / 12)}-{1 + (k % 12):00},{(k * 7 % 11) + (k < 30 ? 0 : 50)}\n"
                            )
                        )
                )
        );
        string[][] cells = Nkalman.Run("changepoints", path).Succeeds().Cells;
        Assert.Equal(["time", "row", "gain", "series"], cells[0][..4]);
        Assert.Equal(("2002-07", "31", "a"), (cells[1][0], cells[1][1], cells[1][3]));
        JsonNode json = Nkalman
            .Run("changepoints", path, "--count", "1", "--features", "raw", "--json", "--report", scratch["r.html"])
            .Succeeds()
            .Json;
        Assert.Equal("2002-07", (string?)json["changepoints"]![0]!["time"]);
        Assert.Contains("2002-07", File.ReadAllText(scratch["r.html"]), StringComparison.Ordinal);
        Nkalman.Run("changepoints", path, "--count", "1", "--penalty", "5").Fails(2, "--penalty");
        Nkalman.Run("changepoints", path, "--count", "30").Fails(1, "no room");
    }

    private static TimeSeries Table(int rows, int series, Func<int, int, double, double> value)
    {
        Random random = RandomSource.Create(3);
        return PsmfCase.Map(new TimeSeries(new double[rows * series], series), (k, i, _) =>
            value(k, i, random.NextGaussian())
        );
    }
}
