using NativeKalman.Statistics;

namespace NativeKalman.Tests.Statistics;

public class SuspectTimesTests
{
    private static readonly DateTime[] Months = [.. Enumerable.Range(0, 60).Select(new DateTime(2011, 1, 1).AddMonths)];

    [Fact]
    public void AMistypedYear_IsNamed_AtEitherEnd()
    {
        Assert.Equal(["2915-06-01"], Subjects(new Timeline([.. Months, new(2915, 6, 1)])));
        Assert.Equal(
            ["1015-06-01", "2051-01-01"],
            Subjects(new Timeline([new(1015, 6, 1), .. Months, new(2051, 1, 1), new(2051, 2, 1)]))
        );
        Assert.Equal(["2915"], Subjects(new Timeline([2010, 2011, 2012, 2013, 2014, 2915])));
    }

    [Fact]
    public void Outages_SecondCampaigns_AndRandomTimes_AreNot()
    {
        Assert.Empty(Subjects(new Timeline([.. Months, new(2018, 1, 1)])));
        Assert.Empty(Subjects(new Timeline([.. Months, .. Months.Select(month => month.AddYears(50))])));
        Assert.All(Enumerable.Range(0, 200), seed =>
            Assert.Empty(Subjects(Resonators.Fields.RandomTimes(20 + seed, 0, 1, seed)))
        );
    }

    private static IEnumerable<string?> Subjects(Timeline times) =>
        SuspectTimes.Of(new TimeSeries(times, new double[times.Count], 1)).Select(warning => warning.Subject);
}
