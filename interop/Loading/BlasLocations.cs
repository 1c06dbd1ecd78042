namespace NativeKalman.Interop;

/// <summary>Where each BLAS is looked for on a system, best first. A bare name is left to the loader.</summary>
internal sealed class BlasLocations(SystemKind system, Func<string, string?> environment)
{
    /// <summary>It is in the loader's shared cache, so no file of this name need exist.</summary>
    private const string Accelerate = "/System/Library/Frameworks/Accelerate.framework/Accelerate";

    private static readonly string[] CondaDistributions = ["miniconda3", "anaconda3", "miniforge3"];

    /// <summary>The libraries that "auto" tries, in order.</summary>
    public string[] Families =>
        system switch
        {
            SystemKind.Linux => ["mkl", "openblas", "flexiblas"],
            SystemKind.MacOS => ["mkl", "accelerate", "openblas"],
            _ => ["mkl", "openblas"],
        };

    private string? Home => environment(system == SystemKind.Windows ? "USERPROFILE" : "HOME");

    /// <summary>Where an environment of conda or pip keeps its libraries.</summary>
    private string EnvironmentLibraries => system == SystemKind.Windows ? "Library/bin" : "lib";

    /// <summary>A family's file names.</summary>
    public string[] Names(string family) =>
        (family, system) switch
        {
            ("mkl", SystemKind.Windows) => ["mkl_rt.3.dll", "mkl_rt.2.dll", "mkl_rt.1.dll", "mkl_rt.dll"],
            ("mkl", SystemKind.MacOS) => ["libmkl_rt.2.dylib", "libmkl_rt.1.dylib", "libmkl_rt.dylib"],
            ("mkl", _) => ["libmkl_rt.so.3", "libmkl_rt.so.2", "libmkl_rt.so.1", "libmkl_rt.so"],
            ("openblas", SystemKind.Windows) => ["libopenblas.dll", "openblas.dll"],
            ("openblas", SystemKind.MacOS) => ["libopenblas.0.dylib", "libopenblas.dylib"],

            // Fedora and RHEL mark the builds with pthreads and OpenMP by a letter; their unmarked one has no threads.
            ("openblas", _) => ["libopenblasp.so.0", "libopenblaso.so.0", "libopenblas.so.0", "libopenblas.so"],
            ("flexiblas", _) => ["libflexiblas.so.3"],
            _ => [Accelerate],
        };

    /// <summary>What the environment names, and then the installers' default folders.</summary>
    public string[] Folders(string family) =>
        family switch
        {
            "mkl" =>
            [
                .. Intel(environment("MKLROOT"), ""),
                .. Intel(environment("ONEAPI_ROOT"), "mkl/latest"),
                .. Under(environment("CONDA_PREFIX"), EnvironmentLibraries),
                .. Under(environment("VIRTUAL_ENV"), EnvironmentLibraries),
                .. IntelDefaults(),
                .. CondaDefaults(),
                .. system == SystemKind.Windows ? [] : Under(Home, ".local/lib"),
            ],
            "openblas" =>
            [
                .. Under(environment("CONDA_PREFIX"), EnvironmentLibraries),
                .. Homebrew(),
                .. CondaDefaults(),
            ],
            _ => [],
        };

    /// <summary>The names, for the loader's path, and then those files that exist in the folders.</summary>
    public string[] Of(string family) =>
        [
            .. Names(family),
            .. Folders(family)
                .SelectMany(folder => Names(family), Path.Combine)
                .Where(File.Exists)
                .Select(file => Path.GetFullPath(file)),
        ];

    private static string[] Under(string? root, params string[] folders) =>
        string.IsNullOrEmpty(root) ? [] : Array.ConvertAll(folders, folder => Path.Combine(root, folder));

    // The second folder of each pair is that of the releases before 2024.
    private string[] Intel(string? root, string mkl) =>
        system == SystemKind.Windows
            ? Under(root, Path.Combine(mkl, "bin"), Path.Combine(mkl, "redist/intel64"))
            : Under(root, Path.Combine(mkl, "lib"), Path.Combine(mkl, "lib/intel64"));

    private string[] IntelDefaults() =>
        system == SystemKind.Windows
            ? Intel(environment("ProgramFiles(x86)"), "Intel/oneAPI/mkl/latest")
            :
            [
                .. Intel("/opt", "intel/oneapi/mkl/latest"),
                .. Intel(Home, "intel/oneapi/mkl/latest"),
                .. Intel("/opt", "intel/mkl"),
            ];

    private string[] CondaDefaults()
    {
        string[] folders = Array.ConvertAll(CondaDistributions, name => $"{name}/{EnvironmentLibraries}");
        return system == SystemKind.Windows ? Under(Home, folders) : ["/opt/conda/lib", .. Under(Home, folders)];
    }

    // The formula is keg-only, so it is not on the loader's path.
    private string[] Homebrew()
    {
        const string Keg = "opt/openblas/lib";
        string[] defaults = system == SystemKind.MacOS ? [$"/opt/homebrew/{Keg}", $"/usr/local/{Keg}"] : [];
        return [.. Under(environment("HOMEBREW_PREFIX"), Keg), .. defaults];
    }
}
