using System.Buffers;
using System.Text;
using System.Text.Unicode;

namespace NativeKalman.IO.Input;

/// <summary>Decodes a stream into lines, never waiting for a byte beyond the end of the line that it returns.</summary>
internal sealed class TextLines
{
    private readonly Stream stream;
    private readonly Origin origin;
    private readonly bool isDeclared;
    private byte[] buffer = new byte[1 << 16];
    private char[] line = new char[256];
    private int start;
    private int end;
    private int number;
    private bool afterReturn;

    public TextLines(InputStream input, Encoding? given, Origin origin)
    {
        (Encoding? marked, int markLength) = input.Head switch
        {
            [0xef, 0xbb, 0xbf, ..] => (Encoding.UTF8, 3),
            [0xff, 0xfe, 0, 0] => (Encoding.UTF32, 4),
            [0xff, 0xfe, ..] => (Encoding.Unicode, 2),
            [0xfe, 0xff, ..] => (Encoding.BigEndianUnicode, 2),
            [> 0, 0, > 0, 0] => (Encoding.Unicode, 0),
            [0, > 0, 0, > 0] => (Encoding.BigEndianUnicode, 0),
            _ => (null, 0),
        };
        input.Skip(markLength);
        var encoding = (Encoding?)(marked ?? given)?.Clone();
        encoding?.DecoderFallback = DecoderFallback.ExceptionFallback;
        this.origin = origin;
        isDeclared = encoding is not null;
        stream = encoding is null or UTF8Encoding
            ? input
            : Encoding.CreateTranscodingStream(input, encoding, Encoding.UTF8);
    }

    /// <summary>The number of the last line that was read, from 1.</summary>
    public int Number => number;

    /// <summary>Gives the whole lines that have arrived to the direct path, for as long as they are clean.</summary>
    /// <returns>The bytes that it took.</returns>
    public int Pass(CleanLines direct)
    {
        int first = start + (afterReturn && start < end && buffer[start] == '\n' ? 1 : 0);
        ReadOnlySpan<byte> bytes = buffer.AsSpan(first..end);
        int taken = direct.Take(bytes[..(bytes.LastIndexOf((byte)'\n') + 1)], ref number);
        (start, afterReturn) = taken > 0 ? (first + taken, false) : (start, afterReturn);
        return taken;
    }

    /// <summary>The lines that have not been read yet. Each lasts only until the next.</summary>
    public IEnumerable<ReadOnlyMemory<char>> Remaining()
    {
        while (ReadLine() is >= 0 and int length)
        {
            // Joined files carry byte-order marks in the middle, and DOS ends a file with Ctrl-Z.
            yield return line.AsMemory(0, length).Trim('\ufeff').TrimEnd('\x1a');
        }
    }

    // The length of the line, or -1 at the end.
    private int ReadLine()
    {
        if (afterReturn && (start < end || Fill()) && buffer[start] == '\n')
        {
            start++;
        }

        int length = 0;
        int found;
        while ((found = buffer.AsSpan((start + length)..end).IndexOfAny("\r\n\0"u8)) < 0)
        {
            length = end - start;
            if (length > TableLimits.RowLength)
            {
                throw origin.Error(number + 1, $"the row is longer than the limit of {TableLimits.RowLength} bytes.");
            }

            if (!Fill())
            {
                afterReturn = false;
                return length == 0 ? -1 : Take(length, 0);
            }
        }

        length += found;
        afterReturn = buffer[start + length] == '\r';
        return buffer[start + length] != 0
            ? Take(length, 1)
            : throw origin.Error(number + 1, $"there is a NUL byte, so this is not text; {RowSource.Formats}");
    }

    private int Take(int length, int endLength)
    {
        ReadOnlySpan<byte> bytes = buffer.AsSpan(start, length);
        start += length + endLength;
        number = number < int.MaxValue ? number + 1 : number;
        if (line.Length < length)
        {
            line = new char[2 * length];
        }

        if (Utf8.ToUtf16(bytes, line, out _, out int decoded, replaceInvalidSequences: false) == OperationStatus.Done)
        {
            return decoded;
        }

        if (isDeclared)
        {
            throw WrongEncoding();
        }

        if (origin.IsFirst("encoding"))
        {
            origin.Warn(
                WarningCodes.AmbiguousEncoding,
                null,
                $"row {number} is not UTF-8 and was read as windows-1252; if names look wrong, give --encoding."
            );
        }

        return CodePagesEncodingProvider.Instance.GetEncoding(1252)!.GetChars(bytes, line);
    }

    private bool Fill()
    {
        buffer.AsSpan(start..end).CopyTo(buffer);
        (start, end) = (0, end - start);
        if (end == buffer.Length)
        {
            Array.Resize(ref buffer, 2 * end);
        }

        try
        {
            int count = stream.Read(buffer.AsSpan(end));
            end += count;
            return count > 0;
        }
        catch (DecoderFallbackException)
        {
            throw WrongEncoding();
        }
    }

    private TableException WrongEncoding() =>
        origin.Error("the text is not in the encoding that --encoding or its first bytes declare; save it as UTF-8.");
}
