using System.Reflection;
using System.Runtime.InteropServices;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace NativeKalman.Tests.Docs;

/// <summary>Builds a program as a new console project would that references our packages and nothing else.</summary>
internal static class ExampleProgram
{
    private const string ImplicitUsings = """
        global using System;
        global using System.Collections.Generic;
        global using System.IO;
        global using System.Linq;
        global using System.Threading;
        global using System.Threading.Tasks;
        """;

    private static readonly string[] Library =
    [
        .. WithDependencies(typeof(IO.Table).Assembly)
            .Union(WithDependencies(typeof(NativeKalman.Reports.Report).Assembly)),
    ];

    private static readonly MetadataReference[] References =
    [
        .. ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")!)
            .Split(Path.PathSeparator)
            .Where(path => path.StartsWith(RuntimeEnvironment.GetRuntimeDirectory(), StringComparison.Ordinal))
            .Concat(Library)
            .Select(path => MetadataReference.CreateFromFile(path)),
    ];

    /// <summary>
    /// Writes example.dll and all that it needs to a folder. Gives the compiler's errors and warnings.
    /// </summary>
    public static string[] Build(string source, string folder)
    {
        var compilation = CSharpCompilation.Create(
            "example",
            [CSharpSyntaxTree.ParseText(source), CSharpSyntaxTree.ParseText(ImplicitUsings)],
            References,
            new(OutputKind.ConsoleApplication, nullableContextOptions: NullableContextOptions.Enable)
        );
        Directory.CreateDirectory(folder);
        string core = Path.Combine(AppContext.BaseDirectory, Interop.CoreLibrary.FileName);
        foreach (string file in Library.Append(core).Where(File.Exists))
        {
            File.Copy(file, Path.Combine(folder, Path.GetFileName(file)), overwrite: true);
        }

        File.WriteAllText(
            Path.Combine(folder, "example.runtimeconfig.json"),
            $$"""
            {
              "runtimeOptions": {
                "framework": { "name": "Microsoft.NETCore.App", "version": "{{Environment.Version}}" }
              }
            }
            """
        );
        using FileStream program = File.Create(Path.Combine(folder, "example.dll"));

        // Every project silences 1701 and 1702, which say that a package was built for an older .NET.
        return
        [
            .. compilation
                .Emit(program)
                .Diagnostics.Where(it =>
                    it.Severity >= DiagnosticSeverity.Warning && it.Id is not ("CS1701" or "CS1702")
                )
                .Select(it => it.ToString()),
        ];
    }

    private static IEnumerable<string> WithDependencies(Assembly assembly) =>
        assembly
            .GetReferencedAssemblies()
            .Where(name => File.Exists(Path.Combine(AppContext.BaseDirectory, $"{name.Name}.dll")))
            .SelectMany(name => WithDependencies(Assembly.Load(name)))
            .Prepend(assembly.Location);
}
