using System.Runtime.InteropServices;
using NativeKalman.Tests.Backends.Loading;

namespace NativeKalman.Tests.Support;

/// <summary>Runs a script as a user's shell would, with nkalman as a real process.</summary>
internal static class Bash
{
    private static readonly string Dotnet = Path.GetFullPath(
        Path.Combine(RuntimeEnvironment.GetRuntimeDirectory(), "..", "..", "..", "dotnet")
    );

    /// <summary>
    /// The script stops at its first failure, and has the nkalman and the dotnet of the tests on its path.
    /// </summary>
    public static Command Run(Scratch folder, string script)
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "There is no bash.");
        string root = Path.GetDirectoryName(Dotnet)!;
        string path = $"{AppContext.BaseDirectory}:{root}:{Environment.GetEnvironmentVariable("PATH")}";
        return Command.Run(
            "bash",
            ["-euo", "pipefail", "-c", $"cd \"$1\"; exec </dev/null\n{script}", "bash", folder.Root],
            ("PATH", path),
            ("DOTNET_ROOT", root)
        );
    }
}
