using System.Text.Json.Nodes;
using NativeKalman.Persistence;

namespace NativeKalman.Cli.Commands;

/// <summary>nkalman info.</summary>
internal sealed class InfoCommand : CliCommand
{
    public InfoCommand()
        : base(
            "info",
            "Show the backend, the instruction set and the BLAS, and why anything did not load.",
            "nkalman info"
        )
    {
        Accept();
    }

    public override void Run(Invocation call)
    {
        Backend backend = call.Backend;
        string isa = backend.InstructionSet is { } set ? JsonOutput.Name(set) : "none";
        IReadOnlyList<string> problems = [];
        IReadOnlyList<BlasLibrary> found = [];
        if (call.Get(CommonOptions.Backend) != "managed")
        {
            found = BlasLibrary.FindAll(out problems);
            problems = Backend.Auto.FallbackReason is { } reason ? [reason, .. problems] : problems;
        }

        int threads = call.Threads ?? Environment.ProcessorCount;
        Summary summary = new Summary()
            .Facts([
                ("Version", Versions.Product),
                ("Runtime", Versions.Runtime),
                ("Backend", backend.Name),
                ("Instruction set", isa),
                ("BLAS", backend.Blas is { } used ? Describe(used) : "none"),
                .. found.Where(blas => blas.Path != backend.Blas?.Path).Select(blas => ("Also found", Describe(blas))),
                ("Threads", Format.Count(threads)),
            ])
            .With(
                new()
                {
                    ["version"] = Versions.Number,
                    ["runtime"] = Versions.Runtime,
                    ["backend"] = backend.Name,
                    ["isa"] = isa,
                    ["blas"] = backend.Blas?.Name ?? "none",
                    ["blasVersion"] = backend.Blas?.Version,
                    ["blasPath"] = backend.Blas?.Path,
                    ["threads"] = threads,
                    ["blasFound"] = JsonOutput.List(found, blas => new JsonObject
                    {
                        ["name"] = blas.Name,
                        ["version"] = blas.Version,
                        ["path"] = blas.Path,
                    }),
                    ["notLoaded"] = JsonOutput.Texts(problems),
                }
            );
        foreach (string problem in problems)
        {
            summary.Paragraph(problem);
        }

        call.Results.Print(summary);
    }

    private static string Describe(BlasLibrary blas) => $"{blas}: {blas.Version}";
}
