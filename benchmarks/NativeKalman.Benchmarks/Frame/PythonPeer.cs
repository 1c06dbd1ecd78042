using System.Diagnostics;
using System.Runtime.InteropServices;

namespace NativeKalman.Benchmarks.Frame;

/// <summary>
/// Runs a script of benchmarks/peers in the environment of <see cref="OneThread"/>. Arrays go both ways as files of
/// doubles in a temporary folder; exchange.py is the other end.
/// </summary>
internal sealed class PythonPeer(string script)
{
    private readonly Dictionary<string, double[]> inputs = [];

    /// <summary>
    /// Debian's numpy and statsmodels are for the system's Python, which may not be first on the path.
    /// </summary>
    private static string Python => Environment.GetEnvironmentVariable("PYTHON") ?? "/usr/bin/python3";

    public PythonPeer With(string name, params ReadOnlySpan<double> values)
    {
        inputs[name] = values.ToArray();
        return this;
    }

    /// <summary>The arrays that the script wrote, by name.</summary>
    public Dictionary<string, double[]> Run()
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory("nativekalman-peer-");
        try
        {
            foreach ((string name, double[] values) in inputs)
            {
                File.WriteAllBytes(Path.Combine(folder.FullName, name + ".in"), MemoryMarshal.AsBytes(values.AsSpan()));
            }

            using Process process = Process.Start(
                Python,
                [Repository.File("benchmarks/peers/" + script), folder.FullName]
            );
            process.WaitForExit();
            return process.ExitCode != 0
                ? throw new InvalidOperationException($"{script} failed with status {process.ExitCode}.")
                : folder
                    .GetFiles("*.out")
                    .ToDictionary(
                        file => Path.GetFileNameWithoutExtension(file.Name),
                        file => MemoryMarshal.Cast<byte, double>(File.ReadAllBytes(file.FullName)).ToArray()
                    );
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }
}
