using System.Runtime.InteropServices;
using System.Runtime.Versioning;

namespace NativeKalman.Persistence;

/// <summary>
/// The hidden file that holds an <see cref="AtomicFile"/>'s new content, and how it takes the old one's place.
/// </summary>
internal sealed partial class Draft
{
    private const UnixFileMode OwnerOnly = UnixFileMode.UserRead | UnixFileMode.UserWrite;
    private const UnixFileMode GroupBits = UnixFileMode.GroupRead | UnixFileMode.GroupWrite | UnixFileMode.GroupExecute;
    private const uint Unchanged = uint.MaxValue;

    // EBUSY, which a rename over a mount point gives, and EROFS; both are the same on Linux and macOS.
    private const int Busy = 16;
    private const int ReadOnlyFileSystem = 30;

    // On Windows a virus scanner or an indexer may hold a new file for a moment.
    private const int WindowsAttempts = 10;
    private const int WindowsPauseMilliseconds = 50;

    private readonly string target;
    private readonly string path;
    private readonly bool isBeside = true;
    private bool isOnlyCopy;

    /// <summary>Chooses its folder, and fails if it could not be made there.</summary>
    public Draft(string target)
    {
        string name = $".nkalman-{Guid.NewGuid():N}.tmp";
        (this.target, path) = (target, Path.Join(Path.GetDirectoryName(target), name));
        try
        {
            File.Create(path, 0, FileOptions.DeleteOnClose).Dispose();
        }
        catch (Exception error) when (IsImmovable(error) && File.Exists(target))
        {
            (path, isBeside) = (Path.Join(Path.GetTempPath(), name), false);
            File.Create(path, 0, FileOptions.DeleteOnClose).Dispose();
        }
    }

    public FileStream Create()
    {
        var options = new FileStreamOptions
        {
            Mode = FileMode.CreateNew,
            Access = FileAccess.Write,
            BufferSize = 0,
        };
        if (!OperatingSystem.IsWindows() && File.Exists(target))
        {
            // Until it is whole it is private, and so never more open than the old file.
            options.UnixCreateMode = OwnerOnly;
        }

        return new FileStream(path, options);
    }

    /// <summary>Closes the stream that <see cref="Create"/> gave, and replaces the target.</summary>
    public void Commit(FileStream content)
    {
        content.Flush(flushToDisk: true);
        if (!OperatingSystem.IsWindows() && isBeside && File.Exists(target))
        {
            CopyAccess(content);
        }

        content.Dispose();
        if (!isBeside || !TryRename())
        {
            Overwrite();
            Delete();
        }
    }

    public void Delete()
    {
        if (!isOnlyCopy && File.Exists(path))
        {
            File.Delete(path);
        }
    }

    private static bool IsImmovable(Exception error) =>
        error is UnauthorizedAccessException or IOException { HResult: Busy or ReadOnlyFileSystem };

    [LibraryImport("libc", EntryPoint = "fchown")]
    private static partial int ChangeOwner(int descriptor, uint user, uint group);

    // The owner comes last, since only the owner may change the rest. Only root can give a file away.
    [UnsupportedOSPlatform("windows")]
    private void CopyAccess(FileStream content)
    {
        int descriptor = (int)content.SafeFileHandle.DangerousGetHandle();
        (FileStatus? old, FileStatus? own) = (FileStatus.Of(target), FileStatus.Of(content.SafeFileHandle));
        UnixFileMode mode = File.GetUnixFileMode(target);
        if (old is not null && old.Group != own?.Group && ChangeOwner(descriptor, Unchanged, old.Group) != 0)
        {
            // The writer's own group gets no more than everyone had.
            mode &= ~GroupBits | (UnixFileMode)((int)mode << 3);
        }

        if (File.GetUnixFileMode(content.SafeFileHandle) != mode)
        {
            File.SetUnixFileMode(content.SafeFileHandle, mode);
        }

        if (old is not null && old.User != own?.User)
        {
            _ = ChangeOwner(descriptor, old.User, Unchanged);
        }
    }

    private bool TryRename()
    {
        if (OperatingSystem.IsWindows())
        {
            RenameOnWindows();
            return true;
        }

        try
        {
            File.Move(path, target, overwrite: true);
            return true;
        }
        catch (Exception error) when (IsImmovable(error) && File.Exists(target))
        {
            return false;
        }
    }

    // Replace keeps the old file's access list. Move serves where there is no old file, or the file system lacks
    // Replace.
    private void RenameOnWindows()
    {
        for (int attempt = 1; ; attempt++)
        {
            try
            {
                if (attempt < WindowsAttempts && File.Exists(target))
                {
                    File.Replace(path, target, null, ignoreMetadataErrors: true);
                }
                else
                {
                    File.Move(path, target, overwrite: true);
                }

                return;
            }
            catch (Exception error)
                when (attempt < WindowsAttempts && error is (IOException or UnauthorizedAccessException))
            {
                Thread.Sleep(WindowsPauseMilliseconds);
            }
        }
    }

    // What goes beyond the old end is written first, so that a full disk is met before any old byte is lost.
    private void Overwrite()
    {
        using var source = new FileStream(path, FileMode.Open, FileAccess.Read);
        using var old = new FileStream(target, FileMode.Open, FileAccess.Write, FileShare.ReadWrite, bufferSize: 0);
        long oldLength = old.Length;
        try
        {
            source.Position = old.Position = oldLength;
            source.CopyTo(old);
            old.Flush(flushToDisk: true);
        }
        catch (Exception error) when (NamedOutput.IsRefusal(error))
        {
            old.SetLength(oldLength);
            throw;
        }

        try
        {
            source.Position = old.Position = 0;
            source.CopyTo(old);
            old.SetLength(source.Length);
            old.Flush(flushToDisk: true);
        }
        catch (IOException error)
        {
            isOnlyCopy = true;
            throw new IOException($"it was overwritten in part, and the whole new content is in {path}", error);
        }
    }
}
