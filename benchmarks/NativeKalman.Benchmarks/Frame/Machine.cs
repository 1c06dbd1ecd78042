using System.Runtime.InteropServices;

namespace NativeKalman.Benchmarks.Frame;

/// <summary>What a reader needs to know to compare our figures with their own.</summary>
internal static class Machine
{
    public static void Describe()
    {
        var table = new MarkdownTable("Part", "Here");
        table.Row("Processor", $"{Processor()}, {Environment.ProcessorCount} cores");
        table.Row("System", RuntimeInformation.OSDescription);
        table.Row("Runtime", RuntimeInformation.FrameworkDescription);
        table.Row("Backend", Backend.Auto);
        table.Row("BLAS", Backend.Auto.Blas is BlasLibrary blas ? $"{blas.Version}; threads: {blas.Threads}" : "none");
        var versions = new Peer("versions.py").Run().OrderBy(package => package.Key, StringComparer.Ordinal);
        table.Row(
            "Peers",
            string.Join(", ", versions.Select(package => $"{package.Key} {string.Join('.', package.Value)}"))
        );
    }

    private static string Processor()
    {
        string[] lines = OperatingSystem.IsLinux() ? File.ReadAllLines("/proc/cpuinfo") : [];
        string? model = Array.Find(lines, line => line.StartsWith("model name", StringComparison.Ordinal));
        return model?.Split(':', 2)[1].Trim() ?? RuntimeInformation.ProcessArchitecture.ToString();
    }
}
