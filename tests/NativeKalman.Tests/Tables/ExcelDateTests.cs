namespace NativeKalman.Tests.Tables;

public class ExcelDateTests
{
    [Theory]
    [InlineData("date,a\n45292,1\n45351,2", "2024-01-01 2024-02-29")]
    [InlineData("date,a\n61,1\n25569,2", "1900-03-01 1970-01-01")]
    [InlineData("time,a\n45292.04167,1\n45292.57326,2", "2024-01-01T01:00:00 2024-01-01T13:45:30")]
    [InlineData("Datum;a\n45292,25;1\n45292,5;2", "2024-01-01T06:00:00 2024-01-01T12:00:00")]
    [InlineData("Date,Time,a\n45292,06:00,1\n45292,18:30,2", "2024-01-01T06:00:00 2024-01-01T18:30:00")]
    [InlineData("date,hour,a\n45292,6,1\n45292,18,2", "2024-01-01T06:00:00 2024-01-01T18:00:00")]
    [InlineData("a,Sampling date\n1,45292\n2,45300", "2024-01-01 2024-01-09")]
    [InlineData("date,a\n2024-01-01,1\n45293,2", "2024-01-01 2024-01-02")]
    public void WithTheOption_TheyAreDates(string text, string times)
    {
        var file = new Upload(text, "--excel-dates");
        Assert.Equal($"a @ {times} = 1 2", file.Series());
        Assert.DoesNotContain("--excel-dates", file.Notes, StringComparison.Ordinal);
        file.Warned("");
    }

    [Theory]
    [InlineData("date,a\n45292,1\n45293,2", true)]
    [InlineData("a,Sampling date\n1,45292\n2,45300", true)]
    [InlineData("time,a\n0,1\n45292,2", false)]
    [InlineData("date,a\n2023,1\n2024,2", false)]
    [InlineData("time,a\n1704067200,1\n1704067260,2", false)]
    public void WithoutIt_TheyAreNumbers_WithANote(string text, bool noted)
    {
        var file = new Upload(text);
        TimeSeries series = file.Table().Series;
        Assert.True(series.Timeline.Dates.IsEmpty);
        Assert.Equal(["a"], series.Names);
        Assert.Equal(noted, file.Notes.Contains("2024-01-01, give --excel-dates", StringComparison.Ordinal));
    }

    [Fact]
    public void DatesThatCountAsASeries_AreAWarning()
    {
        var file = new Upload("date,time,a\n45292,0.25,1\n45293,0.3,2");
        file.Table();
        file.Warned("'date' seems to hold a spreadsheet's dates");
    }

    [Fact]
    public void ARunningTotal_IsASeries() =>
        Assert.Equal(
            "a Cases to date @ 1 2 = 5 45292 3 45300",
            new Upload("a,Cases to date\n5,45292\n3,45300").Series()
        );

    [Fact]
    public void ANumberThatIsNoDate_IsRefused() =>
        new Upload("date,a\n45292,1\n7,2", "--excel-dates").IsRefused("row 3, column 'date': '7' is not a date");

    [Fact]
    public void Forecasts_GoOnByCalendarMonths() =>
        Assert.Equal(
            ["2024-04-01", "2024-05-01"],
            new Upload("date,a\n45292,1\n45323,2\n45352,3", "--excel-dates").Next(2)
        );
}
