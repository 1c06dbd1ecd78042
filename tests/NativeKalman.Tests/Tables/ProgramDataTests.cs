using System.Data;
using NativeKalman.IO;

namespace NativeKalman.Tests.Tables;

/// <summary>Series from a program's own data, and what a program is told about a table.</summary>
public sealed class ProgramDataTests
{
    private const string Expected = "a b @ 5 7 = 1 3 _ 4";

    private static readonly Timeline Times = new([5.0, 7]);

    [Fact]
    public void ColumnsNullablesAndAMatrix_GiveTheSameSeries()
    {
        Assert.Equal(
            Expected,
            Upload.Show(TimeSeries.FromColumns(Times, ("a", [1, double.NaN]), ("b", new List<double> { 3, 4 })))
        );
        Assert.Equal(Expected, Upload.Show(TimeSeries.FromNullableColumns(Times, ("a", [1, null]), ("b", [3, 4]))));
        Assert.Equal(
            Expected,
            Upload.Show(
                TimeSeries.FromMatrix(
                    new[,]
                    {
                        { 1, 3 },
                        { double.NaN, 4 },
                    },
                    Times,
                    ["a", "b"]
                )
            )
        );
        Assert.Equal(
            "y1 y2 y3 @ 0 = 1 2 3",
            Upload.Show(
                TimeSeries.FromMatrix(
                    new double[,]
                    {
                        { 1, 2, 3 },
                    }
                )
            )
        );
        Assert.Equal(
            "a @ 5 7 = _ 2",
            Upload.Show(TimeSeries.Create(Times, ["a"], 2.0, (values, last) => values[1] = last))
        );
    }

    [Fact]
    public void ColumnsOfTheWrongLengthOrInfiniteValues_AreRefused()
    {
        Assert.Contains(
            "'b'",
            Assert.Throws<ArgumentException>(() => TimeSeries.FromColumns(null, ("a", [1, 2]), ("b", [3]))).Message
        );
        Assert.Throws<ArgumentException>(() => TimeSeries.FromMatrix(new double[3, 1], Times));
        Assert.Throws<ArgumentException>(() => TimeSeries.FromColumns(null, ("a", [double.PositiveInfinity])));
    }

    [Fact]
    public void AQuery_IsReadAsItsExportWouldBe()
    {
        using var query = new DataTable();
        query.Columns.AddRange([
            new("id", typeof(long)),
            new("store_id", typeof(int)),
            new("sold", typeof(DateTime)),
            new("amount", typeof(decimal)),
        ]);
        query.Rows.Add(1, 20, new DateTime(2024, 1, 2), 1.10m);
        query.Rows.Add(2, 30, new DateTime(2024, 1, 2), DBNull.Value);
        query.Rows.Add(3, 20, new DateTime(2024, 1, 1), 3m);
        query.Rows.Add(4, 30, new DateTime(2024, 1, 1), 4m);
        using DataTableReader reader = query.CreateDataReader();
        Assert.Equal("20 30 @ 2024-01-01 2024-01-02 = 3 4 1.1 _", Upload.Show(Table.Read(reader).ToTimeSeries()));
    }

    [Fact]
    public void AProgram_IsToldWhatTheCommandLineSays()
    {
        string path = ExportTests.Fault("buoy.txt");
        var table = Table.Read(path);
        table.ToTimeSeries();
        table.ToTimeSeries();
        Assert.Equal(
            [
                .. table.Notes.Select(note => $"nkalman: note: {note}"),
                .. table.Warnings.Select(warning => $"nkalman: warning: {warning}"),
            ],
            Nkalman
                .Run("impute", path)
                .Succeeds()
                .Errors.Split('\n')
                .Where(line => line.Contains(path, StringComparison.Ordinal))
        );
    }

    [Fact]
    public void AFieldAtSites_IsReadFromTwoTables()
    {
        static Table Read(string text) =>
            Table.Read(new MemoryStream(System.Text.Encoding.UTF8.GetBytes(text)), "text");
        FieldSeries field = Read("time,b,a\n0,1,2").ToFieldSeries(Read("id,lon,lat\na,10,50\nb,11,51").ToSites());
        Assert.Equal(("11 51 10 50", true), (FieldTableTests.Show(field.Places), field.HasFixedSites));
    }

    [Fact]
    public void AMissingFile_IsNamedInTheErrorsFields()
    {
        var error = Assert.Throws<TableException>(() => Table.Read("absent.csv"));
        Assert.Equal(("absent.csv", null, "there is no such file."), (error.File, error.Line, error.Problem));
    }
}
