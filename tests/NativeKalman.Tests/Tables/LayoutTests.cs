namespace NativeKalman.Tests.Tables;

/// <summary>Which row is the header, which column the time, and which columns the series.</summary>
public sealed class LayoutTests
{
    private const string Plain = "a b @ 0 1 3 = 5 6 4 8 7 2";

    [Theory]
    [InlineData("TIME,a,b\n0,5,6\n1,4,8\n3,7,2")]
    [InlineData("t,a,b\n0,5,6\n1,4,8\n3,7,2")]
    [InlineData("Time (s),a,b\n0,5,6\n1,4,8\n3,7,2")]
    [InlineData("Day,a,b\n0,5,6\n1,4,8\n3,7,2")]
    [InlineData("elapsed_days,a,b\n0,5,6\n1,4,8\n3,7,2")]
    [InlineData("Day,a,b\n3,7,2\n0,5,6\n1,4,8")]
    [InlineData("time_days,a,b\n3,7,2\n1,4,8\n0,5,6")]
    [InlineData("a,b,time\n5,6,0\n4,8,1\n7,2,3")]
    [InlineData("time,a,b\n3,7,2\n0,5,6\n1,4,8")]
    [InlineData(",a,b\n0,5,6\n1,4,8\n3,7,2")]
    [InlineData("index,time,a,b\n0,0,5,6\n1,1,4,8\n2,3,7,2")]
    [InlineData("X,time,a,b\n1,0,5,6\n2,1,4,8\n3,3,7,2")]
    [InlineData("time,a,b\n(d),(mm),(mm)\n0,5,6\n1,4,8\n3,7,2")]
    [InlineData("time,a,b\ndays,mm,mm\n0,5,6\n1,4,8\n3,7,2")]
    [InlineData(",Gauges,Gauges\ntime,a,b\n0,5,6\n1,4,8\n3,7,2")]
    [InlineData("time,a,remark,b\n0,5,\"wet, \"\"cold\"\"\nand dark\",6\n1,4,,8\n3,7,a 5\" pipe,2")]
    [InlineData("time,series,value\n0,a,5\n0,b,6\n3,a,7\n1,b,8\n1,a,4\n3,b,2")]
    [InlineData("Value,Station,Time\n5,a,0\n6,b,0\n4,a,1\n8,b,1\n7,a,3\n2,b,3")]
    [InlineData("time,gauge,mm\n0,a,5\n1,a,4\n3,a,7\n0,b,6\n1,b,8\n3,b,2")]
    [InlineData("0,a,5\n0,b,6\n1,a,4\n1,b,8\n3,a,7\n3,b,2")]
    [InlineData(",time,variable,value\n0,0,a,5\n1,1,a,4\n2,3,a,7\n3,0,b,6\n4,1,b,8\n5,3,b,2")]
    [InlineData("```\ntime,a,b\n0,5,6\n1,4,8\n3,7,2\n```")]
    public void ALayout_ReadsAsTheCleanFile(string text)
    {
        var file = new Upload(text);
        Assert.Equal(Plain, file.Series());
        file.Warned("");
        Assert.Equal("b a @ 0 1 3 = 6 5 8 4 2 7", new Upload(text).Series(["b", "a"]));
    }

    [Theory]
    [InlineData("a,b\n5,6\n4,8\n7,2", "a b @ 1 2 3 = 5 6 4 8 7 2")]
    [InlineData("5,6\n4,8\n7,-2", "y1 y2 @ 1 2 3 = 5 6 4 8 7 -2")]
    [InlineData("0,5,6\n1,4,8\n2,7,2", "y1 y2 @ 0 1 2 = 5 6 4 8 7 2")]
    [InlineData("0,,6\n1,4,8\n2,7,2", "y1 y2 @ 0 1 2 = _ 6 4 8 7 2")]
    [InlineData(",6\n4,8\n7,2\n1,-1", "y1 y2 @ 1 2 3 4 = _ 6 4 8 7 2 1 -1")]
    [InlineData("NA,NA\n4,8\n3,2", "y1 y2 @ 1 2 3 = _ _ 4 8 3 2")]
    [InlineData("2024-01-01,5\n2024-01-03,4", "y1 @ 2024-01-01 2024-01-03 = 5 4")]
    [InlineData("flow\n1.5\n2.5\nNA\n3", "flow @ 1 2 3 4 = 1.5 2.5 _ 3")]
    [InlineData("Nile at Aswan\nflow\n5\n4", "flow @ 1 2 = 5 4")]
    [InlineData("5\n4\n7", "y1 @ 1 2 3 = 5 4 7")]
    [InlineData(",0,1\n0,5.5,6\n1,4,8", "0 1 @ 0 1 = 5.5 6 4 8")]
    [InlineData("time,007,7\n0,5,6\n1,4,8", "007 7 @ 0 1 = 5 6 4 8")]
    [InlineData("when,007,7\n2024-01,5,6\n2024-02,4,8", "007 7 @ 2024-01-01 2024-02-01 = 5 6 4 8")]
    [InlineData("007,012\n5,6.5\n4,8", "007 012 @ 1 2 = 5 6.5 4 8")]
    [InlineData("Station 12, 2014\nflow\n5.5\n4", "flow @ 1 2 = 5.5 4")]
    [InlineData("My data\na b\n5 6\n4 8", "a b @ 1 2 = 5 6 4 8")]
    [InlineData("a,sky\nNA,wet\nNA,x\nNA,dry\n5,wet\n4,wet", "a @ 1 2 3 4 5 = _ _ _ 5 4")]
    [InlineData(",when,007\n0,2024-01,5\n1,2024-02,4", "007 @ 2024-01-01 2024-02-01 = 5 4")]
    [InlineData("Station 12, 2014\n\n5,6,1\n4,8,2", "y1 y2 y3 @ 1 2 = 5 6 1 4 8 2")]
    [InlineData("My data\n5 6 1 0\n4 8 2 0", "y1 y2 y3 y4 @ 1 2 = 5 6 1 0 4 8 2 0")]
    [InlineData("time,NA,inf\n0,5,6", "NA inf @ 0 = 5 6")]
    [InlineData("time,T,day\n0,5,6\n1,4,8", "T day @ 0 1 = 5 6 4 8")]
    [InlineData("T,p\n5,6\n4,8\n7,2", "T p @ 1 2 3 = 5 6 4 8 7 2")]
    [InlineData("time,\"a,b\",c;d\n0,5,6", "a,b c;d @ 0 = 5 6")]
    [InlineData("time;a, m;b, m\n0;5;6", "a, m b, m @ 0 = 5 6")]
    [InlineData("time,series,value\n0,007,5\n0,7,6\n1,7,8", "007 7 @ 0 1 = 5 6 _ 8")]
    [InlineData("time,series,value\n0,a,5\n1,b,6", "a b @ 0 1 = 5 _ _ 6")]
    [InlineData("time,station,value\n0,a,5\n0.5,b,6\n1,a,7\n1.5,b,8", "a b @ 0 0.5 1 1.5 = 5 _ _ 6 7 _ _ 8")]
    [InlineData("time,value,remark\n0,5,dry\n1,6,wet\n2,4,dry", "value @ 0 1 2 = 5 6 4")]
    [InlineData(
        "date time a\n2024-01-01 06:00 5\n2024-01-01 07:00 4",
        "a @ 2024-01-01T06:00:00 2024-01-01T07:00:00 = 5 4"
    )]
    [InlineData(
        "Date,Time,a\n2024-01-01,6:00,5\n2024-01-02,7:00,4",
        "a @ 2024-01-01T06:00:00 2024-01-02T07:00:00 = 5 4"
    )]
    [InlineData("year,month,a\n2023,12,5\n2024,1,4", "a @ 2023-12-01 2024-01-01 = 5 4")]
    [InlineData("year,quarter,a\n2023,4,5\n2024,1,4", "a @ 2023-10-01 2024-01-01 = 5 4")]
    [InlineData("year,month,a\n2023,Dec,5\n2024,Jan,4", "a @ 2023-12-01 2024-01-01 = 5 4")]
    [InlineData("year,month,day,hour,a\n2024,1,2,3,5", "a @ 2024-01-02T03:00:00 = 5")]
    public void ATable_IsReadWithoutAWarning(string text, string expected)
    {
        var file = new Upload(text);
        Assert.Equal(expected, file.Series());
        file.Warned("");
    }

    [Theory]
    [InlineData("a\n5\n\n7", "a @ 1 2 3 = 5 _ 7", "row 3 is empty")]
    [InlineData("a,b\n5,1\n,\n4,2", "a b @ 1 2 3 = 5 1 _ _ 4 2", "row 3 is empty")]
    [InlineData("time,a\n0,5\n0,6", "a @ 0 0 = 5 6", "rows 2 and 3 have the same time")]
    [InlineData("time,a,b\n0,5,\n1,6,NA", "a b @ 0 1 = 5 _ 6 _", "no values of 'b'")]
    [InlineData("time,a,b\n0,5,?\n1,6,?\n2,7,1", "a @ 0 1 2 = 5 6 7", "'?' marks a missing value")]
    [InlineData("time,a,b\n0,5,1.5%\n1,6,2%", "a @ 0 1 = 5 6", "'1.5%'")]
    [InlineData("flow\n3,5\nNA\n2,25\n4", "flow @ 1 2 3 4 = 3.5 _ 2.25 4", "--separator comma")]
    [InlineData("3,5\n2,25", "y1 y2 @ 1 2 = 3 5 2 25", "--decimal-mark comma")]
    [InlineData("a,b\nmm,cm\n5,6.5\n4,8", "a b @ 1 2 = 5 6.5 4 8", "row 2 has no numbers")]
    [InlineData("4711,4712\n5.5,6\n4,8", "y1 y2 @ 1 2 3 = 4711 4712 5.5 6 4 8", "--header-line 1")]
    [InlineData("age,series,value,remark\n1,a,5,x\n0,a,6,y", "a @ 0 1 = 6 5", "column 'age' was taken for the time")]
    [InlineData("0,5\n1,4\n3,7", "y1 @ 0 1 3 = 5 4 7", "--time-column none")]
    [InlineData(
        "age,a\n0,5\n1,4\n3,7\n4,1\n8,2\n9,3\n11,4\n12,0",
        "a @ 0 1 3 4 8 9 11 12 = 5 4 7 1 2 3 4 0",
        "--time-column none"
    )]
    [InlineData("c,a\n0,5\n1,4\n3,7\n4,1", "c a @ 1 2 3 4 = 0 5 1 4 3 7 4 1", "--time-column")]
    [InlineData("time,series,value\n0,a,5\n0,A,6", "a A @ 0 = 5 6", "letter case")]
    public void ADoubt_IsAWarning(string text, string expected, string words)
    {
        var file = new Upload(text);
        Assert.Equal(expected, file.Series());
        file.Warned(words);
    }

    [Theory]
    [InlineData("k,a\n1,5\n2,4\n3,7", "--time-column none", "k a @ 1 2 3 = 1 5 2 4 3 7")]
    [InlineData("a,k\n5,9\n4,2", "--time-column K", "a @ 2 9 = 4 5")]
    [InlineData("5,9\n4,2", "--time-column 2", "y1 @ 2 9 = 4 5")]
    [InlineData("101,102\n5,9\n4,2", "--header-line 1", "101 102 @ 1 2 = 5 9 4 2")]
    [InlineData("time,a,b,c\n0,1,x,3", "--columns c,a", "c a @ 0 = 3 1")]
    [InlineData("time,k,v,w\n0,1,5,6\n0,2,7,8", "--series-column k --value-column w", "1 2 @ 0 = 6 8")]
    [InlineData("time,series,value\n0,a,1\n0,b,oops", "--columns a", "a @ 0 = 1")]
    [InlineData("flow\n1,5\n2,25", "--decimal-mark comma", "flow @ 1 2 = 1.5 2.25")]
    [InlineData("1,5\n2,25", "--decimal-mark comma", "y1 @ 1 2 = 1.5 2.25")]
    public void AnOption_SettlesIt(string text, string options, string expected) =>
        Assert.Equal(expected, new Upload(text, options).Series());

    [Theory]
    [InlineData("time,extra,B,A\n0,9,6,5\n1,x,8,4\n3,9,2,7", "")]
    [InlineData("0,5,6\n1,4,8\n3,7,2", "")]
    [InlineData("time,q,p\n0,6,5\n1,8,4\n3,2,7", "--columns p,q")]
    [InlineData("time,a,b\n0,5,6\n1,4,8\n3,7,2", "--columns b,a")]
    public void AModel_FindsItsSeries(string text, string options) =>
        Assert.Equal(Plain, new Upload(text, options).Series(["a", "b"]));

    [Theory]
    [InlineData("time,a,c\n0,1,2", "there is no series 'b'; the table has 'a', 'c'")]
    [InlineData("0,1,2,3\n1,4,5,6", "3 series were read, but the model has 2")]
    [InlineData("time,a,b\n0,1,x\n1,2,y", "row 2, column 'b': 'x' is not a number")]
    public void AModelsSeries_MustBeThere(string text, string words) =>
        new Upload(text).IsRefused(words, reader => reader.ReadSeries("-", ["a", "b"]));

    [Fact]
    public void ATextColumn_IsSkippedWithANote()
    {
        var file = new Upload("time,sky,a\n0,clear,5\n1,,4");
        Assert.Equal("a @ 0 1 = 5 4", file.Series());
        Assert.Contains("column 'sky' holds text and was skipped", file.Notes);
    }

    [Theory]
    [InlineData("", "the file is empty")]
    [InlineData(" \n# nothing\n", "the file is empty")]
    [InlineData("time,a\n", "no row of data")]
    [InlineData("time,sky\n0,clear\n", "no column but the time holds numbers")]
    [InlineData("time,a,a\n0,1,2", "'a' comes twice")]
    [InlineData("time,a,b\n0,1,2\n1,3\n2,4,5", "row 3: there are 2 cells")]
    [InlineData("time,a,b\n0,1\n1,3,4\n2,4,5", "row 2: there are 2 cells")]
    [InlineData("time,a\n0,1\n1,3,5\n2,4", "row 3: there are 3 cells")]
    [InlineData("time,a\n0,1,5\n1,3,25\n2,4,5", "row 2: there are 3 cells")]
    [InlineData("flow\n1,5\n2,25\n3,5", "give --decimal-mark comma")]
    [InlineData("time a\n3 0 1\n6 1 2", "A name is missing from the header")]
    [InlineData("time,a\n0,\"1\n1,2\n", "row 2: a quotation mark")]
    [InlineData("time,a\n0,1\ntime,a\n1,2", "row 3, column 'time'")]
    [InlineData("time,a\n0,1\n1,2\nTotal,3", "row 4, column 'time': 'Total'")]
    [InlineData("name,a\nx,1\ny,2\nTotal,3", "row 4")]
    [InlineData("time,series,value\n0,a,1\n1,a,2\n0,a,3", "row 4: this time and series already have a value in row 2")]
    [InlineData("time,series,value\n0,a,1\n0,,2", "row 3, column 'series'")]
    [InlineData("\u0089PNG\r\n\u001a\n\0\0", "this is not text")]
    [InlineData("{\n\"format\": \"nativekalman\",\n\"version\": 1,\n\"mean\": [1, 2]\n}", "JSON")]
    [InlineData("<!DOCTYPE html>\n<html><body>404</body></html>", "HTML")]
    public void ABrokenTable_IsRefused(string text, string words) => new Upload(text).IsRefused(words);
}
