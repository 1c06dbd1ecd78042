using System.Globalization;

namespace NativeKalman.Tests.Common;

public class CalendarTests
{
    [Theory]
    [InlineData(
        "2024-01-01T00:00:00 2024-01-01T00:00:30 2024-01-01T00:01:30",
        "30 seconds",
        1,
        "2024-01-01T00:02:00",
        2880
    )]
    [InlineData("2024-01-01T23:15 2024-01-01T23:30 2024-01-01T23:45", "15 minutes", 0, "2024-01-02", 96)]
    [InlineData("2024-01-01T00:00 2024-01-01T06:00 2024-01-01T12:00", "6 hours", 0, "2024-01-01T18:00:00", 4)]
    [InlineData("2024-02-25 2024-02-26 2024-02-28 2024-02-28", "1 day", 1, "2024-02-29", 7)]
    [InlineData(
        "2023-08-17 2023-08-18 2023-08-21 2023-08-22 2023-08-23 2023-08-24 2023-08-25",
        "1 weekday",
        0,
        "2023-08-28",
        5
    )]
    [InlineData("2024-01-07 2024-01-14 2024-01-28", "1 week", 1, "2024-02-04", 52)]
    [InlineData("2024-01-07 2024-02-04 2024-03-03 2024-04-28", "4 weeks", 1, "2024-05-26", 13)]
    [InlineData("2023-07-01 2023-08-01 2023-09-01", "1 month", 0, "2023-10-01", 12)]
    [InlineData("2023-11-30 2023-12-31 2024-02-29", "1 month, at month ends", 1, "2024-03-31", 12)]
    [InlineData("2023-12-30 2024-01-30 2024-02-29", "1 month", 0, "2024-03-30", 12)]
    [InlineData("2023-12-29 2024-01-31 2024-02-29", "1 month, at month ends", 0, "2024-03-29", 12)]
    [InlineData("2024-03-01 2024-04-02 2024-05-01", "1 month", 0, "2024-06-03", 12)]
    [InlineData("2023-01-16 2023-02-15 2023-03-16", "1 month", 0, "2023-04-15", 12)]
    [InlineData("2022-12-31 2023-06-30 2023-09-30", "1 quarter, at month ends", 1, "2023-12-31", 4)]
    [InlineData("2021-01-01 2022-01-01 2023-01-01 2024-01-01", "1 year", 0, "2025-01-01", null)]
    public void Dates_ShowTheirFrequency(string dates, string frequency, int absent, string next, int? period)
    {
        Timeline times = Dates(dates);
        Assert.Equal(frequency, times.Frequency?.ToString());
        Assert.Equal((absent, period), ((int)times.AbsentStepCount, times.Frequency!.Period));
        Assert.Equal(next, times.Next(1).Label(0));
        Assert.Equal(times.Count + absent, times.FillSteps().Count);
        Assert.Equal(times.Next(3).Dates.Span[2], times.Next(1).Next(2).Dates.Span[1]);
    }

    [Theory]
    [InlineData(0b0011111)]
    [InlineData(0b0111111)]
    [InlineData(0b1001111)]
    [InlineData(0b0010101)]
    public void WorkingWeeks_HaveOnlyTheirHolidaysAbsent(int mask)
    {
        DateOnly[] open =
        [
            .. Enumerable
                .Range(0, 120)
                .Where(day => (mask >> (day % 7) & 1) == 1)
                .Select(new DateOnly(2024, 1, 1).AddDays),
        ];
        var times = Timeline.FromDays([.. open[..^9].Where((_, i) => i is not (7 or 20))]);
        Assert.Equal(Timeline.FromDays([open[7], open[20]]).Dates.ToArray(), times.AbsentSteps().Dates.ToArray());
        Assert.Equal(Timeline.FromDays(open.AsSpan(^9..)).Dates.ToArray(), times.Next(9).Dates.ToArray());
    }

    [Theory]
    [InlineData(1, "2024-04-01T12:00:00+02:00")]
    [InlineData(24, "2024-04-02T00:00:00+02:00")]
    public void AChangeOfClocks_IsNoAbsentStep(int hours, string next)
    {
        var change = new DateTimeOffset(2024, 3, 31, 1, 0, 0, TimeSpan.Zero);
        DateTimeOffset Local(DateTimeOffset instant) => instant.ToOffset(TimeSpan.FromHours(instant < change ? 1 : 2));
        var times = Timeline.FromInstants(
            hours == 1
                ? [.. Enumerable.Range(-9, 42).Select(hour => Local(change.AddHours(hour)))]
                :
                [
                    .. Enumerable
                        .Range(0, 6)
                        .Select(day => new DateTimeOffset(
                            new DateTime(2024, 3, 27).AddDays(day),
                            TimeSpan.FromHours(day < 5 ? 1 : 2)
                        )),
                ]
        );
        Assert.True(times.IsRegular);
        Assert.Equal((0, next), (times.AbsentStepCount, times.Next(1).Label(0)));
    }

    [Fact]
    public void Numbers_GoOnInDecimals_AndRoundedYearsKeepTheirStep()
    {
        Assert.Equal([0.3, 0.4], new Timeline([0, 0.1, 0.2]).Next(2).Times.ToArray());
        Assert.Equal([1_700_000_000.3], new Timeline([1_700_000_000.1, 1_700_000_000.2]).Next(1).Times.ToArray());
        var years = new Timeline([.. Enumerable.Range(0, 145).Select(month => Math.Round(1949 + (month / 12.0), 2))]);
        Assert.Equal((12, 0), (years.Frequency?.Period, years.AbsentStepCount));
        Assert.Equal(1971, years.Next(120).Times.Span[^1], 1e-9);
    }

    [Fact]
    public void ALoggersJitter_IsNoAbsentStep()
    {
        Random random = RandomSource.Create(1);
        var start = new DateTime(2024, 1, 1);
        var times = new Timeline([
            .. Enumerable
                .Range(0, 2000)
                .Where(i => i != 700)
                .Select(i => start.AddSeconds((600 * i) + random.Next(-20, 20))),
        ]);
        Assert.Equal((true, 1), (times.IsRegular, times.AbsentStepCount));
        Assert.InRange((times.Next(1000).Dates.Span[^1] - start).TotalSeconds / 600, 2998.9, 2999.1);
    }

    [Fact]
    public void TimesAtRandom_HaveNoFrequency_AndGoOnAtTheMedianGap()
    {
        Random random = RandomSource.Create(2);
        var times = new Timeline([.. Enumerable.Range(0, 50).Select(_ => random.NextDouble()).Order()]);
        Assert.Equal((null, 0), (times.Frequency, times.AbsentStepCount));
        Assert.Equal(times.Times.Span[^1] + times.MedianGap, times.Next(1).Times.Span[0], 1e-14);
        Assert.Throws<ArgumentException>(times.FillSteps);
    }

    [Fact]
    public void FillSteps_KeepsEveryRow_AndNamesAStray()
    {
        TimeSeries filled = new TimeSeries([1, 2, 2, 3, 6, 7], [10, 20, 21, 30, 60, 70], 1).FillSteps();
        Assert.Equal([1, 2, 2, 3, 4, 5, 6, 7], filled.Timeline.Times.ToArray());
        Assert.Equal([10, 20, 21, 30, double.NaN, double.NaN, 60, 70], filled.Values.ToArray());
        var stray = new Timeline([.. Enumerable.Range(0, 40).Select(i => i == 30 ? 29.5 : i)]);
        Assert.Contains("29.5", Assert.Throws<ArgumentException>(stray.FillSteps).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void AStatedFrequency_ServesWhereOneDateCannot()
    {
        Timeline times = Dates("2024-01-31").WithFrequency(new TimelineFrequency(CalendarUnit.Month));
        Assert.Equal(Dates("2024-02-29 2024-03-31").Dates.ToArray(), times.Next(2).Dates.ToArray());
        Assert.Contains(
            "9999",
            Assert.Throws<ArgumentException>(() => times.Next(100_000)).Message,
            StringComparison.Ordinal
        );
    }

    private static Timeline Dates(string text) =>
        new([.. text.Split(' ').Select(date => DateTime.Parse(date, CultureInfo.InvariantCulture))]);
}
