using NativeKalman.IO;

namespace NativeKalman.Tests.Tables;

/// <summary>Tables that are written back, and times that go on from a table's.</summary>
public sealed class WritingTests
{
    [Theory]
    [InlineData("time,sky,a\n2,\"wet, cold\",1.50\n1,dry,NA\n", "time,sky,a\n2,\"wet, cold\",1.50\n1,dry,0.25\n")]
    [InlineData("Zeit;a\n1;\n2;1,5\n", "Zeit;a\n1;0,25\n2;1,5\n")]
    [InlineData("time,a\n1,\n2,\"1,5\"\n", "time,a\n1,\"0,25\"\n2,\"1,5\"\n")]
    [InlineData("time,series,value\n1,a,\n1,b,2\n", "time,series,value\n1,a,0.25\n1,b,2\n")]
    [InlineData("NA\n2\n", "0.25\n2\n")]
    public void AFilledTable_ChangesOnlyInItsHoles(string text, string expected) =>
        Assert.Equal(expected, Upload.Written(writer => new Upload(text).Table().WriteFilled(writer, [0.25, 9])));

    [Theory]
    [InlineData(
        "Zeit;id;-a\n1;007x;\n2;b;1,5\n",
        """{"columns":["Zeit","id","-a"],"rows":[[1,"007x",0.25],[2,"b",1.5]]}"""
    )]
    [InlineData("NA\n.5\n", """{"columns":null,"rows":[[0.25],[0.5]]}""")]
    public void AFilledTable_HasTheSameCellsAsJson(string text, string expected)
    {
        var json = new NativeKalman.Cli.JsonTable();
        new Upload(text).Table().WriteFilled(json, [0.25, 9]);
        Assert.Equal(expected, json.Json.ToJsonString());
    }

    [Fact]
    public void Numbers_ReadBackExactly()
    {
        var random = new Random(1);
        double[] values =
        [
            .. Enumerable
                .Range(0, 3000)
                .Select(_ => BitConverter.Int64BitsToDouble(random.NextInt64(long.MinValue, long.MaxValue)))
                .Where(double.IsFinite),
        ];
        string text = Upload.Written(writer => writer.WriteSeries(new TimeSeries(values, 1)));
        Assert.Equal(values, new Upload(text).Table().Series.Values.ToArray());
    }

    [Theory]
    [InlineData("=1+1", "'=1+1")]
    [InlineData("-2+3+cmd|x", "'-2+3+cmd|x")]
    [InlineData("@SUM(A1)", "'@SUM(A1)")]
    [InlineData("a;=b", "\"a;=b\"")]
    [InlineData("'=1+1", "'=1+1")]
    [InlineData("-", "-")]
    [InlineData("-4.50", "-4.50")]
    public void UsersText_IsNoFormulaInAnyCell_AndNumbersKeepTheirSigns(string cell, string expected) =>
        Assert.Equal(
            $"time,remark,a\n-1,{expected},-1.50\n+2,x,+2e0\n3,y,-7\n",
            Upload.Written(writer =>
                new Upload($"time,remark,a\n-1,{cell},-1.50\n+2,x,+2e0\n3,y,\n").Table().WriteFilled(writer, [0, 0, -7])
            )
        );

    [Fact]
    public void AGuardedId_ReadsBackAsItsName()
    {
        string text = Upload.Written(writer =>
            new Upload("time,series,value\n0,=a,1\n").Table().WriteFilled(writer, [0])
        );
        Assert.Equal(("time,series,value\n0,'=a,1\n", "=a @ 0 = 1"), (text, new Upload(text).Series()));
    }

    [Fact]
    public void Names_AreNoFormulasAndReadBack()
    {
        string[] names = ["=1+1", "@a", "-b", "'=c", "d;=e", "f\"g", "h\ni"];
        string text = Upload.Written(writer => writer.WriteSeries(new TimeSeries(new double[7], 7) { Names = names }));
        Assert.StartsWith("time,'=1+1,'@a,'-b,''=c,\"d;=e\",\"f\"\"g\",\"h\ni\"\n", text);
        Assert.Equal(names, new Upload(text).Table().Series.Names);
    }

    [Theory]
    [InlineData("0.1|0.2", "0.3|0.4")]
    [InlineData("0|1|2|10", "11|12")]
    [InlineData("5", "6|7")]
    [InlineData("2023-11|2023-12", "2024-01|2024-02")]
    [InlineData("2023Q3|2023Q4", "2024Q1|2024Q2")]
    [InlineData("2020-W51|2020-W52", "2020-W53|2021-W01")]
    [InlineData("2024-W52-5|2024-W52-6", "2024-W52-7|2025-W01-1")]
    [InlineData("2024-364|2024-365", "2024-366|2025-001")]
    [InlineData("2023-S1|2023-S2", "2024-S1|2024-S2")]
    [InlineData("1/13/2024 10:00AM|1/13/2024 11:00AM", "1/13/2024 12:00PM|1/13/2024 01:00PM")]
    [InlineData("2023-11-30|2023-12-31", "2024-01-31|2024-02-29")]
    [InlineData("2022-01-01|2023-01-01", "2024-01-01|2025-01-01")]
    [InlineData("2024-01-25|2024-02-01", "2024-02-08|2024-02-15")]
    [InlineData("30.12.2023|31.12.2023", "01.01.2024|02.01.2024")]
    [InlineData("Mar 2024|Apr 2024", "May 2024|Jun 2024")]
    [InlineData("2024-01-01T22:00+02:00|2024-01-01T23:00+02:00", "2024-01-02T00:00+02:00|2024-01-02T01:00+02:00")]
    [InlineData("2024-01-01 00:00:00.998|2024-01-01 00:00:00.999", "2024-01-01 00:00:01.000|2024-01-01 00:00:01.001")]
    public void FutureTimes_GoOnInTheFilesStyle(string times, string expected) =>
        Assert.Equal(expected.Split('|'), Times(times).Next(2));

    [Fact]
    public void TimesPastTheCalendar_AreRefused() =>
        Assert.Contains("the year 9999", Assert.Throws<TableException>(() => Times("2000-01|3000-01").Next(8)).Message);

    private static Upload Times(string times) => new($"time,a\n{times.Replace("|", ",1\n")},1\n");
}
