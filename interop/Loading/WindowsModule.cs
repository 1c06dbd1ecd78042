using System.Runtime.InteropServices;
using System.Runtime.Versioning;

namespace NativeKalman.Interop;

/// <summary>Windows's counterpart of <c>dladdr</c>.</summary>
[SupportedOSPlatform("windows")]
internal static unsafe class WindowsModule
{
    /// <summary>GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS | GET_MODULE_HANDLE_EX_FLAG_UNCHANGED_REFCOUNT.</summary>
    private const uint FromAddress = 0x4 | 0x2;

    private const int LongestPath = 32_768;

    /// <summary>The file that holds <paramref name="address"/>.</summary>
    public static string? FileOf(nint address)
    {
        nint module;
        if (address == 0 || GetModuleHandleExW(FromAddress, address, &module) == 0)
        {
            return null;
        }

        fixed (char* path = new char[LongestPath])
        {
            return GetModuleFileNameW(module, path, LongestPath) is > 0 and int length ? new(path, 0, length) : null;
        }
    }

    [DllImport("kernel32", ExactSpelling = true)]
    private static extern int GetModuleHandleExW(uint flags, nint address, nint* module);

    [DllImport("kernel32", ExactSpelling = true)]
    private static extern int GetModuleFileNameW(nint module, char* path, int capacity);
}
