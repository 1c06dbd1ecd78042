namespace NativeKalman.Interop;

/// <summary>Where each BLAS is looked for, best first. A bare name is left to the loader.</summary>
internal static class BlasLocations
{
    private static readonly string[] MklNames = ["libmkl_rt.so.3", "libmkl_rt.so.2", "libmkl_rt.so.1", "libmkl_rt.so"];

    public static string[] OpenBlas => ["libopenblas.so.0", "libopenblas.so"];

    /// <summary>
    /// What the runtime tries for a location: a bare name in the application's folders, then as it is.
    /// </summary>
    public static IEnumerable<string> InLoadersOrder(string location) =>
        (AppContext.GetData("NATIVE_DLL_SEARCH_DIRECTORIES") as string ?? "")
            .Split(Path.PathSeparator, StringSplitOptions.RemoveEmptyEntries)
            .Append(AppContext.BaseDirectory)
            .Select(folder => Path.Combine(folder, location))
            .Append(location);

    /// <summary>The loader's path, and then those files that exist in <see cref="MklFolders"/>.</summary>
    public static List<string> Mkl(Func<string, string?> environment)
    {
        List<string> locations = [.. MklNames];
        foreach (string folder in MklFolders(environment))
        {
            foreach (string name in MklNames)
            {
                if (File.Exists(Path.Combine(folder, name)))
                {
                    locations.Add(Path.GetFullPath(Path.Combine(folder, name)));
                }
            }
        }

        return locations;
    }

    /// <summary>What the environment names, and then the installers' default folders.</summary>
    public static List<string> MklFolders(Func<string, string?> environment)
    {
        string? home = environment("HOME");
        List<string> folders = [];
        AddIntel(environment("MKLROOT"), "");
        AddIntel(environment("ONEAPI_ROOT"), "mkl/latest");
        Add(environment("CONDA_PREFIX"), "lib");
        AddIntel("/opt", "intel/oneapi/mkl/latest");
        AddIntel(home, "intel/oneapi/mkl/latest");
        AddIntel("/opt", "intel/mkl");
        Add("/opt", "conda/lib");
        Add(home, "miniconda3/lib");
        Add(home, "anaconda3/lib");
        Add(home, "miniforge3/lib");
        return folders;

        // Releases before 2024 keep their libraries one folder further down.
        void AddIntel(string? root, string mkl)
        {
            Add(root, Path.Combine(mkl, "lib"));
            Add(root, Path.Combine(mkl, "lib/intel64"));
        }

        void Add(string? root, string folder)
        {
            if (!string.IsNullOrEmpty(root))
            {
                folders.Add(Path.Combine(root, folder));
            }
        }
    }
}
