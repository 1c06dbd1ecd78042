namespace NativeKalman.Tests.Backends.Loading;

/// <summary>A temporary folder in which a test compiles shared libraries of its own.</summary>
internal sealed class LibraryFolder : IDisposable
{
    private readonly DirectoryInfo folder;

    public LibraryFolder()
    {
        TestBackends.Get("native"); // skips where there is no core, and so no loading to test
        folder = Directory.CreateTempSubdirectory("nativekalman-loading-");
    }

    public string Root => folder.FullName;

    /// <summary>The full path for a file, whose folders are made.</summary>
    public string Place(string name)
    {
        string path = Path.Combine(Root, name);
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        return path;
    }

    public string Compile(string name, string source, params string[] linkerOptions)
    {
        string path = Place(name);
        File.WriteAllText(path + ".c", source);
        Command
            .Run("gcc", ["-shared", "-fPIC", "-o", path, path + ".c", "-Wl,--no-as-needed", .. linkerOptions])
            .Succeeded();
        return path;
    }

    public void Dispose() => folder.Delete(recursive: true);
}
