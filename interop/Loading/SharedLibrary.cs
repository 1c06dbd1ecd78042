using System.Runtime.InteropServices;
using System.Text;

namespace NativeKalman.Interop;

/// <summary>
/// A loaded shared library. None is ever unloaded, since its threads and our pointers into it outlive us.
/// </summary>
internal readonly unsafe record struct SharedLibrary(nint Handle)
{
    public static SystemKind ThisSystem =>
        OperatingSystem.IsWindows() ? SystemKind.Windows
        : OperatingSystem.IsMacOS() ? SystemKind.MacOS
        : SystemKind.Linux;

    /// <summary>The program, and every library that was loaded into the global scope.</summary>
    public static SharedLibrary Global => new(NativeLibrary.GetMainProgramHandle());

    /// <summary>
    /// What the runtime tries for a location: a bare name in the application's folders, then as it is.
    /// </summary>
    public static IEnumerable<string> InLoadersOrder(string location) =>
        (AppContext.GetData("NATIVE_DLL_SEARCH_DIRECTORIES") as string ?? "")
            .Split(Path.PathSeparator, StringSplitOptions.RemoveEmptyEntries)
            .Append(AppContext.BaseDirectory)
            .Select(folder => Path.Combine(folder, location))
            .Append(location);

    /// <summary>
    /// Loads a path, or a name from the application's native folders and then the system loader's path.
    /// </summary>
    public static bool TryOpen(string location, out SharedLibrary library)
    {
        bool loaded = NativeLibrary.TryLoad(location, typeof(SharedLibrary).Assembly, null, out nint handle);
        library = new SharedLibrary(handle);
        return loaded;
    }

    /// <summary>
    /// Loads with a binding that NativeLibrary does not offer, which <see cref="TryOpen"/> then keeps. Windows and
    /// macOS bind each import to one library, so there it is an ordinary load.
    /// </summary>
    public static bool Preload(string location, Binding binding)
    {
        if (ThisSystem != SystemKind.Linux)
        {
            return TryOpen(location, out _);
        }

        var dlopen = (delegate* unmanaged[Cdecl]<byte*, int, nint>)Global.Find("dlopen");
        fixed (byte* name = Encoding.UTF8.GetBytes(location + '\0'))
        {
            return dlopen != null && dlopen(name, (int)binding) != 0;
        }
    }

    /// <summary>
    /// The loader's own words on each path that it tried. Slow, so it is kept off the way to a success.
    /// </summary>
    public static string[] Complaints(string location)
    {
        try
        {
            _ = Path.IsPathRooted(location)
                ? NativeLibrary.Load(location)
                : NativeLibrary.Load(location, typeof(SharedLibrary).Assembly, null);
            return [];
        }
        catch (Exception error) when (error is DllNotFoundException or BadImageFormatException)
        {
            // After a line of general advice comes a line per attempt, some with "lib" or ".so" added once more.
            string[] lines = error.Message.Split('\n', StringSplitOptions.RemoveEmptyEntries);
            return lines.Length == 1 ? lines : [.. lines.Skip(1).Where(line => !IsRespelt(line, location)).Distinct()];
        }
    }

    /// <summary>Whether a complaint says only that the library is not there, which just Linux's loaders tell.</summary>
    public static bool MeansAbsent(string complaint, string location) =>
        ThisSystem == SystemKind.Linux
            ? complaint.Contains($"{location}: cannot open", StringComparison.Ordinal)
                || complaint.Contains($"{location}: No such file", StringComparison.Ordinal)
            : !InLoadersOrder(location).Any(File.Exists);

    /// <summary>The file that holds <paramref name="address"/>.</summary>
    public static string? FileOf(nint address)
    {
        if (OperatingSystem.IsWindows())
        {
            return WindowsModule.FileOf(address);
        }

        var dladdr = (delegate* unmanaged[Cdecl]<nint, nint*, int>)Global.Find("dladdr");

        // A Dl_info is four pointers, of which the first is the file's name.
        nint* info = stackalloc nint[4];
        return dladdr != null && dladdr(address, info) != 0 ? Marshal.PtrToStringUTF8(info[0]) : null;
    }

    /// <summary>The address of a symbol in the library or in one that it needs, or 0.</summary>
    public nint Find(string symbol) => NativeLibrary.TryGetExport(Handle, symbol, out nint address) ? address : 0;

    private static bool IsRespelt(string line, string name) =>
        line.Contains($"lib{name}", StringComparison.Ordinal) || line.Contains($"{name}.so", StringComparison.Ordinal);
}
