using System.Text;

namespace NativeKalman.Persistence;

/// <summary>
/// An output file that is written under another name and then renamed, so that a full disk or a kill leaves the old
/// file whole. A link is followed and stays a link. A pipe or a device cannot be replaced, and is written directly.
/// </summary>
internal sealed class AtomicFile : IDisposable
{
    private readonly string target;
    private readonly string? draft;
    private FileStream? stream;

    /// <summary>
    /// Fails now if the file could not be written later. Nothing is on the disk until the first write.
    /// </summary>
    public AtomicFile(string path)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        target = RealPath.Of(path);
        if (Directory.Exists(target) || Path.EndsInDirectorySeparator(path))
        {
            throw new IOException($"{path} is a folder; give the name of a file.");
        }

        try
        {
            stream = File.Exists(target) ? OpenUnlessReplaceable(target) : null;
            if (stream is null)
            {
                draft = Path.Join(Path.GetDirectoryName(target), $".nkalman-{Guid.NewGuid():N}.tmp");
                File.Create(draft, 0, FileOptions.DeleteOnClose).Dispose();
            }
        }
        catch (DirectoryNotFoundException error)
        {
            throw new DirectoryNotFoundException($"{path} cannot be written: its folder does not exist.", error);
        }
        catch (UnauthorizedAccessException error)
        {
            throw new UnauthorizedAccessException($"{path} cannot be written: it or its folder is protected.", error);
        }
        catch (IOException error)
        {
            throw Failure(path, error);
        }
    }

    /// <summary>Where to write the new content. It has no buffer, and is closed by this object.</summary>
    public Stream Stream => stream ??= CreateDraft(draft!);

    public static void WriteAllText(string path, string text)
    {
        using var file = new AtomicFile(path);
        try
        {
            file.Stream.Write(Encoding.UTF8.GetBytes(text));
            file.Commit();
        }
        catch (Exception error) when (IsFailure(error))
        {
            throw Failure(path, error);
        }
    }

    /// <summary>Whether the system refused a write. .NET reports a limit on a file's size as a bad argument.</summary>
    public static bool IsFailure(Exception error) => error is IOException or ArgumentOutOfRangeException;

    /// <summary>The system's reason under the name that the caller knows, in place of the draft's.</summary>
    public static IOException Failure(string path, Exception error)
    {
        string reason = error is IOException ? error.Message.Split(" : '")[0].TrimEnd('.') : "File too large";
        return new IOException($"{path} cannot be written: {reason}.", error) { HResult = error.HResult };
    }

    /// <summary>Puts the new content in place of the old.</summary>
    public void Commit()
    {
        if (draft is not null)
        {
            stream ??= CreateDraft(draft);
            stream.Flush(flushToDisk: true);
            stream.Dispose();
            File.Move(draft, target, overwrite: true);
        }
    }

    /// <summary>Drops whatever was not committed.</summary>
    public void Dispose()
    {
        stream?.Dispose();
        if (File.Exists(draft))
        {
            File.Delete(draft);
        }
    }

    private static FileStream? OpenUnlessReplaceable(string path)
    {
        var file = new FileStream(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite, bufferSize: 0);
        if (!file.CanSeek || IsDevice(file))
        {
            return file;
        }

        if (RealPath.IsDescriptor(path))
        {
            file.Seek(0, SeekOrigin.End);
            return file;
        }

        file.Dispose();
        return null;
    }

    // .NET does not tell a file's type. A device has no length and, unlike an empty file, cannot be truncated.
    private static bool IsDevice(FileStream file)
    {
        try
        {
            if (file.Length == 0)
            {
                file.SetLength(0);
            }

            return false;
        }
        catch (IOException)
        {
            return true;
        }
    }

    private FileStream CreateDraft(string path)
    {
        var options = new FileStreamOptions
        {
            Mode = FileMode.CreateNew,
            Access = FileAccess.Write,
            BufferSize = 0,
        };
        if (OperatingSystem.IsWindows() || !File.Exists(target))
        {
            return new FileStream(path, options);
        }

        // The draft is never more open than the old file, and gets back what the umask takes away.
        UnixFileMode mode = File.GetUnixFileMode(target);
        options.UnixCreateMode = mode;
        stream = new FileStream(path, options);
        if (File.GetUnixFileMode(stream.SafeFileHandle) != mode)
        {
            File.SetUnixFileMode(stream.SafeFileHandle, mode);
        }

        return stream;
    }
}
