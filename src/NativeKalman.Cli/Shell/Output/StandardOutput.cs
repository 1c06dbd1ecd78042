using Microsoft.Win32.SafeHandles;
using NativeKalman.Persistence;

namespace NativeKalman.Cli;

/// <summary>
/// A redirected standard output, which unlike the console's own stream tells when its reader has gone.
/// </summary>
internal sealed class StandardOutput(SafeFileHandle handle) : WriteOnlyStream
{
    // A pipe takes this much whole or not at all.
    private const int AtomicBytes = 512;

    private readonly Stream console = Console.OpenStandardOutput();
    private readonly FileStream? pipe = OpenPipe(handle);

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        if (pipe is not null)
        {
            try
            {
                int count = Math.Min(buffer.Length, AtomicBytes);
                pipe.Write(buffer[..count]);
                buffer = buffer[count..];
            }
            catch (IOException error) when (!OutputFiles.IsClosedPipe(error))
            {
                // A full pipe that does not block. The console's stream waits for it, and reports any other fault.
            }
        }

        console.Write(buffer);
    }

    protected override void Dispose(bool disposing)
    {
        console.Dispose();
        pipe?.Dispose();
        base.Dispose(disposing);
    }

    private static FileStream? OpenPipe(SafeFileHandle handle)
    {
        // On a file it would write at an offset of its own, and not move the one that it shares with the shell.
        var stream = new FileStream(handle, FileAccess.Write, bufferSize: 0);
        return stream.CanSeek ? null : stream;
    }
}
