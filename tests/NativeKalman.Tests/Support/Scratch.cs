namespace NativeKalman.Tests.Support;

/// <summary>A temporary folder, which is removed with all that a test left in it.</summary>
internal sealed class Scratch : IDisposable
{
    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("nativekalman-");

    public string Root => folder.FullName;

    /// <summary>The names of what it holds, hidden files too, in order.</summary>
    public string[] Names =>
        [.. folder.EnumerateFileSystemInfos().Select(entry => entry.Name).Order(StringComparer.Ordinal)];

    /// <summary>The full path for a file.</summary>
    public string this[string name] => Path.Combine(Root, name);

    /// <summary>Makes a file, and gives its path.</summary>
    public string Write(string name, string text)
    {
        File.WriteAllText(this[name], text);
        return this[name];
    }

    public void Dispose() => folder.Delete(recursive: true);
}
