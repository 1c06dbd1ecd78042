namespace NativeKalman.Tests.Tables;

/// <summary>Numbers, markers of missing values, and dates.</summary>
public sealed class CellTests
{
    [Theory]
    [InlineData("NA|NaN|null|N/A|#N/A||nan|NULL|n/a|<NA>|None|1", "_ _ _ _ _ _ _ _ _ _ _ 1")]
    [InlineData("+1|-.5|1.|1E-3|1.5D+02|\u22122|007", "1 -0.5 1 0.001 150 -2 7")]
    [InlineData("1,234.5|1,234|12", "1234.5 1234 12")]
    [InlineData("1.234|1.234,5|0,5", "1234 1234.5 0.5")]
    [InlineData("1 234,5|1\u00a0000|1'000", "1234.5 1000 1000")]
    [InlineData("1,234|0,567", "1.234 0.567")]
    [InlineData("0.1|4.9e-324|1.2345678901234567e25", "0.1 5E-324 1.2345678901234566E+25")]
    [InlineData(":|..|.|\\N|1|2", "_ _ _ _ 1 2")]
    [InlineData("60|75|99", "60 75 99")]
    [InlineData("997|998|999", "997 998 999")]
    [InlineData("-9999.00|1|-|2", "_ 1 _ 2", "--missing -9999 --missing -")]
    [InlineData("?|?|1", "_ _ 1", "--missing ?")]
    [InlineData("inf|1", "_ 1", "--missing inf")]
    [InlineData("1,234|2,345", "1234 2345", "--decimal-mark point")]
    public void Numbers_AreRead(string cells, string expected, string options = "")
    {
        Upload file = Values(cells, options);
        Assert.Equal(expected, Upload.Show(file.Table().Series.Values.Span));
        file.Warned("");
    }

    [Theory]
    [InlineData("1|-9999|3", "give --missing -9999")]
    [InlineData("1.5|99.00|3", "give --missing 99")]
    [InlineData("1|999.9|3", "give --missing 999.9")]
    [InlineData("-99|15|21", "give --missing -99")]
    [InlineData("1|9.969209968386869e36", "give --missing")]
    [InlineData("-9999|5000|80000|120000", "give --missing -9999")]
    [InlineData("1,234|2,345", "--decimal-mark point")]
    public void ADoubtfulNumber_IsAWarning(string cells, string words)
    {
        Upload file = Values(cells);
        file.Table();
        file.Warned(words);
    }

    [Theory]
    [InlineData("1|oops|3", "row 3, column 'a': 'oops' is not a number")]
    [InlineData("oops|2|3", "row 2, column 'a': 'oops' is not a number")]
    [InlineData("1|<0.5|3", "row 3, column 'a'")]
    [InlineData("1|2 3|3", "row 3, column 'a'")]
    [InlineData("1|1.2.3|3", "row 3, column 'a'")]
    [InlineData("1|0x10|3", "row 3, column 'a'")]
    [InlineData("1|\"1\"2|3", "row 3, column 'a'")]
    [InlineData("1|#DIV/0!|3", "row 3, column 'a'")]
    [InlineData("1|\u001b[2J|3", "'\\u001b[2J'")]
    [InlineData("1|Inf|3", "row 3, column 'a': 'Inf' is infinite")]
    [InlineData("1|-Infinity|3", "is infinite")]
    [InlineData("1|1e999|3", "is infinite")]
    [InlineData("1.5|2,5|3", "row 3, column 'a': '2,5' does not fit the decimal point")]
    public void ABadNumber_IsNamedByRowAndColumn(string cells, string words) => Values(cells).IsRefused(words);

    [Fact]
    public void AMarkThatReadsTwoWays_IsRefusedWithTheOption() =>
        new Upload("time,a\n0,\"1,234\"\n1,\"2,345\"").IsRefused("--decimal-mark");

    [Theory]
    [InlineData(
        "2014-01-31|2014-02-01T06:30|2014-02-01 06:30:15.25",
        "2014-01-31 2014-02-01T06:30:00 2014-02-01T06:30:15.25"
    )]
    [InlineData(
        "2014-03-30T01:00+01:00|2014-03-30T03:00+0200|2014-03-30T02:00:00Z",
        "2014-03-30 2014-03-30T01:00:00 2014-03-30T02:00:00"
    )]
    [InlineData("2014-01-01 00:00:00 UTC|2014-01-01 00:00:00-03:30", "2014-01-01 2014-01-01T03:30:00")]
    [InlineData("2014-01-01T00:00:00.123456789", "2014-01-01T00:00:00.1234567")]
    [InlineData("2014-01-01T24:00|20140103T0600", "2014-01-02 2014-01-03T06:00:00")]
    [InlineData("2014-01|2014-02", "2014-01-01 2014-02-01")]
    [InlineData("2014Q1|2014-Q3", "2014-01-01 2014-07-01")]
    [InlineData("2014/1/2|2014.01.03", "2014-01-02 2014-01-03")]
    [InlineData("01/02/2014|13/02/2014", "2014-02-01 2014-02-13")]
    [InlineData("01/02/2014|1/13/2014 1:05 PM", "2014-01-02 2014-01-13T13:05:00")]
    [InlineData("12.02.2014 06:00|13.02.2014 6:00", "2014-02-12T06:00:00 2014-02-13T06:00:00")]
    [InlineData("2-Jan-2014|Jan 3, 2014|4 January 2014|Feb 2014", "2014-01-02 2014-01-03 2014-01-04 2014-02-01")]
    [InlineData("01/02/2014|01/03/2014", "2014-02-01 2014-03-01", "--date-order dmy")]
    [InlineData("01/02/2014|01/03/2014", "2014-01-02 2014-01-03", "--date-order mdy")]
    [InlineData("20140131|20140201", "2014-01-31 2014-02-01", "--date-order ymd")]
    [InlineData("2020-W01|2020W02|2020-W53-7|2021W012T06:00", "2019-12-30 2020-01-06 2021-01-03 2021-01-05T06:00:00")]
    [InlineData("2024-001|2024-060T12:00|2024-366", "2024-01-01 2024-02-29T12:00:00 2024-12-31")]
    [InlineData(
        "1/13/2014 12:00AM|1/13/2014 1:00AM|1/13/2014 1:30pm|1/13/2014 2PM",
        "2014-01-13 2014-01-13T01:00:00 2014-01-13T13:30:00 2014-01-13T14:00:00"
    )]
    [InlineData("2014-M02|2014 MAR|Q2 2014|2014-S2", "2014-02-01 2014-03-01 2014-04-01 2014-07-01")]
    [InlineData("01jan2020|02JAN2020:06:00:00|Fri, 3 Jan 2020", "2020-01-01 2020-01-02T06:00:00 2020-01-03")]
    [InlineData("11/1/2014|12/1/2014|1/1/2015", "2014-11-01 2014-12-01 2015-01-01")]
    [InlineData("1/6/2023 22:00|1/6/2023 23:00|2/6/2023 0:00", "2023-06-01T22:00:00 2023-06-01T23:00:00 2023-06-02")]
    [InlineData("1915|1916.5", "1915 1916.5")]
    [InlineData("2014.01|2014.02", "2014.01 2014.02")]
    [InlineData("-9999|-1e3", "-9999 -1000", "--missing -9999")]
    public void Times_AreRead(string cells, string expected, string options = "")
    {
        Upload file = Times(cells, options);
        Assert.Equal(expected, Upload.Show(file.Table().Series.Timeline));
        file.Warned("");
    }

    [Theory]
    [InlineData("20140131|20140201", "--date-order ymd")]
    [InlineData("31/01/14|01/02/14", "two-digit year")]
    public void ADoubtfulTime_IsAWarning(string cells, string words)
    {
        Upload file = Times(cells);
        file.Table();
        file.Warned(words);
    }

    [Theory]
    [InlineData("01/02/2014|01/03/2014", "give --date-order dmy or --date-order mdy")]
    [InlineData("13/02/2014|02/14/2014", "row 3, column 'time': '02/14/2014' has day and month in another order")]
    [InlineData("2014-02-28|2014-02-30", "row 3, column 'time': '2014-02-30' is not a date")]
    [InlineData("2014-01-01T00:00Z|2014-01-01T01:00", "has no time zone")]
    [InlineData("2014-01-01 00:00 CET", "'2014-01-01 00:00 CET'")]
    [InlineData("2014-01-01||2014-01-03", "row 3, column 'time': the time is missing")]
    [InlineData("2021-W52|2021-W53", "'2021-W53' is not a date")]
    [InlineData("2023-365|2023-366", "'2023-366' is not a date")]
    [InlineData("01/02/2014|01/03/2014|01/04/2014", "give --date-order")]
    [InlineData("1|NA|3", "row 3, column 'time'")]
    [InlineData("1|inf|3", "row 3, column 'time'")]
    [InlineData("1|2|2014-01-01", "is a date, but the other times are numbers")]
    [InlineData("-1e308|1e308", "too far apart")]
    public void ABadTime_IsRefused(string cells, string words) => Times(cells).IsRefused(words);

    [Fact]
    public void DatesAMillisecondApart_KeepTheirGapsExactly()
    {
        Timeline times = Times("2024-06-01T12:00:00.001|2024-06-01T12:00:00.002|2024-06-01T12:00:00.003")
            .Table()
            .Series.Timeline;
        Assert.Equal([1 / 86_400_000.0, 1 / 86_400_000.0], [times.GapBefore(1), times.GapBefore(2)]);
    }

    private static Upload Values(string cells, string options = "") =>
        new("time;a\n" + string.Concat(cells.Split('|').Select((cell, i) => $"{i};{cell}\n")), options);

    private static Upload Times(string cells, string options = "") =>
        new("time;a\n" + string.Concat(cells.Split('|').Select(cell => $"{cell};1\n")), options);
}
