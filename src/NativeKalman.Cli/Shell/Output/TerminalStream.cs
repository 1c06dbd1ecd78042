using System.Text;
using NativeKalman.Persistence;

namespace NativeKalman.Cli;

/// <summary>Takes UTF-8 to a terminal in its own encoding, with any character that could steer it spelt out.</summary>
internal sealed class TerminalStream(Stream terminal, Encoding encoding) : WriteOnlyStream
{
    // It keeps a character that two writes share.
    private readonly Decoder decoder = Encoding.UTF8.GetDecoder();

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        char[] letters = new char[Encoding.UTF8.GetMaxCharCount(buffer.Length)];
        int count = decoder.GetChars(buffer, letters, flush: false);
        terminal.Write(encoding.GetBytes(PlainText.Lines(new string(letters, 0, count))));
    }
}
