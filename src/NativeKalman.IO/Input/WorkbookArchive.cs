using System.IO.Compression;
using System.IO.Hashing;
using System.Text;

namespace NativeKalman.IO.Input;

/// <summary>Makes sure that the workbook's reader will pass over nothing in an .xlsx file.</summary>
internal static class WorkbookArchive
{
    // Strict Open XML differs from the usual kind in these namespaces, and in writing dates as text.
    private const string StrictRoot = "http://purl.oclc.org/ooxml/";
    private const string UsualRoot = "http://schemas.openxmlformats.org/";

    /// <summary>
    /// Refuses a file that is too large or damaged, and gives a copy as <see cref="WorkbookXml"/> mends it.
    /// </summary>
    public static MemoryStream Prepare(MemoryStream file, Origin origin)
    {
        using var archive = new ZipArchive(file, ZipArchiveMode.Read);
        if (archive.Entries.Sum(entry => (double)entry.Length) > TableLimits.WorkbookBytes)
        {
            throw origin.Error($"the workbook unpacks to more than the limit of {TableLimits.WorkbookBytes} bytes.");
        }

        if (archive.GetEntry("content.xml") is not null)
        {
            throw origin.Error("this is an OpenDocument file; save it as .xlsx or CSV.");
        }

        byte[] workbook = archive.Entries.FirstOrDefault(IsWorkbookPart) is { } part ? Unpack(part) : [];
        bool isStrict = workbook.AsSpan().IndexOf(Encoding.UTF8.GetBytes(StrictRoot)) >= 0;
        bool awaitsCalculation = workbook.Length > 0 && WorkbookXml.AwaitsCalculation(workbook);
        if (isStrict)
        {
            origin.Note("the workbook is Strict Open XML, and was read like any other .xlsx file.");
        }

        var prepared = new MemoryStream();
        using (var copy = new ZipArchive(prepared, ZipArchiveMode.Create, leaveOpen: true))
        {
            foreach (ZipArchiveEntry entry in archive.Entries)
            {
                bool isXml = IsNamed(entry, ".xml") || IsNamed(entry, ".rels");
                byte[] bytes = isStrict && isXml ? WithUsualNamespaces(Unpack(entry)) : Unpack(entry);
                using Stream target = copy.CreateEntry(entry.FullName, CompressionLevel.NoCompression).Open();
                if (IsWorkbookPart(entry))
                {
                    WorkbookXml.MendWorkbook(bytes, target);
                }
                else if (IsNamed(entry, ".xml") && WorkbookXml.IsSheet(bytes))
                {
                    WorkbookXml.MendSheet(bytes, awaitsCalculation, target);
                }
                else
                {
                    target.Write(bytes);
                }
            }
        }

        return prepared;
    }

    private static bool IsWorkbookPart(ZipArchiveEntry entry) => IsNamed(entry, "workbook.xml");

    private static bool IsNamed(ZipArchiveEntry entry, string ending) =>
        entry.FullName.EndsWith(ending, StringComparison.OrdinalIgnoreCase);

    // Latin-1 maps each byte to itself.
    private static byte[] WithUsualNamespaces(byte[] xml) =>
        Encoding.Latin1.GetBytes(
            Encoding
                .Latin1.GetString(xml)
                .Replace(StrictRoot + "spreadsheetml/", UsualRoot + "spreadsheetml/2006/")
                .Replace(StrictRoot + "officeDocument/", UsualRoot + "officeDocument/2006/")
        );

    // ZipArchive does not compare checksums, so a damaged digit would pass.
    private static byte[] Unpack(ZipArchiveEntry entry)
    {
        byte[] bytes = new byte[entry.Length];
        using Stream content = entry.Open();
        content.ReadExactly(bytes);
        return Crc32.HashToUInt32(bytes) == entry.Crc32 ? bytes : throw new InvalidDataException();
    }
}
