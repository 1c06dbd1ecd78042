namespace NativeKalman.Interop;

/// <summary>
/// The files around libmkl_rt. It loads them at its first call and ends the process if it cannot, so they are tried
/// before that call.
/// </summary>
internal sealed class MklInstallation
{
    private const string CoreSymbol = "mkl_serv_malloc";

    // From MKL's own folder: conda and pip; oneAPI from 2024 on and before; Parallel Studio.
    private static readonly string[] OpenMpFolders = OperatingSystem.IsWindows()
        ? [".", "../../../compiler/latest/bin", "../../../../compiler/latest/windows/redist/intel64_win/compiler"]
        :
        [
            ".",
            "../../../compiler/latest/lib",
            "../../../../compiler/latest/lib",
            "../../../../compiler/latest/linux/compiler/lib/intel64_lin",
            "../../../compiler/latest/mac/compiler/lib",
            "../../../compiler/lib/intel64",
            "../../../lib/intel64",
        ];

    private readonly string folder;

    /// <summary>The version and extension that all parts share: ".so.2", ".2.dll".</summary>
    private readonly string suffix;

    private MklInstallation(string dispatcher)
    {
        folder = Path.GetDirectoryName(dispatcher)!;
        suffix = Path.GetFileName(dispatcher)[$"{Prefix}rt".Length..];
    }

    private static string Prefix => OperatingSystem.IsWindows() ? "mkl_" : "libmkl_";

    private static string OpenMp =>
        SharedLibrary.ThisSystem switch
        {
            SystemKind.Windows => "libiomp5md.dll",
            SystemKind.MacOS => "libiomp5.dylib",
            _ => "libiomp5.so",
        };

    /// <summary>
    /// On Linux, Math.NET's provider binds to the MKL that is already in the global scope, whatever it was built with,
    /// and calls its vector functions too.
    /// </summary>
    private static bool ServesMathNet =>
        OperatingSystem.IsLinux()
        && (IsDeployed("MathNet.Numerics.Providers.MKL.dll") || IsDeployed("libMathNetNumericsMKL.so"));

    /// <summary>The installation that <paramref name="library"/> is or calls the libmkl_rt of; else null.</summary>
    public static MklInstallation? Behind(SharedLibrary library)
    {
        if (SharedLibrary.FileOf(library.Find("MKL_Get_Version_String")) is not string file || !File.Exists(file))
        {
            return null;
        }

        file = File.ResolveLinkTarget(Path.GetFullPath(file), returnFinalTarget: true)?.FullName ?? file;
        return Path.GetFileName(file).StartsWith($"{Prefix}rt.", StringComparison.OrdinalIgnoreCase) ? new(file) : null;
    }

    /// <summary>Loads what MKL will need, without calling it. Gives the reason not to call it, or null.</summary>
    public string? Prepare(Func<string, string?> environment)
    {
        string threading = environment("MKL_THREADING_LAYER")?.ToUpperInvariant() switch
        {
            "SEQUENTIAL" => "sequential",
            "GNU" => "gnu_thread",
            "TBB" => "tbb_thread",
            _ => "intel_thread",
        };
        bool gnu = environment("MKL_INTERFACE_LAYER")?.Contains("GNU", StringComparison.OrdinalIgnoreCase) == true;
        string interfaceLayer = gnu ? "gf_lp64" : "intel_lp64";

        // "def" holds the kernels for any processor that has none of its own.
        string[] parts = SharedLibrary.ThisSystem switch
        {
            SystemKind.Windows => ["core", threading, "def"],
            SystemKind.MacOS => ["core", interfaceLayer, threading],
            _ when ServesMathNet => ["core", interfaceLayer, threading, "def", "vml_def"],
            _ => ["core", interfaceLayer, threading, "def"],
        };
        string[] missing =
        [
            .. parts.Select(Part).Where(file => !File.Exists(file)).Select(file => Path.GetFileName(file)),
        ];
        return missing.Length > 0
            ? $"{folder} lacks {string.Join(", ", missing)}; deploy MKL's libraries together"
            : LoadCore() ?? LoadThreading(threading);
    }

    private static bool IsDeployed(string file) => SharedLibrary.InLoadersOrder(file).Any(File.Exists);

    private string Part(string name) => Path.Combine(folder, $"{Prefix}{name}{suffix}");

    // MKL's parts find each other in the global scope, so two releases in one process would call each other's.
    private string? LoadCore()
    {
        if (!SharedLibrary.TryOpen(Part("core"), out SharedLibrary core))
        {
            return Complaint("core");
        }

        nint shared = SharedLibrary.Global.Find(CoreSymbol);
        if (shared != 0 && shared != core.Find(CoreSymbol))
        {
            return $"this process already uses another MKL, {SharedLibrary.FileOf(shared)}";
        }

        return SharedLibrary.Preload(Part("core"), Binding.Global) ? null : Complaint("core");
    }

    // The layer stays out of the global scope, since the application may have chosen another one by a call.
    private string? LoadThreading(string layer)
    {
        if (layer == "intel_thread" && !LoadOpenMp())
        {
            return $"its default threading needs {OpenMp}, which is neither on the loader's path nor in its "
                + "installation; install that, or set MKL_THREADING_LAYER to SEQUENTIAL or another layer";
        }

        return SharedLibrary.TryOpen(Part(layer), out _) ? null : $"{Complaint(layer)}; see MKL_THREADING_LAYER";
    }

    private bool LoadOpenMp() =>
        OpenMpFolders
            .Select(place => $"{folder}/{place}/{OpenMp}")
            .Select(path => OperatingSystem.IsWindows() ? Path.GetFullPath(path) : path)
            .Prepend(OpenMp)
            .Any(location => SharedLibrary.Preload(location, Binding.Global));

    private string Complaint(string name) =>
        $"{Part(name)} did not load ({string.Join("; ", SharedLibrary.Complaints(Part(name)))})";
}
