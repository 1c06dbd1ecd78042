using System.Xml;
using System.Xml.Linq;
using NativeKalman.IO.Cells;

namespace NativeKalman.IO.Input;

/// <summary>
/// Restates what ExcelDataReader would misread in an .xlsx file. It gives error values and formulas without a result as
/// empty cells, drops the time of a date that is written as text, and knows only one spelling of the 1904 date system.
/// </summary>
internal static class WorkbookXml
{
    public static bool IsSheet(byte[] xml)
    {
        try
        {
            using XmlReader reader = Open(xml);
            return reader.MoveToContent() == XmlNodeType.Element && reader.LocalName == "worksheet";
        }
        catch (XmlException)
        {
            // Any part that the reader needs will fail again there.
            return false;
        }
    }

    /// <summary>Whether the program that wrote the workbook left its formulas to the one that opens it.</summary>
    public static bool AwaitsCalculation(byte[] workbook) =>
        Elements(workbook, "calcPr").Any(settings => (bool?)settings.Attribute("fullCalcOnLoad") == true);

    public static void MendWorkbook(byte[] xml, Stream target)
    {
        using XmlReader reader = Open(xml);
        var workbook = XElement.Load(reader);
        foreach (XAttribute system in workbook.Elements().Attributes("date1904"))
        {
            system.Value = (bool)system ? "1" : "0";
        }

        workbook.Save(target, SaveOptions.DisableFormatting);
    }

    public static void MendSheet(byte[] xml, bool awaitsCalculation, Stream target)
    {
        // Some libraries store 0 as the result of every formula.
        bool zeroIsNoResult =
            awaitsCalculation
            && Elements(xml, "c").All(cell => Child(cell, "f") is null || Child(cell, "v")?.Value is null or "" or "0");
        using XmlReader reader = Open(xml);
        using var writer = XmlWriter.Create(target);
        reader.MoveToContent();
        while (!reader.EOF)
        {
            if (reader is { NodeType: XmlNodeType.Element, LocalName: "c" })
            {
                var cell = (XElement)XNode.ReadFrom(reader);
                MendCell(cell, zeroIsNoResult);
                cell.WriteTo(writer);
            }
            else if (reader is { NodeType: XmlNodeType.Element, IsEmptyElement: false })
            {
                writer.WriteStartElement(reader.Prefix, reader.LocalName, reader.NamespaceURI);
                writer.WriteAttributes(reader, defattr: false);
                reader.Read();
            }
            else
            {
                writer.WriteNode(reader, defattr: false);
            }
        }
    }

    private static void MendCell(XElement cell, bool zeroIsNoResult)
    {
        string? type = (string?)cell.Attribute("t");
        string? value = Child(cell, "v")?.Value;
        bool lacksResult =
            Child(cell, "f") is not null
            && Child(cell, "is") is null
            && (value is null || (value is "" && type != "str") || (value is "0" && zeroIsNoResult));
        string? text =
            lacksResult ? CellKinds.Uncalculated
            : type == "e" ? value
            : type == "d" && value is not null ? ToMilliseconds(value)
            : null;
        if (text is not null)
        {
            cell.SetAttributeValue("t", "str");
            cell.ReplaceNodes(new XElement(cell.Name.Namespace + "v", text));
        }
    }

    // A spreadsheet holds a date as a fraction of a day, and may write 06:00 as 05:59:59.9999997.
    private static string ToMilliseconds(string text) =>
        DateText.TryParse(text, DateOrder.YearFirst, out WrittenDate date)
            ? DateText.Iso(date.Local.AddTicks(TimeSpan.TicksPerMillisecond / 2))
            : text;

    private static XElement? Child(XElement cell, string name) => cell.Element(cell.Name.Namespace + name);

    private static IEnumerable<XElement> Elements(byte[] xml, string name)
    {
        using XmlReader reader = Open(xml);
        while (!reader.EOF)
        {
            if (reader.NodeType == XmlNodeType.Element && reader.LocalName == name)
            {
                yield return (XElement)XNode.ReadFrom(reader);
            }
            else
            {
                reader.Read();
            }
        }
    }

    private static XmlReader Open(byte[] xml) => XmlReader.Create(new MemoryStream(xml));
}
