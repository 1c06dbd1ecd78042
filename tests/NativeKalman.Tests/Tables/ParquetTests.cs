using NativeKalman.IO;
using Parquet;

namespace NativeKalman.Tests.Tables;

/// <summary>Parquet in and out. The fixtures were written by pandas and PyArrow.</summary>
public sealed class ParquetTests : IDisposable
{
    private readonly Scratch folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("pandas-wide", "a n f @ 2024-01-01 2024-01-02 2024-01-04 = 1.5 1 0.5 _ _ 0.25 -2.25 3 _")]
    [InlineData("pandas-long", "007 12 @ 2024-03-30T23:00:00 2024-03-31 2024-03-31T01:00:00 = 1 4 2 5 3 6")]
    [InlineData(
        "arrow-types",
        "price count @ 2024-01-01T06:00:00 2024-01-01T18:30:00 2024-01-02T06:00:00 = 1.1 1 _ 2 -3.25 200",
        "--columns price,count"
    )]
    public void AnotherProgramsFile_IsRead(string name, string expected, string options = "")
    {
        Assert.Equal(expected, new Upload(Fixture(name), options).Series());
        Assert.Equal(expected, new Upload(FileFormTests.Gzip(Fixture(name)), options).Series());
    }

    [Fact]
    public void AFileThatIsCutShort_IsRefused() =>
        Assert.All([4, 100, 1500], length =>
            new Upload(Fixture("pandas-wide")[..length]).IsRefused("Parquet data are damaged")
        );

    [Fact]
    public void AFile_CanBeStreamed() =>
        Assert.Equal("1.5 1 0.5 _ _ 0.25 -2.25 3 _", StreamTests.ReadAll(new Upload(Fixture("pandas-wide")).Reader));

    [Theory]
    [InlineData("a.csv")]
    [InlineData("a.parquet")]
    public void Series_ReadBackExactly(string name)
    {
        DateTime[] dates = [new(1815, 4, 10), new(2024, 1, 1, 6, 0, 0, 0, 250), new(2024, 1, 2)];
        Timeline[] timelines =
        [
            new([0.1, 0.2, 1e9]),
            new(dates),
            Timeline.FromInstants([.. dates.Select(date => new DateTimeOffset(date, TimeSpan.FromHours(2)))]),
        ];
        Assert.All(timelines, times =>
        {
            var series = new TimeSeries(times, [Math.PI, double.NaN, 1e-300, 2, -0.1, 7], 2) { Names = ["=a", "b.c"] };
            Table.Write(folder[name], series);
            TimeSeries read = Table.Read(folder[name]).ToTimeSeries();
            Assert.Equal(
                (Upload.Show(series), times.Offsets.Length),
                (Upload.Show(read), read.Timeline.Offsets.Length)
            );
        });
    }

    [Theory]
    [InlineData("a.csv")]
    [InlineData("a.parquet")]
    public void Estimates_AreWrittenWithTheirTimesAndNames(string name)
    {
        Table.Write(folder[name], new Estimates(new Timeline([3.0, 4]), ["sales"], [10, 20], [4, 9]));
        Assert.Equal("sales sales_sd @ 3 4 = 10 2 20 3", Upload.Show(Table.Read(folder[name]).ToTimeSeries()));
    }

    [Fact]
    public void AFormatThatIsNotWritten_IsRefused() =>
        Assert.Throws<ArgumentException>(() => Table.Write(folder["a.xlsx"], new TimeSeries([1], 1)));

    [Fact]
    public async Task ACopy_GivesEachColumnItsType()
    {
        string data = folder.Write(
            "a.csv",
            "Datum;id;n;a;sky\n30.01.2024;007;1;1,5;=x\n31.01.2024;8;2;NA;\n01.02.2024;9;1;2;y\n"
        );
        Nkalman.Run("impute", data, "--columns", "a", "--out", folder["a.parquet"]).Succeeds();
        Assert.Equal(
            ["Datum INT64", "id BYTE_ARRAY", "n INT64", "a DOUBLE", "sky BYTE_ARRAY"],
            (await ParquetReader.ReadSchemaAsync(folder["a.parquet"])).DataFields.Select(field =>
                $"{field.Name} {field.SchemaElement!.Type}"
            )
        );
        Nkalman again = Nkalman.Run("impute", folder["a.parquet"], "--columns", "a").Succeeds();
        Assert.Equal(["2024-01-30", "007", "1", "1.5", "'=x"], again.Cells[1]);
    }

    [Fact]
    public void AResultThatIsNoTable_IsNotPassedOffAsParquet() =>
        Assert.Contains("will hold plain text", Nkalman.Run("info", "--out", folder["a.parquet"]).Succeeds().Errors);

    private static byte[] Fixture(string name) =>
        File.ReadAllBytes(Path.Combine(Paths.Root, "tests", "fixtures", "parquet", $"{name}.parquet"));
}
