using NativeKalman.IO;

namespace NativeKalman.Tests.Tables;

/// <summary>The layouts that loggers, statistical offices, databases, pandas and R write.</summary>
public sealed class ExportTests
{
    [Theory]
    [InlineData("plain.xlsx", "a|b", "2024-01-01", "")]
    [InlineData("date1904.xlsx", "a|b", "2024-01-01", "")]
    [InlineData("code-row.csv", "AAA|BBB", "2015-01-01 2015-02-01", "")]
    [InlineData("country-year.csv", "Aland|Bland", "1961 1962", "")]
    [InlineData("numeric-ids.csv", "1|2", "2023-06-13 2023-06-14", "")]
    [InlineData("two-ids.csv", "A|B", "2020-01-01 2020-02-01", "")]
    [InlineData(
        "hash-header.csv",
        "Temp, °C (LGR S/N: 100)|RH, % (LGR S/N: 100)",
        "2023-06-13 2023-06-13T01",
        "ambiguous-time"
    )]
    [InlineData("logger.dat", "AirT_Avg|RH", "2023-06-13 2023-06-13T01", "")]
    [InlineData("buoy.txt", "WSPD|WVHT|ATMP", "2023-06-13 2023-06-13T00:10", "suspect-value WVHT|suspect-value ATMP")]
    [InlineData("two-level-header.csv", "Close_AAA|Close_BBB|Volume_AAA|Volume_BBB", "2023-06-05 2023-06-06", "")]
    public void AFile_IsReadAsItWasMeant(string file, string names, string firstTimes, string warnings)
    {
        var table = Table.Read(Fault(file));
        TimeSeries series = table.ToTimeSeries();
        Assert.Equal(names.Split('|'), series.Names);
        Assert.StartsWith(firstTimes, Upload.Show(series.Timeline), StringComparison.Ordinal);
        Assert.Equal(
            file.EndsWith("xlsx", StringComparison.Ordinal) ? 12
                : file == "two-ids.csv" ? 24
                : 60,
            series.RowCount
        );
        Assert.Equal(
            warnings,
            string.Join(
                '|',
                table.Warnings.Select(each => each.Code + (each.Code == "suspect-value" ? $" {each.Subject}" : ""))
            )
        );
    }

    [Theory]
    [InlineData("uncached-formulas.xlsx", "a formula with no stored result")]
    [InlineData("error-cell.xlsx", "#DIV/0!")]
    public void AFormulaWithoutAValue_IsNamedByItsCell(string file, string words)
    {
        var error = Assert.Throws<TableException>(() => Table.Read(Fault(file)).ToTimeSeries());
        Assert.Equal((Fault(file), 5, 3, "b"), (error.File, error.Line, error.Column, error.ColumnName));
        Assert.Contains("in cell C5", error.Problem, StringComparison.Ordinal);
        Assert.Contains(words, error.Problem, StringComparison.Ordinal);
    }

    [Fact]
    public void ADamagedGzipMember_IsRefused() => Nkalman.Run("impute", Fault("damaged-member.gz")).Fails(1, "gzip");

    [Fact]
    public void TwoIds_DoNotPassForAModelsOneSeries() =>
        Nkalman
            .Run("fit", "linear", Fault("two-ids.csv"), "--start", Fault("../calendar/level.json"))
            .Fails(1, "--columns");

    [Fact]
    public void AHeaderThatStartsWithAHash_CanBeNamed() =>
        Assert.Equal(2, Table.Read(Fault("hash-header.csv"), new() { HeaderLine = 2 }).ToTimeSeries().SeriesCount);

    [Theory]
    [InlineData("#,time,a,b\n7,0,5,6\n8,1,4,8\n9,3,7,2")]
    [InlineData("time,RecNbr,a,b\n0,17,5,6\n1,18,4,8\n3,25,7,2")]
    [InlineData("No.,time,a,b\n1,0,5,6\n2,1,4,8\n3,3,7,2")]
    [InlineData("time,entry_id,a,b\n0,11,5,6\n1,14,4,8\n3,15,7,2")]
    [InlineData("site_no,time,a,a_qc,b\n1646500,0,5,1,6\n1646500,1,4,3,8\n1646500,3,7,1,2")]
    [InlineData("# time a b\n# s m/s degC\n0 5 6\n1 4 8\n3 7 2")]
    [InlineData("# my own data\n# time a b\n0 5 6\n1 4 8\n3 7 2")]
    [InlineData("Price,a,b\nTicker,X,X\ntime,,\n0,5,6\n1,4,8\n3,7,2")]
    [InlineData(",mm,mm\ngauge,a,b\ntime,,\n0,5,6\n1,4,8\n3,7,2")]
    public void CountersFlagsAndFurtherHeaderRows_AreNoSeries(string text)
    {
        var file = new Upload(text);
        Assert.Equal("a b @ 0 1 3 = 5 6 4 8 7 2", file.Series());
        file.Warned("");
    }

    [Theory]
    [InlineData("time,NO,sample\n0,5,6\n1,4,8\n3,7,2", "NO sample")]
    [InlineData("time,sensor,a\n0,5,6\n1,4,8\n2,5,2\n3,4,1", "sensor a")]
    [InlineData("yr,mm,a\n2001,712,1\n2002,650,3\n2003,801,2", "mm a")]
    [InlineData(",p,p,q\n,a,b,a\n2024-01,1,2,3\n2024-02,4,5,6", "p_a p_b q_a")]
    [InlineData(",p,,q,\ndate,a,b,a,b\n2024-01,1,2,3,4\n2024-02,4,5,6,7", "p_a p_b q_a q_b")]
    [InlineData(",p,p,q\nsite,7,8,7\ndate,,,\n2024-01,1,2,3\n2024-02,4,5,6", "p_7 p_8 q_7")]
    [InlineData(
        "sasdate,a,b\nfactors,1,0\ntransform,5,2\n"
            + "3/1/1959,1,2\n6/1/1959,2,3\n9/1/1959,3,4\n12/1/1959,1,1\n3/1/1960,1,2",
        "a b"
    )]
    [InlineData("geo,TIME_PERIOD,OBS_VALUE,UNIT_MULT\nAT,2020,5,3\nAT,2021,6,3", "OBS_VALUE")]
    public void TheSeries_AreNamed(string text, string names)
    {
        var file = new Upload(text);
        Assert.Equal(names.Split(' '), file.Table().Series.Names);
        file.Warned("");
    }

    [Theory]
    [InlineData("YEAR,MO,DY,HR,a\n2024,1,2,3,5", "2024-01-02T03:00:00")]
    [InlineData("YYYY MM DD hh mm a\n2024 01 02 03 04 5", "2024-01-02T03:04:00")]
    [InlineData("YEAR,DOY,a\n2024,9,5\n2024,366,6", "2024-01-09 2024-12-31")]
    [InlineData("year,week,a\n2020,53,5\n2021,1,6", "2020-12-28 2021-01-04")]
    [InlineData("year,period,value\n2020,M12,5\n2021,M01,6", "2020-12-01 2021-01-01")]
    [InlineData("year,period,value\n2020,Q04,5\n2021,Q01,6", "2020-10-01 2021-01-01")]
    [InlineData("updated,year,a\n2024-03-01,2020,5\n2024-03-01,2021,6", "2020 2021")]
    public void ADateInSeveralColumns_IsOneTime(string text, string times)
    {
        var file = new Upload(text);
        TimeSeries series = file.Table().Series;
        Assert.Equal((times, 1), (Upload.Show(series.Timeline), series.SeriesCount));
        file.Warned("");
    }

    [Theory]
    [InlineData("unique_id,ds,y", "{id},{t},{v}", "1 2")]
    [InlineData("subject,day,dose", "{id},{t},{v}", "1 2")]
    [InlineData("time,plot,yield", "{t},{id},{v}", "1 2")]
    [InlineData("id,time,sensor_id,reading", "{row},{t},{id},{v}", "1 2")]
    [InlineData("time,gauge,lat,mm,remark", "{t},g{id},5{id}.5,{v},{flag}", "g1 g2")]
    [InlineData("Entity,Code,Day,Deaths", "Land {id},L{id},{t},{v}", "Land 1 Land 2")]
    [InlineData(
        "DATAFLOW,LAST UPDATE,freq,unit,geo,TIME_PERIOD,OBS_VALUE,OBS_FLAG",
        "ESTAT:X(1.0),12/03/24 23:00:00,A,PC,G{id},{t},{v},{flag}",
        "G1 G2"
    )]
    [InlineData(
        "REF_DATE,GEO,Products,UOM_ID,SCALAR_ID,VECTOR,COORDINATE,VALUE,STATUS,DECIMALS",
        "{t},Canada,p{id},17,0,v4169{id},2.{id},{v},{flag},1",
        "p1 p2"
    )]
    [InlineData("Area Code,Area,Time Code,Time,Unit,Value,Flag", "{id}0,A{id},{t},{t},t,{v},{flag}", "10 20")]
    [InlineData("time,station,value", "{t},{mixed},{v}", "North 007")]
    [InlineData("time,x,y,temp", "{t},{id}.5,7,{v}", "1.5 2.5")]
    public void AnIdThatTellsRepeatedTimesApart_IsUsed(string header, string row, string names)
    {
        var file = new Upload(Panel(header, row));
        Assert.Equal($"{names} @ 0 1 2 3 = 10.5 20.5 11.5 21.5 12.5 22.5 13.5 23.5", file.Series());
        file.Warned("");
    }

    [Theory]
    [InlineData("")]
    [InlineData("--series-column sex,geo")]
    public void SeveralIds_NameASeriesTogether(string options) =>
        Assert.Equal(
            "F_AT M_AT F_BE @ 0 1 = 1 2 3 4 5 6",
            new Upload(
                "sex,geo,time,value\nF,AT,0,1\nM,AT,0,2\nF,BE,0,3\nF,AT,1,4\nM,AT,1,5\nF,BE,1,6",
                options
            ).Series()
        );

    [Fact]
    public void SeveralValuesForEachId_AreRefusedUnlessOneIsChosen()
    {
        string text = Panel("station,time,a,b", "s{id},{t},{v},-{v}");
        new Upload(text).IsRefused(
            "2 series, told apart by column 'station'. Name one of 'a', 'b' with --value-column"
        );
        Assert.StartsWith("s1 s2 @ 0 1 2 3 = -10.5", new Upload(text, "--value-column b").Series());
        Assert.StartsWith("s1 s2 @ 0 1 2 3 = 10.5", new Upload(text, "--columns a").Series());
        Assert.StartsWith("a b @ 0 0 1 1", new Upload(text, "--series-column none").Series());
        new Upload(text).IsRefused("--value-column", reader => reader.ReadSeries("-", ["a", "b"]));
    }

    [Fact]
    public void OtherValuesBesideAColumnNamedValue_AreMentioned()
    {
        var file = new Upload(Panel("firm,time,value,capital", "f{id},{t},{v},-{v}"));
        Assert.StartsWith("f1 f2 @ 0 1 2 3 = 10.5", file.Series());
        Assert.Contains("'capital' may hold values too", file.Notes);
    }

    [Theory]
    [InlineData("time,a", "{t},{v}", "a")]
    [InlineData("time,a,b", "{t},{v},{row}", "a b")]
    [InlineData("sample,time,a", "S{row},{t},{v}", "a")]
    [InlineData("site,time,a,flag", "x,{t},{v},{flag}", "a")]
    public void PlainReplicates_AreKept(string header, string row, string names)
    {
        var file = new Upload(Panel(header, row));
        Assert.StartsWith($"{names} @ 0 0 1 1 2 2 3 3 =", file.Series());
        file.Warned("have the same time");
    }

    [Fact]
    public void AnHourThatComesTwice_DoesNotMakeSeriesOfARemark() =>
        Assert.StartsWith(
            "a b @ 0 1 2 2 3 4 5 =",
            new Upload(
                "time,sky,a,b\n0,dry,1,0\n1,wet,2,1\n2,dry,3,0\n2,wet,4,1\n3,dry,5,0\n4,dry,6,1\n5,wet,7,0"
            ).Series()
        );

    [Fact]
    public void ATableWithTimesAcross_IsAWarning()
    {
        var file = new Upload("country,2019,2020,2021\nA,1.5,2,3\nB,4,5.5,6", "--header-line 1");
        file.Table();
        file.Warned("transpose");
    }

    internal static string Fault(string name) =>
        Path.Combine(Paths.Root, "tests", "fixtures", "faults", "tables", name);

    // Two series, one after the other, at the times 0 to 3.
    private static string Panel(string header, string row) =>
        string.Join(
            '\n',
            Enumerable
                .Range(0, 8)
                .Select(i =>
                    row.Replace("{id}", $"{(i / 4) + 1}")
                        .Replace("{t}", $"{i % 4}")
                        .Replace("{v}", $"{(i / 4) + 1}{i % 4}.5")
                        .Replace("{mixed}", i < 4 ? "North" : "007")
                        .Replace("{row}", $"{i + 1}")
                        .Replace("{flag}", i % 3 == 0 ? "p" : "")
                )
                .Prepend(header)
        );
}
