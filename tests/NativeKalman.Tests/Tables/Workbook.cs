using System.IO.Compression;
using System.Xml.Linq;

namespace NativeKalman.Tests.Tables;

/// <summary>
/// Makes small .xlsx files. A cell is text, a number, a date, null, or a number and its format's index.
/// </summary>
internal static class Workbook
{
    /// <summary>The format 000, which shows leading zeros.</summary>
    public const int Padded = 2;

    private const string Office = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    private const string Main = "http://schemas.openxmlformats.org/spreadsheetml/2006/main";
    private const string Package = "http://schemas.openxmlformats.org/package/2006/relationships";

    public static byte[] Of(params (string Name, object?[][] Rows)[] sheets)
    {
        var bytes = new MemoryStream();
        using (var archive = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            void Add(string name, string xml)
            {
                using var writer = new StreamWriter(archive.CreateEntry(name, CompressionLevel.NoCompression).Open());
                writer.Write(xml);
            }

            string Each(Func<int, string> xml) => string.Concat(Enumerable.Range(0, sheets.Length).Select(xml));
            Add(
                "_rels/.rels",
                $"<Relationships xmlns='{Package}'>{Link("w", "officeDocument", "xl/workbook.xml")}</Relationships>"
            );
            Add(
                "xl/workbook.xml",
                $"<workbook xmlns='{Main}' xmlns:r='{Office}'><sheets>"
                    + Each(i => $"<sheet name='{sheets[i].Name}' sheetId='{i + 1}' r:id='s{i}'/>")
                    + "</sheets></workbook>"
            );
            Add(
                "xl/_rels/workbook.xml.rels",
                $"<Relationships xmlns='{Package}'>{Link("t", "styles", "styles.xml")}"
                    + Each(i => Link($"s{i}", "worksheet", $"worksheets/sheet{i}.xml"))
                    + "</Relationships>"
            );
            Add(
                "xl/styles.xml",
                $"<styleSheet xmlns='{Main}'><numFmts><numFmt numFmtId='164' formatCode='000'/></numFmts>"
                    + "<cellXfs><xf numFmtId='0'/><xf numFmtId='22'/><xf numFmtId='164'/></cellXfs></styleSheet>"
            );
            for (int i = 0; i < sheets.Length; i++)
            {
                Add(
                    $"xl/worksheets/sheet{i}.xml",
                    $"<worksheet xmlns='{Main}'><sheetData>"
                        + string.Concat(sheets[i].Rows.Select(Row))
                        + "</sheetData></worksheet>"
                );
            }
        }

        return bytes.ToArray();
    }

    private static string Link(string id, string type, string target) =>
        $"<Relationship Id='{id}' Type='{Office}/{type}' Target='{target}'/>";

    private static string Row(object?[] cells, int row) =>
        $"<row "
        + $"r='{row + 1}'>{string.Concat(cells.Select((cell, i) => Cell($"{(char)('A' + i)}{row + 1}", cell)))}</row>";

    private static string Cell(string place, object? cell) =>
        cell switch
        {
            null => "",
            string error when error.StartsWith('#') => $"<c r='{place}' t=\"e\"><v>{error}</v></c>",
            string text => $"<c r='{place}' t='inlineStr'><is>{new XElement("t", text)}</is></c>",
            DateTime date => Cell(place, ((object)date.ToOADate(), 1)),
            ValueTuple<object, int>(var number, int format) =>
                $"<c r='{place}' s='{format}'>{new XElement("v", number)}</c>",
            _ => Cell(place, (cell, 0)),
        };
}
