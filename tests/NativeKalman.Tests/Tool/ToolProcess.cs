using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Text;

namespace NativeKalman.Tests.Tool;

/// <summary>
/// Runs nkalman in a process of its own, where nothing that another test has set up can help it. The program is the
/// one that NKALMAN_TEST_TOOL names, or else the one that was built with the tests.
/// </summary>
internal static class ToolProcess
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(3);

    private static readonly string Program = Environment.GetEnvironmentVariable("NKALMAN_TEST_TOOL")
        is { Length: > 0 } named
        ? named
        : Path.Combine(AppContext.BaseDirectory, OperatingSystem.IsWindows() ? "nkalman.exe" : "nkalman");

    /// <param name="folder">The working folder.</param>
    /// <param name="line">The arguments, with a space between them.</param>
    /// <param name="input">What is piped in.</param>
    public static Nkalman Run(string folder, string line, byte[]? input = null)
    {
        var start = new ProcessStartInfo(Program, line.Split(' ', StringSplitOptions.RemoveEmptyEntries))
        {
            WorkingDirectory = folder,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            StandardOutputEncoding = Encoding.UTF8,
            StandardErrorEncoding = Encoding.UTF8,
        };
        start.Environment["DOTNET_ROOT"] = Path.GetFullPath("../../..", RuntimeEnvironment.GetRuntimeDirectory());
        using Process process = Process.Start(start)!;
        Task<string> output = process.StandardOutput.ReadToEndAsync(),
            errors = process.StandardError.ReadToEndAsync();
        process.StandardInput.BaseStream.Write(input);
        process.StandardInput.Close();
        if (!process.WaitForExit(Patience))
        {
            process.Kill();
            Assert.Fail($"nkalman {line} did not end.");
        }

        return new Nkalman(process.ExitCode, output.Result, errors.Result);
    }
}
