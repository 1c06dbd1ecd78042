using System.Buffers.Binary;
using System.IO.Compression;
using System.IO.Hashing;

namespace NativeKalman.Reports;

/// <summary>
/// Writes a picture of up to 256 colours as a PNG file, for what has too many parts to draw as shapes.
/// </summary>
internal static class Png
{
    /// <param name="pixels">An index into the palette for each pixel, row after row from the top.</param>
    /// <param name="width">The pixels in a row.</param>
    /// <param name="palette">The colours, each with its opacity.</param>
    public static byte[] Encode(
        ReadOnlySpan<byte> pixels,
        int width,
        IReadOnlyList<(Colour Colour, byte Alpha)> palette
    )
    {
        const byte BitsPerPixel = 8,
            Indexed = 3,
            NoFilter = 0;
        using var rows = new MemoryStream();
        using (var packer = new BufferedStream(new ZLibStream(rows, CompressionLevel.Optimal, leaveOpen: true)))
        {
            for (int start = 0; start < pixels.Length; start += width)
            {
                packer.WriteByte(NoFilter);
                packer.Write(pixels.Slice(start, width));
            }
        }

        return
        [
            0x89,
            .. "PNG\r\n\x1a\n"u8,
            .. Chunk(
                "IHDR"u8,
                [.. BigEndian((uint)width), .. BigEndian((uint)(pixels.Length / width)), BitsPerPixel, Indexed, 0, 0, 0]
            ),
            .. Chunk(
                "PLTE"u8,
                [.. palette.SelectMany(entry => new[] { entry.Colour.Red, entry.Colour.Green, entry.Colour.Blue })]
            ),
            .. Chunk("tRNS"u8, [.. palette.Select(entry => entry.Alpha)]),
            .. Chunk("IDAT"u8, rows.ToArray()),
            .. Chunk("IEND"u8, []),
        ];
    }

    private static byte[] Chunk(ReadOnlySpan<byte> type, ReadOnlySpan<byte> content)
    {
        byte[] body = [.. type, .. content];
        return [.. BigEndian((uint)content.Length), .. body, .. BigEndian(Crc32.HashToUInt32(body))];
    }

    private static byte[] BigEndian(uint number)
    {
        byte[] bytes = new byte[sizeof(uint)];
        BinaryPrimitives.WriteUInt32BigEndian(bytes, number);
        return bytes;
    }
}
