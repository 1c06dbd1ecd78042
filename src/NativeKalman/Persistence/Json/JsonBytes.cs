using System.IO.Compression;
using System.Text;
using System.Text.Unicode;

namespace NativeKalman.Persistence;

/// <summary>Turns a file, however an editor saved it, into UTF-8 without a mark.</summary>
internal static class JsonBytes
{
    public const int MaxBytes = 256 << 20;

    public static ReadOnlyMemory<byte> Read(Stream stream, string name)
    {
        ArraySegment<byte> bytes = ReadAll(stream, name);
        if (bytes is [0x1F, 0x8B, ..])
        {
            bytes = Unzip(bytes, name);
        }

        // JSON opens with an ASCII character, so a zero byte shows UTF-16 even without a mark.
        (Encoding? encoding, int mark) = bytes switch
        {
            [0xEF, 0xBB, 0xBF, ..] => (null, 3),
            [0xFF, 0xFE, ..] => (Encoding.Unicode, 2),
            [0xFE, 0xFF, ..] => (Encoding.BigEndianUnicode, 2),
            [not 0, 0, ..] => (Encoding.Unicode, 0),
            [0, not 0, ..] => (Encoding.BigEndianUnicode, 0),
            _ => ((Encoding?)null, 0),
        };
        bytes = bytes[mark..];
        encoding ??= Utf8.IsValid(bytes) ? null : CodePagesEncodingProvider.Instance.GetEncoding(1252);
        return encoding is null ? bytes : Encoding.UTF8.GetBytes(encoding.GetString(bytes));
    }

    private static ArraySegment<byte> Unzip(ArraySegment<byte> bytes, string name)
    {
        try
        {
            using var zip = new GZipStream(new MemoryStream(bytes.Array!, 0, bytes.Count), CompressionMode.Decompress);
            return ReadAll(zip, name);
        }
        catch (InvalidDataException error) when (!error.Message.StartsWith($"{name}:", StringComparison.Ordinal))
        {
            throw new InvalidDataException($"{name}: the compressed file is damaged.", error);
        }
    }

    private static ArraySegment<byte> ReadAll(Stream stream, string name)
    {
        var all = new MemoryStream();
        byte[] chunk = new byte[1 << 16];
        long known = stream.CanSeek ? stream.Length - stream.Position : 0;
        for (int count; (count = stream.Read(chunk)) > 0; )
        {
            if (Math.Max(known, all.Length + count) > MaxBytes)
            {
                throw new InvalidDataException($"{name}: the file is larger than the limit of {MaxBytes >> 20} MiB.");
            }

            all.Write(chunk, 0, count);
        }

        return new ArraySegment<byte>(all.GetBuffer(), 0, (int)all.Length);
    }
}
