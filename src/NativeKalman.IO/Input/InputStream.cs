namespace NativeKalman.IO.Input;

/// <summary>The bytes of a file or a pipe, unpacked if they are gzip, with the first few open to view.</summary>
internal sealed class InputStream : ForwardStream
{
    private readonly Stream source;

    private readonly CancellationToken cancellationToken;
    private ReadOnlyMemory<byte> head;

    private InputStream(Stream source, CancellationToken cancellationToken)
    {
        this.source = source;

        this.cancellationToken = cancellationToken;
        byte[] start = new byte[4];
        head = start.AsMemory(0, ReadAtLeast(start, start.Length, throwOnEndOfStream: false));
    }

    /// <summary>Up to four bytes that the next read will return.</summary>
    public ReadOnlySpan<byte> Head => head.Span;

    public static InputStream Over(Stream source, Origin origin, CancellationToken cancellationToken)
    {
        var input = new InputStream(source, cancellationToken);
        return input.Head is [0x1f, 0x8b, ..]
            ? new InputStream(new WholeGzipStream(input, origin), cancellationToken)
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

    /// <summary>All the bytes, in a stream that can seek. Nothing must have been read.</summary>
    public Stream Seekable()
    {
        if (source.CanSeek && source.Position == head.Length)
        {
            return source;
        }

        var bytes = new MemoryStream();
        CopyTo(bytes);
        return bytes;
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

        return source.Read(buffer);
    }

    protected override void Dispose(bool disposing)
    {
        // The stream beneath is the caller's.
        (source as WholeGzipStream)?.Dispose();
        base.Dispose(disposing);
    }
}
