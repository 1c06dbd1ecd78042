using System.Buffers.Binary;
using System.IO.Compression;
using System.IO.Hashing;
using System.Text;
using System.Text.RegularExpressions;

namespace NativeKalman.Tests.Reports;

/// <summary>The first PNG picture in some markup, read by the rules of the format for 8-bit palettes.</summary>
internal sealed partial record Picture(int Width, int Height, (byte Red, byte Blue, byte Alpha)[] Pixels)
{
    [GeneratedRegex("base64,([^\"]*)")]
    public static partial Regex Data();

    public static Picture In(string markup)
    {
        byte[] file = Convert.FromBase64String(Data().Match(markup).Groups[1].Value);
        Assert.Equal([137, 80, 78, 71, 13, 10, 26, 10], file[..8]);
        Dictionary<string, byte[]> chunks = [];
        for (int at = 8, end; at < file.Length; at = end + 4)
        {
            end = at + 8 + Number(file, at);
            Assert.Equal(Crc32.HashToUInt32(file.AsSpan((at + 4)..end)), (uint)Number(file, end));
            chunks[Encoding.ASCII.GetString(file, at + 4, 4)] = file[(at + 8)..end];
        }

        (int width, int height) = (Number(chunks["IHDR"], 0), Number(chunks["IHDR"], 4));
        byte[] rows = new byte[(width + 1) * height];
        using var packed = new ZLibStream(new MemoryStream(chunks["IDAT"]), CompressionMode.Decompress);
        packed.ReadExactly(rows);
        Assert.All(rows.Chunk(width + 1), row => Assert.Equal(0, row[0]));
        return new(
            width,
            height,
            [
                .. rows.Chunk(width + 1)
                    .SelectMany(row => row[1..])
                    .Select(i => (chunks["PLTE"][3 * i], chunks["PLTE"][(3 * i) + 2], chunks["tRNS"][i])),
            ]
        );
    }

    private static int Number(byte[] bytes, int at) => BinaryPrimitives.ReadInt32BigEndian(bytes.AsSpan(at));
}
