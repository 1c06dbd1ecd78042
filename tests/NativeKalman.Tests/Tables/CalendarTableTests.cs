using NativeKalman.IO;

namespace NativeKalman.Tests.Tables;

/// <summary>The steps that a table lacks, and those that follow it.</summary>
public sealed class CalendarTableTests
{
    [Fact]
    public void AbsentDays_AreAWarning_UntilTheyArePutIn()
    {
        string[] forecast =
        [
            "forecast",
            Fault("absent-days.json"),
            Fault("absent-days.csv"),
            "--steps",
            "2",
            "--quiet",
        ];
        Assert.Contains("--fill-steps", Nkalman.Run(forecast).Succeeds().Errors);
        Nkalman filled = Nkalman.Run([.. forecast, "--fill-steps"]).Succeeds();
        Assert.Equal("", filled.Errors);
        Assert.Equal(9.81, filled.Column(filled.Cells[0][1])[0], 0.005);
    }

    [Theory]
    [InlineData("impute")]
    [InlineData("changepoints")]
    public void ATaskThatCountsRows_WarnsOfAbsentSteps(string command)
    {
        Assert.Contains("--fill-steps", Nkalman.Run(command, Fault("absent-days.csv"), "--quiet").Succeeds().Errors);
        Assert.DoesNotContain(
            "--fill-steps",
            Nkalman.Run(command, Fault("absent-days.csv"), "--quiet", "--fill-steps").Succeeds().Errors
        );
    }

    [Theory]
    [InlineData("weekdays.json", "weekdays.csv", "2023-08-28 2023-08-29")]
    [InlineData("level.json", "long.csv", "2021-01 2021-02", "--columns", "A")]
    public void AForecast_GoesOnFromTheSeriesOwnCalendar(
        string model,
        string data,
        string expected,
        params string[] options
    ) =>
        Assert.Equal(
            expected.Split(' '),
            Nkalman
                .Run(["forecast", Fault(model), Fault(data), "--steps", "2", .. options])
                .Succeeds()
                .Cells[1..]
                .Select(row => row[0])
        );

    [Theory]
    [InlineData("0,b,1|1,a,2|2,b,3|3,a,4|4,b,5", "a @ 1 2 3 = 2 _ 4")]
    [InlineData("0,a,1|1,b,2|2,a,3|3,b,4|4,a,5|5,b,6", "a @ 0 2 4 = 1 3 5")]
    public void OneSeriesOfALongTable_HasItsOwnRangeAndStep(string rows, string expected) =>
        Assert.Equal(expected, new Upload("time,series,value\n" + rows.Replace('|', '\n'), "--columns a").Series());

    // A star marks the rows that the file lacks.
    [Theory]
    [InlineData("time,a|0.1,1|0.2,1|*0.3,7|0.4,1")]
    [InlineData("Datum;unit;a|30.01.2024;m;1,5|*31.01.2024;m;7|01.02.2024;m;1|02.02.2024;m;1")]
    [InlineData("time,a|2024-05,1|*2024-04,7|*2024-03,7|2024-02,1|2024-01,1")]
    [InlineData(
        "time,a|2024-03-31T00:00+01:00,1|*2024-03-31T01:00+01:00,7|2024-03-31T03:00+02:00,1|2024-03-31T04:00+02:00,1"
    )]
    [InlineData("year,month,a|2023,11,1|2023,12,1|*2024,1,7|2024,2,1")]
    [InlineData("year,period,a|2023,Q03,1|2023,Q04,1|*2024,Q01,7|2024,Q02,1")]
    [InlineData("date,time,a|2024-01-01,22:00,1|2024-01-01,23:00,1|*2024-01-02,00:00,7|2024-01-02,01:00,1")]
    [InlineData("date,hour,a|2024-01-01,22,1|2024-01-01,23,1|*2024-01-02,0,7|2024-01-02,1,1")]
    [InlineData("date,a|45292,1|*45293,7|45294,1|45295,1", "--excel-dates")]
    [InlineData("id,time,value,flag|A,0,1,p|*A,1,7,|*A,2,7,|A,3,1,|B,1,1,|*B,2,7,|B,3,1,|B,4,1,")]
    public void ACopy_GainsTheAbsentRows_InTheFilesStyle(string rows, string options = "")
    {
        string text = string.Join('\n', rows.Split('|').Where(row => row[0] != '*'));
        SeriesTable table = new Upload(text, $"--fill-steps {options}").Table();
        double[] fills = [.. Enumerable.Repeat(7.0, table.Series.Values.Length)];
        Assert.Equal(
            rows.Replace("*", "").Replace('|', '\n') + "\n",
            Upload.Written(writer => table.WriteFilled(writer, fills))
        );
    }

    [Fact]
    public void EstimatesAtAbsentSteps_AreWrittenBesideTheirNeighbours()
    {
        SeriesTable table = new Upload("time,a\n4 Jan 2024,1\n3 Jan 2024,2\n1 Jan 2024,3", "--fill-steps").Table();
        Assert.Equal("3 _ 2 1", Upload.Show(table.Series.Values.Span));
        var estimates = new Estimates(table.Series.Timeline, ["a"], [1, 2, 3, 4], new double[4]);
        Assert.Equal(
            "time,a,a_sd\n4 Jan 2024,4,0\n3 Jan 2024,3,0\n2 Jan 2024,2,0\n1 Jan 2024,1,0\n",
            Upload.Written(writer => table.WriteEstimates(writer, estimates))
        );
    }

    [Fact]
    public void AFieldAtFixedSites_GainsItsAbsentSteps() =>
        Assert.Equal(
            "0 1 2 3 @ 5 6 = 1 2 3 4 _ _ 5 6",
            FieldTableTests.Show(
                new Upload("time,x,value\n0,5,1\n0,6,2\n1,5,3\n1,6,4\n3,5,5\n3,6,6", "--fill-steps").Reader.ReadField(
                    "-"
                )
            )
        );

    [Theory]
    [InlineData("time,a\n0,1\n1,2\n2.5,3\n2.9,1\n7.3,2", "needs regular times")]
    [InlineData("time,a\n0,1\n1,2\n2,3\n1e9,1", "passes the limit")]
    public void StepsThatCannotBePutIn_AreRefused(string text, string words) =>
        new Upload(text, "--fill-steps").IsRefused(words);

    [Theory]
    [InlineData("2024-03", "2024-04")]
    [InlineData("2024Q4", "2025Q1")]
    [InlineData("2024-W05", "2024-W06")]
    [InlineData("2024-03-01", "2024-03-02")]
    public void ASingleDate_StepsByWhatItStandsFor(string time, string next) =>
        Assert.Equal([next], new Upload($"time,a\n{time},1").Next(1));

    private static string Fault(string name) => ExportTests.Fault($"../calendar/{name}");
}
