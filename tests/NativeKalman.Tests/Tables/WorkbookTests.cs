using System.IO.Compression;

namespace NativeKalman.Tests.Tables;

/// <summary>Workbooks as other programs than Excel's usual writer make them.</summary>
public sealed class WorkbookTests
{
    private const string Cell = "<c r='B3' s='0'><v>22</v></c>";
    private const string Calculation = "<calcPr fullCalcOnLoad='1'/></workbook>";

    [Theory]
    [InlineData("<c r='B3' t = 'e'><v>#REF!</v></c>", "'#REF!' in cell B3")]
    [InlineData("<c r='B3'><f>B2*2</f></c>", "no stored result")]
    [InlineData("<c r='B3' t='str'><f>B2*2</f></c>", "no stored result")]
    [InlineData("<c r='B3'><f>B2*2</f><v/></c>", "no stored result")]
    [InlineData("<c r='B3'><f>B2*2</f><v>0</v></c>", "no stored result", Calculation)]
    public void AFormulaWithoutANumber_IsRefused(string cell, string words, string end = "</workbook>") =>
        Edited((Cell, cell), ("</workbook>", end)).IsRefused(words);

    [Theory]
    [InlineData("<c r='B3'><f>B2*0</f><v>0</v></c>", "11 0")]
    [InlineData("<c r='B3'><f>B2*2</f><v>22</v></c>", "11 22", Calculation)]
    [InlineData("<c r='B3' t='str'><f>\"\"</f><v></v></c>", "11 _")]
    [InlineData("<c r='B3' t='e'><f>NA()</f><v>#N/A</v></c>", "11 _")]
    public void AFormulasResult_IsRead(string cell, string values, string end = "</workbook>") =>
        Assert.EndsWith($"= {values}", Edited((Cell, cell), ("</workbook>", end)).Series());

    [Fact]
    public void AColumnOfFailedFormulas_IsNotSkippedAsText() =>
        Edited((Cell, "<c r='B3'><f>1</f></c>"), ("<v>11</v>", "<f>1</f>")).IsRefused("cell B2");

    [Theory]
    [InlineData("1", "2028-01-02")]
    [InlineData("true", "2028-01-02")]
    [InlineData("false", "2024-01-01")]
    public void TheDateSystem_IsHeeded(string is1904, string first) =>
        Assert.StartsWith($"a @ {first} ", Edited(("<sheets>", $"<workbookPr date1904='{is1904}'/><sheets>")).Series());

    [Fact]
    public void StrictOpenXml_IsRead()
    {
        Upload file = Edited(
            ("schemas.openxmlformats.org/spreadsheetml/2006", "purl.oclc.org/ooxml/spreadsheetml"),
            ("schemas.openxmlformats.org/officeDocument/2006", "purl.oclc.org/ooxml/officeDocument"),
            ("><v>45293</v>", " t='d'><v>2024-01-02T05:59:59.9999997</v>")
        );
        Assert.Equal("a @ 2024-01-01 2024-01-02T06:00:00 = 11 22", file.Series());
        Assert.Contains("Strict Open XML", file.Notes);
    }

    private static Upload Edited(params (string Old, string New)[] changes)
    {
        object?[][] rows =
        [
            ["date", "a"],
            [new DateTime(2024, 1, 1), 11],
            [new DateTime(2024, 1, 2), 22],
        ];
        using var original = new ZipArchive(new MemoryStream(Workbook.Of(("Data", rows))));
        var bytes = new MemoryStream();
        using (var copy = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            foreach (ZipArchiveEntry entry in original.Entries)
            {
                using var reader = new StreamReader(entry.Open());
                using var writer = new StreamWriter(copy.CreateEntry(entry.FullName).Open());
                writer.Write(
                    changes.Aggregate(reader.ReadToEnd(), (xml, change) => xml.Replace(change.Old, change.New))
                );
            }
        }

        return new Upload(bytes.ToArray());
    }
}
