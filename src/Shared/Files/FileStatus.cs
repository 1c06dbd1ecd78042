using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace NativeKalman.Persistence;

/// <summary>What the system knows of a file and .NET does not tell: which one it is, its type and its owner.</summary>
/// <param name="Volume">The device that holds it.</param>
/// <param name="Number">Its number there; 0 on the few file systems that give none.</param>
/// <param name="Mode">Its type and permissions, as in st_mode.</param>
/// <param name="User">Its owner; 0 on Windows.</param>
/// <param name="Group">Its group; 0 on Windows.</param>
internal sealed partial record FileStatus(ulong Volume, ulong Number, int Mode, uint User, uint Group)
{
    private const int TypeBits = 0xF000;
    private const int RegularType = 0x8000;
    private const int CharacterDeviceType = 0x2000;

    // Enough for struct statx, struct stat and BY_HANDLE_FILE_INFORMATION.
    private const int RecordBytes = 256;

    // AT_FDCWD, AT_EMPTY_PATH and STATX_BASIC_STATS.
    private const int WorkingFolder = -100;
    private const int EmptyPath = 0x1000;
    private const uint BasicFields = 0x7FF;

    /// <summary>Whether it holds data, unlike a folder, a pipe or a device.</summary>
    public bool IsRegular => (Mode & TypeBits) == RegularType;

    public bool IsCharacterDevice => (Mode & TypeBits) == CharacterDeviceType;

    private static bool IsIntel => RuntimeInformation.ProcessArchitecture == Architecture.X64;

    /// <summary>The file that a path leads to; null if there is none, or if the system does not say.</summary>
    public static FileStatus? Of(string path)
    {
        try
        {
            if (OperatingSystem.IsWindows())
            {
                const FileShare Anything = FileShare.ReadWrite | FileShare.Delete;
                using SafeFileHandle? file =
                    !RealPath.IsWindowsDevice(path) && File.Exists(path)
                        ? File.OpenHandle(path, share: Anything)
                        : null;
                return file is null ? null : Of(file);
            }

            Span<byte> record = stackalloc byte[RecordBytes];
            return OperatingSystem.IsLinux() ? OnLinux(Statx(WorkingFolder, path, 0, BasicFields, record), record)
                : OperatingSystem.IsMacOS() ? OnMac(IsIntel ? IntelStat(path, record) : Stat(path, record), record)
                : null;
        }
        catch (Exception error)
            when (error is EntryPointNotFoundException or IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    /// <summary>An open file; null if the system does not say.</summary>
    public static FileStatus? Of(SafeFileHandle file)
    {
        Span<byte> record = stackalloc byte[RecordBytes];
        if (OperatingSystem.IsWindows())
        {
            const int OnDisk = 1;
            return GetFileType(file) == OnDisk && GetFileInformationByHandle(file, record) != 0
                ? new(At<uint>(record, 28), Join(At<uint>(record, 44), At<uint>(record, 48)), RegularType, 0, 0)
                : null;
        }

        try
        {
            int descriptor = (int)file.DangerousGetHandle();
            return OperatingSystem.IsLinux() ? OnLinux(Statx(descriptor, "", EmptyPath, BasicFields, record), record)
                : OperatingSystem.IsMacOS()
                    ? OnMac(IsIntel ? IntelFStat(descriptor, record) : FStat(descriptor, record), record)
                : null;
        }
        catch (EntryPointNotFoundException)
        {
            return null;
        }
    }

    /// <summary>Whether both are one regular file, by whatever names they were reached.</summary>
    public bool IsSameFile(FileStatus? other) =>
        IsRegular && Number != 0 && (Volume, Number) == (other?.Volume, other?.Number);

    // Unlike struct stat, struct statx has one layout on every processor. It needs glibc 2.28 or musl 1.2.5.
    private static FileStatus? OnLinux(int result, ReadOnlySpan<byte> statx) =>
        result != 0
            ? null
            : new(
                Join(At<uint>(statx, 136), At<uint>(statx, 140)),
                At<ulong>(statx, 32),
                At<ushort>(statx, 28),
                At<uint>(statx, 20),
                At<uint>(statx, 24)
            );

    private static FileStatus? OnMac(int result, ReadOnlySpan<byte> stat) =>
        result != 0
            ? null
            : new(At<uint>(stat, 0), At<ulong>(stat, 8), At<ushort>(stat, 4), At<uint>(stat, 16), At<uint>(stat, 20));

    private static T At<T>(ReadOnlySpan<byte> record, int offset)
        where T : struct => MemoryMarshal.Read<T>(record[offset..]);

    private static ulong Join(uint high, uint low) => ((ulong)high << 32) | low;

    [LibraryImport("libc", EntryPoint = "statx", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Statx(int folder, string path, int flags, uint fields, Span<byte> record);

    [LibraryImport("libc", EntryPoint = "stat", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Stat(string path, Span<byte> record);

    [LibraryImport("libc", EntryPoint = "fstat")]
    private static partial int FStat(int descriptor, Span<byte> record);

    // On an Intel Mac the plain names keep an older layout.
    [LibraryImport("libc", EntryPoint = "stat$INODE64", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int IntelStat(string path, Span<byte> record);

    [LibraryImport("libc", EntryPoint = "fstat$INODE64")]
    private static partial int IntelFStat(int descriptor, Span<byte> record);

    [LibraryImport("kernel32")]
    private static partial int GetFileType(SafeFileHandle file);

    [LibraryImport("kernel32")]
    private static partial int GetFileInformationByHandle(SafeFileHandle file, Span<byte> record);
}
