using System.IO.Compression;
using System.IO.Hashing;

namespace NativeKalman.IO.Input;

/// <summary>Makes sure that the workbook's reader will pass over nothing in an .xlsx file.</summary>
internal static class WorkbookArchive
{
    /// <summary>
    /// Refuses a file that is too large or damaged, and gives one with its error values turned into text.
    /// </summary>
    public static MemoryStream Prepare(MemoryStream file, Origin origin)
    {
        using var archive = new ZipArchive(file, ZipArchiveMode.Read);
        if (archive.Entries.Sum(entry => (double)entry.Length) > TableLimits.WorkbookBytes)
        {
            throw origin.Error($"the workbook unpacks to more than the limit of {TableLimits.WorkbookBytes} bytes.");
        }

        var prepared = new MemoryStream();
        using (var copy = new ZipArchive(prepared, ZipArchiveMode.Create, leaveOpen: true))
        {
            foreach (ZipArchiveEntry entry in archive.Entries)
            {
                ReadOnlySpan<byte> rest = Unpack(entry);
                using Stream target = copy.CreateEntry(entry.FullName, CompressionLevel.NoCompression).Open();

                // The reader gives #DIV/0! as an empty cell, but the text that a formula returned as it is.
                bool isSheet = entry.FullName.Contains("worksheets", StringComparison.OrdinalIgnoreCase);
                for (int at; isSheet && (at = rest.IndexOf(ErrorType)) >= 0; rest = rest[(at + ErrorType.Length)..])
                {
                    target.Write(rest[..at]);
                    target.Write(" t=\"str\""u8);
                }

                target.Write(rest);
            }
        }

        return prepared;
    }

    private static ReadOnlySpan<byte> ErrorType => " t=\"e\""u8;

    // ZipArchive does not compare checksums, so a damaged digit would pass.
    private static byte[] Unpack(ZipArchiveEntry entry)
    {
        byte[] bytes = new byte[entry.Length];
        using Stream content = entry.Open();
        content.ReadExactly(bytes);
        return Crc32.HashToUInt32(bytes) == entry.Crc32 ? bytes : throw new InvalidDataException();
    }
}
