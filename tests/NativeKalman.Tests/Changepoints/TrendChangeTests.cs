using System.Text.Json;
using System.Text.Json.Nodes;
using NativeKalman.Changepoints;

namespace NativeKalman.Tests.Changepoints;

public class TrendChangeTests
{
    private static readonly double[] Months = [5, -3, 0, 2, -6, 1, 4, -2, 7, -5, 0, -3];

    [Fact]
    public void StepOnASlope_IsFoundNineTimesInTen_WithinItsInterval()
    {
        int right = Enumerable
            .Range(0, 20)
            .Count(seed =>
                Changes(Noisy(200, k => (0.02 * k) + (k < 120 ? 0 : 2.5), seed))
                    is [{ MayBeWander: false, Row: >= 115 and <= 125, EarliestRow: <= 120, LatestRow: >= 120 }]
            );
        Assert.InRange(right, 18, 20);
    }

    [Theory]
    [InlineData(5, 0, ChangeKind.Level)]
    [InlineData(0, -0.1, ChangeKind.Slope)]
    [InlineData(8, -0.1, ChangeKind.LevelAndSlope)]
    public void ChangeInATrend_HasItsKind_BesideASeasonHolesAndAWildValue(double step, double turn, ChangeKind kind)
    {
        Changepoint change = Assert.Single(Changes(Noisy(300, k => k == 40 ? 1e300
                    : k % 17 == 3 ? double.NaN
                    : (0.05 * k) + Months[k % 12] + (k < 180 ? 0 : step + (turn * (k - 180))))));
        Assert.Equal((kind, false), (change.Kind, change.MayBeWander));
        Assert.InRange(180, change.EarliestRow, change.LatestRow);
        Assert.InRange(change.LatestRow - change.EarliestRow, 0, step == 0 ? 30 : 5);
    }

    [Fact]
    public void CalendarsSeason_IsTakenOutOfFourYears_AcrossAbsentMonths()
    {
        int[] kept = [.. Enumerable.Range(0, 52).Where(k => k is not (2 or 3 or 17))];
        var times = new Timeline([.. kept.Select(k => new DateTime(2000, 1, 1).AddMonths(k))]);
        double[] values = Noisy(kept.Length, k => (2 * Months[kept[k] % 12]) + (kept[k] < 33 ? 0 : 6)).Values.ToArray();
        Assert.Equal(30, Assert.Single(Changes(new TimeSeries(times, values, 1))).Row);
    }

    [Fact]
    public void StepBesideAWave_IsNotDrawnAwayByIt() =>
        Assert.All(Enumerable.Range(0, 4), seed =>
            Assert.InRange(
                Assert.Single(Changes(Noisy(600, k => (4 * Math.Sin((k / 8.0) + seed)) + (k < 250 ? 0 : 3), seed))).Row,
                247,
                253
            )
        );

    [Fact]
    public void ChangesOfSpreadAndCorrelation_HaveTheirKinds()
    {
        double[] noise = Noisy(800, _ => 0).Values.ToArray();
        ChangeKind KindOf(Func<int, double> value) =>
            Assert.Single(Changes(new TimeSeries([.. Enumerable.Range(0, 800).Select(value)], 2))).Kind;
        Assert.Equal(ChangeKind.Spread, KindOf(i => noise[i] * (i < 400 ? 1 : 4)));
        Assert.Equal(
            ChangeKind.Correlation,
            KindOf(i => i % 2 == 0 ? noise[i] : (0.44 * noise[i]) + ((i < 400 ? 0.9 : -0.9) * noise[i - 1]))
        );
    }

    [Fact]
    public void TurnsOfARandomWalk_AreMarked_AndAnAutoregressionHasNone()
    {
        IReadOnlyList<Changepoint>[] Runs(double phi) =>
            [
                .. Enumerable
                    .Range(0, 10)
                    .Select(seed =>
                    {
                        double state = 0;
                        return Changes(
                            new TimeSeries(
                                [
                                    .. Noisy(300, _ => 0, seed)
                                        .Values.ToArray()
                                        .Select(shock => state = (phi * state) + shock),
                                ],
                                1
                            )
                        );
                    }),
            ];
        IReadOnlyList<Changepoint>[] walks = Runs(1);
        Assert.InRange(walks.Count(run => run.Count > 0), 5, 10);
        Assert.InRange(walks.Count(run => run.All(change => change.MayBeWander)), 9, 10);
        Assert.All(Runs(0.8), Assert.Empty);
    }

    [Fact]
    public void LinesWavesAndOddTables_HaveNoChanges()
    {
        TimeSeries[] tables =
        [
            new([.. Enumerable.Range(0, 100).Select(k => 0.1 * k)], 1),
            new([.. Enumerable.Range(0, 100).Select(k => k % 2 == 0 ? double.MaxValue : double.MinValue)], 1),
            new(new Timeline(new double[60]), Noisy(60, _ => 0).Values.ToArray(), 1),
            new(
                new Timeline([.. Enumerable.Range(0, 60).Select(k => k < 30 ? k : k + 1e9)]),
                Noisy(60, _ => 0).Values.ToArray(),
                1
            ),
            Noisy(300, k => 3 * Math.Sin(k / 19.0)),
            Noisy(300, k => (0.05 * k) + Months[k % 12]),
            .. Enumerable.Range(2, 12).Select(rows => Noisy(rows, _ => 0)),
        ];
        Assert.All(tables, table => Assert.Empty(Changes(table)));
    }

    [Fact]
    public void FaintStep_IsTheBestRejectedCandidate_AndSurvivesJson()
    {
        Segmentation found = ChangepointSearch.Find(Noisy(200, k => k is > 20 and < 40 ? double.NaN
                : k < 120 ? 0
                : 0.55));
        Assert.Empty(found.Changes);
        Assert.InRange(120, found.Rejected[0].EarliestRow, found.Rejected[0].LatestRow);
        Assert.InRange(found.Rejected[0].Score, 0.2, 1);
        Assert.Equal(
            found.Rejected,
            JsonSerializer.Deserialize<Segmentation>(JsonSerializer.Serialize(found))!.Rejected
        );
    }

    [Fact]
    public void GivenCount_MarksWhatFailsTheTest()
    {
        Segmentation found = ChangepointSearch.Find(Noisy(200, k => k < 60 ? double.NaN
                : k < 180 ? 0
                : 5), new() { Count = 2 });
        Assert.Equal([true, false], found.Changes.Select(change => change.MayBeWander));
        Assert.EndsWith("row 180", found.ToString(), StringComparison.Ordinal);
        Assert.Empty(found.Rejected);
    }

    [Fact]
    public void Command_GivesKindsIntervalsAndCandidates()
    {
        using var scratch = new Scratch();
        TimeSeries data = Noisy(120, k => (0.5 * k) + (k < 70 ? 0 : 9));
        string path = scratch.Write(
            "d.csv",
            "year,a\n"
                + string.Concat(
                    Enumerable.Range(0, 120).Select(k => FormattableString.Invariant($"{1900 + k},{data[k, 0]}\n"))
                )
        );
        string[][] cells = Nkalman.Run("changepoints", path).Succeeds().Cells;
        Assert.Equal(["kind", "earliest", "latest", "wander", "score"], cells[0][4..]);
        Assert.Equal(["a", "level", "1970", "1970", "0"], cells[1][3..^1]);
        JsonNode json = Nkalman.Run("changepoints", path, "--json", "--report", scratch["r.html"]).Succeeds().Json;
        Assert.False((bool)json["changepoints"]![0]!["wander"]!);
        Assert.InRange((double)json["rejected"]![0]!["score"]!, 0, 1);
        string page = File.ReadAllText(scratch["r.html"]);
        Assert.All(["1970 to 1970", "candidates that were rejected"], words =>
            Assert.Contains(words, page, StringComparison.Ordinal)
        );
    }

    private static IReadOnlyList<Changepoint> Changes(TimeSeries data) => ChangepointSearch.Find(data).Changes;

    private static TimeSeries Noisy(int rows, Func<int, double> mean, int seed = 5)
    {
        Random random = RandomSource.Create(seed);
        return new([.. Enumerable.Range(0, rows).Select(k => mean(k) + random.NextGaussian())], 1);
    }
}
