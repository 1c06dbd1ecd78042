using System.IO.Compression;

namespace NativeKalman.IO.Input;

/// <summary>The bytes of a file or a pipe, unpacked if they are gzip, with the first few open to view.</summary>
internal sealed class InputStream : Stream
{
    private readonly Stream source;
    private readonly Origin origin;
    private readonly CancellationToken cancellationToken;
    private ReadOnlyMemory<byte> head;

    private InputStream(Stream source, Origin origin, CancellationToken cancellationToken)
    {
        this.source = source;
        this.origin = origin;
        this.cancellationToken = cancellationToken;
        byte[] start = new byte[4];
        head = start.AsMemory(0, ReadAtLeast(start, start.Length, throwOnEndOfStream: false));
    }

    /// <summary>Up to four bytes that the next read will return.</summary>
    public ReadOnlySpan<byte> Head => head.Span;

    public override bool CanRead => true;

    public override bool CanSeek => false;

    public override bool CanWrite => false;

    public override long Length => throw new NotSupportedException();

    public override long Position
    {
        get => throw new NotSupportedException();
        set => throw new NotSupportedException();
    }

    public static InputStream Over(Stream source, Origin origin, CancellationToken cancellationToken)
    {
        var input = new InputStream(source, origin, cancellationToken);
        return input.Head is [0x1f, 0x8b, ..]
            ? new InputStream(new GZipStream(input, CompressionMode.Decompress), origin, cancellationToken)
            : input;
    }

    public static FileStream OpenFile(string path)
    {
        ArgumentNullException.ThrowIfNull(path);
        try
        {
            return new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, bufferSize: 0);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new TableException(
                path,
                null,
                null,
                error switch
                {
                    FileNotFoundException or DirectoryNotFoundException or ArgumentException =>
                        "there is no such file.",
                    _ when Directory.Exists(path) => "this is a folder; name a file in it.",
                    UnauthorizedAccessException => "permission to read the file is denied.",
                    _ => $"the file cannot be opened. {error.Message}",
                }
            );
        }
    }

    /// <summary>Moves past a byte-order mark in <see cref="Head"/>.</summary>
    public void Skip(int count) => head = head[count..];

    public override int Read(Span<byte> buffer)
    {
        cancellationToken.ThrowIfCancellationRequested();
        if (!head.IsEmpty)
        {
            int count = Math.Min(head.Length, buffer.Length);
            Head[..count].CopyTo(buffer);
            Skip(count);
            return count;
        }

        try
        {
            return source.Read(buffer);
        }
        catch (Exception error) when (source is GZipStream && error is InvalidDataException or IOException)
        {
            throw origin.Error("the gzip data are damaged or cut short; copy or compress the file again.");
        }
    }

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override void Flush() { }

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    protected override void Dispose(bool disposing)
    {
        // The stream beneath is the caller's.
        (source as GZipStream)?.Dispose();
        base.Dispose(disposing);
    }
}
