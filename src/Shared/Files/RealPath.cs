namespace NativeKalman.Persistence;

/// <summary>The one name of a file, which need not exist, with every link on the way followed.</summary>
internal static class RealPath
{
    private const int MaxLinks = 40;

    public static string Of(string path)
    {
        // Windows resolves "..", a drive's own folder and names such as NUL before it looks at the disk.
        path = OperatingSystem.IsWindows() ? Path.GetFullPath(path) : path;
        int links = 0;
        return IsWindowsDevice(path) ? path : Follow(Environment.CurrentDirectory, path, ref links);
    }

    /// <summary>Whether a path is that of NUL, CON, a named pipe or the like.</summary>
    public static bool IsWindowsDevice(string path) =>
        OperatingSystem.IsWindows() && Path.GetFullPath(path).StartsWith(@"\\.\", StringComparison.Ordinal);

    /// <summary>Whether a real path stands for an open descriptor, as /dev/stdout and /dev/fd/3 do.</summary>
    public static bool IsDescriptor(string path) =>
        Path.GetFileName(Path.GetDirectoryName(path)) == "fd"
        && (path.StartsWith("/proc/", StringComparison.Ordinal) || path.StartsWith("/dev/", StringComparison.Ordinal));

    // Part by part, since ".." after a link leads to the parent of the link's target.
    private static string Follow(string folder, string path, ref int links)
    {
        string root = Path.GetPathRoot(path) ?? "";
        string real = root.Length > 0 ? Path.GetFullPath(root) : folder;
        foreach (string part in path[root.Length..].Split([Path.DirectorySeparatorChar, '/']))
        {
            string next = Path.GetFullPath(Path.Join(real, part));
            string? link = IsDescriptor(next) ? null : new FileInfo(next).LinkTarget;
            if (link is not null && ++links > MaxLinks)
            {
                throw new IOException($"{next} is a link that leads round in a circle.");
            }

            real = link is null ? next : Follow(real, link, ref links);
        }

        return real;
    }
}
