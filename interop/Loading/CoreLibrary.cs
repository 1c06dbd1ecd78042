using System.Runtime.InteropServices;
using System.Text;

namespace NativeKalman.Interop;

/// <summary>Finds the C core and makes sure that it is the one the bindings were made from.</summary>
internal static unsafe class CoreLibrary
{
    /// <summary>The runtime adds the extension. Without "lib", Windows would take NativeKalman.dll for it.</summary>
    public const string Name = "libnativekalman";

    public static string FileName =>
        SharedLibrary.ThisSystem switch
        {
            SystemKind.Windows => $"{Name}.dll",
            SystemKind.MacOS => $"{Name}.dylib",
            _ => $"{Name}.so",
        };

    /// <summary>
    /// The package's name for this platform. The runtime's own may name a distribution, if that built it.
    /// </summary>
    public static string Platform =>
        SharedLibrary.ThisSystem switch
        {
            SystemKind.Windows => "win",
            SystemKind.MacOS => "osx",
            _ => SharedLibrary.Global.Find("gnu_get_libc_version") == 0 ? "linux-musl" : "linux",
        } + $"-{RuntimeInformation.ProcessArchitecture.ToString().ToLowerInvariant()}";

    /// <summary>Why the core cannot be used in this process, or null if it can.</summary>
    public static string? Problem { get; } =
        (OperatingSystem.IsLinux() || OperatingSystem.IsWindows() || OperatingSystem.IsMacOS())
        && RuntimeInformation.ProcessArchitecture is Architecture.X64 or Architecture.Arm64
            ? Load()
            : $"There is no native core for {RuntimeInformation.RuntimeIdentifier}; "
                + "it is built for Linux, Windows and macOS, on x64 and Arm64.";

    private static string WayOut => $"Deploy the {FileName} that was built with this NativeKalman.dll.";

    /// <summary>Why the core at <paramref name="location"/> cannot be used, or null if it can.</summary>
    public static string? Examine(string location)
    {
        if (!SharedLibrary.TryOpen(location, out SharedLibrary core))
        {
            return $"The native core did not load ({string.Join("; ", SharedLibrary.Complaints(location))}). {WayOut}";
        }

        var abiVersion = (delegate* unmanaged[Cdecl]<int>)core.Find("nkal_abi_version");
        var structSize = (delegate* unmanaged[Cdecl]<byte*, int>)core.Find("nkal_struct_size");
        if (abiVersion != null && abiVersion() != NativeMethods.NKAL_ABI_VERSION)
        {
            return $"{SharedLibrary.FileOf((nint)abiVersion)} has ABI version {abiVersion()}, "
                + $"and this library needs {NativeMethods.NKAL_ABI_VERSION}. {WayOut}";
        }

        if (abiVersion == null || structSize == null)
        {
            return $"{location} is not a NativeKalman core: it lacks nkal_abi_version or nkal_struct_size. {WayOut}";
        }

        foreach ((string name, int size) in NativeMethods.Structs)
        {
            fixed (byte* text = Encoding.UTF8.GetBytes(name + "\0"))
            {
                if (structSize(text) != size)
                {
                    return $"{name} has {structSize(text)} bytes in {SharedLibrary.FileOf((nint)structSize)} "
                        + $"and {size} in the bindings. {WayOut}";
                }
            }
        }

        return null;
    }

    /// <summary>
    /// The runtime finds a core beside the assembly, or one that came by a package reference. A program that carries
    /// every platform's core without one, as the tool does, has them in folders that the runtime does not search.
    /// </summary>
    private static string? Load()
    {
        string carried = Path.Combine(AppContext.BaseDirectory, "runtimes", Platform, "native", FileName);
        if (!File.Exists(carried))
        {
            return Examine(FileName);
        }

        if (SharedLibrary.TryOpen(carried, out SharedLibrary core))
        {
            NativeLibrary.SetDllImportResolver(typeof(CoreLibrary).Assembly, (name, _, _) =>
                name == Name ? core.Handle : 0
            );
        }

        return Examine(carried);
    }
}
