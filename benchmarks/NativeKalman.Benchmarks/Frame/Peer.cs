using System.Diagnostics;
using System.Runtime.InteropServices;

namespace NativeKalman.Benchmarks.Frame;

/// <summary>
/// Runs a script of benchmarks/peers in the environment of <see cref="OneThread"/>. Arrays go both ways as files of
/// doubles in a temporary folder; exchange.py is the other end in Python.
/// </summary>
internal sealed class Peer(string script)
{
    private readonly Dictionary<string, double[]> inputs = [];

    /// <summary>R from the path, or the Python that scripts/bench installs unless PYTHON names another.</summary>
    private string Interpreter =>
        script.EndsWith(".R", StringComparison.Ordinal) ? "Rscript"
        : Environment.GetEnvironmentVariable("PYTHON") is string python ? python
        : Repository.File("artifacts/peers/bin/python") is string installed && File.Exists(installed) ? installed
        : throw new FileNotFoundException(
            $"{script} needs the peers: run scripts/bench with micromamba on the path, or name a Python in PYTHON."
        );

    public Peer With(string name, params ReadOnlySpan<double> values)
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
                Interpreter,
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
