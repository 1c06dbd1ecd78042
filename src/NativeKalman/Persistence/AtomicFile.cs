using System.Text;

namespace NativeKalman.Persistence;

/// <summary>
/// An output file that is written under another name and then renamed, so that a full disk or a kill leaves the old
/// file whole. It keeps the old file's permissions, and its owner where that is allowed.
/// </summary>
/// <remarks>
/// A link is followed and stays a link. A pipe or a device is written directly. A file that cannot be renamed over,
/// such as one that is mounted into a container, is overwritten in place once the new content is whole.
/// </remarks>
public sealed class AtomicFile : IDisposable
{
    private readonly string path;
    private readonly string target;
    private readonly Draft? draft;
    private FileStream? file;
    private NamedOutput? output;
    private bool finished;

    /// <summary>
    /// Fails now if the file could not be written later. Nothing is on the disk until the first write.
    /// </summary>
    public AtomicFile(string path)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        (this.path, target) = (path, RealPath.Of(path));
        if (Directory.Exists(target) || Path.EndsInDirectorySeparator(path))
        {
            throw new IOException($"{path} is a folder; give the name of a file.");
        }

        Attempt(() => file = File.Exists(target) || RealPath.IsWindowsDevice(target) ? OpenUnlessReplaceable() : null);
        Draft? planned = null;
        Attempt(() => planned = file is null ? new Draft(target) : null);
        draft = planned;
    }

    /// <summary>
    /// Where to write the new content. It has no buffer, and closing it neither commits nor drops it.
    /// </summary>
    public Stream Stream
    {
        get
        {
            ObjectDisposedException.ThrowIf(finished, this);
            Attempt(() => file ??= draft!.Create());
            return output ??= new NamedOutput(file!, path);
        }
    }

    /// <summary>Writes a whole file as UTF-8.</summary>
    public static void WriteAllText(string path, string text)
    {
        using var file = new AtomicFile(path);
        file.Stream.Write(Encoding.UTF8.GetBytes(text));
        file.Commit();
    }

    /// <summary>Puts the new content in place of the old. Nothing can be written after it.</summary>
    public void Commit()
    {
        ObjectDisposedException.ThrowIf(finished, this);
        finished = true;
        Attempt(() => draft?.Commit(file ??= draft.Create()));
        file?.Dispose();
    }

    /// <summary>Drops whatever was not committed.</summary>
    public void Dispose()
    {
        finished = true;
        output?.Dispose();
        file?.Dispose();
        draft?.Delete();
    }

    // A device has no length and, unlike an empty file, cannot be truncated.
    private static bool IsDevice(FileStream file)
    {
        if (FileStatus.Of(file.SafeFileHandle) is { } status)
        {
            return !status.IsRegular;
        }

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

    private FileStream? OpenUnlessReplaceable()
    {
        var old = new FileStream(target, FileMode.Open, FileAccess.Write, FileShare.ReadWrite, bufferSize: 0);
        if (!old.CanSeek || IsDevice(old))
        {
            return old;
        }

        if (RealPath.IsDescriptor(target))
        {
            old.Seek(0, SeekOrigin.End);
            return old;
        }

        old.Dispose();
        return null;
    }

    /// <summary>Gives any refusal under the name that the caller knows, in place of the draft's.</summary>
    private void Attempt(Action action)
    {
        try
        {
            action();
        }
        catch (DirectoryNotFoundException error)
        {
            throw new DirectoryNotFoundException($"{path} cannot be written: its folder does not exist.", error);
        }
        catch (UnauthorizedAccessException error)
        {
            throw new UnauthorizedAccessException($"{path} cannot be written: it or its folder is protected.", error);
        }
        catch (Exception error) when (NamedOutput.IsRefusal(error))
        {
            throw NamedOutput.Refusal(path, error);
        }
    }
}
