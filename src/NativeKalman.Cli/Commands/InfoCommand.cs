using System.CommandLine;
using System.Text.Json.Nodes;
using NativeKalman.Persistence;

namespace NativeKalman.Cli.Commands;

/// <summary>nkalman info.</summary>
internal sealed class InfoCommand : CliCommand
{
    private static readonly Option<bool> SelfTestOption = Opt.Flag(
        "--self-test",
        "Also run every kernel on small built-in cases, against known answers and the managed backend."
    );

    public InfoCommand()
        : base(
            "info",
            "Show the backend, the instruction set and the BLAS, and why anything did not load.",
            "nkalman info",
            "nkalman info --self-test"
        )
    {
        Accept(SelfTestOption);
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
                .. Crossovers(backend),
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
                    ["crossovers"] = backend.Crossovers is { } crossovers ? Json(crossovers) : null,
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

        if (call.Has(SelfTestOption))
        {
            AddSelfTest(call, summary);
        }

        call.Results.Print(summary);
    }

    private static void AddSelfTest(Invocation call, Summary summary)
    {
        IReadOnlyList<SelfTestCheck> checks = SelfTest.Run(call.Backend, call.Cancellation);
        string[] failed = [.. checks.Where(check => !check.Passed).Select(check => check.Name)];
        string verdict =
            failed.Length == 0
                ? $"The self-test of {call.Backend} passed its {checks.Count} checks; the largest relative difference "
                    + $"is {Format.Number(checks.Max(check => check.Difference), 2)}."
                : $"The self-test of {call.Backend} failed: {string.Join(", ", failed)}.";
        if (failed.Length > 0)
        {
            call.Results.NeedsALook(verdict);
        }

        var results = JsonOutput.List(checks, check => new JsonObject
        {
            ["name"] = check.Name,
            ["reference"] = check.Reference,
            ["difference"] = check.Difference,
            ["passed"] = check.Passed,
        });
        summary
            .Paragraph(verdict)
            .With(
                new()
                {
                    ["selfTest"] = new JsonObject { ["passed"] = failed.Length == 0, ["checks"] = results },
                }
            );
    }

    private static IEnumerable<(string, string)> Crossovers(Backend backend)
    {
        if (backend.Crossovers is not { } crossovers)
        {
            yield break;
        }

        yield return (
            "BLAS from order",
            string.Join(", ", TuneCommand.Describe(crossovers).Select(row => $"{row.Work} {row.From}"))
        );
        if (BlasTuning.ConfiguredPath is string path)
        {
            string measured = BlasTuning.Load(path).Blas;
            yield return (
                "Tuning",
                measured == backend.Blas!.Name ? path : $"none; {path} was measured for {measured}"
            );
        }
    }

    private static JsonObject Json(BlasCrossovers crossovers) =>
        new()
        {
            ["multiply"] = crossovers.Multiply,
            ["triangularSolve"] = crossovers.TriangularSolve,
            ["cholesky"] = crossovers.Cholesky,
            ["svd"] = crossovers.Svd,
            ["symmetricEigen"] = crossovers.SymmetricEigen,
        };

    private static string Describe(BlasLibrary blas) => $"{blas}: {blas.Version}";
}
