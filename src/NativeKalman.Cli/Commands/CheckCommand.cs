using System.Text.Json.Nodes;
using NativeKalman.Cli.Kinds;
using NativeKalman.Persistence;

namespace NativeKalman.Cli.Commands;

/// <summary>nkalman check MODEL DATA.</summary>
internal sealed class CheckCommand()
    : ModelCommand(
        Verb.Check,
        "Run a model on every backend and BLAS here, and compare their answers and times.",
        "nkalman check model.json data.csv"
    )
{
    /// <summary>Words the comparison, and sets the exit status.</summary>
    public static Summary Describe(BackendComparison comparison, Invocation call)
    {
        if (!comparison.Agree)
        {
            call.Results.NeedsALook(comparison.ToString());
        }

        return new Summary()
            .Table(
                ["backend", "BLAS", "ISA", "log-likelihood", "difference", "likelihood", "smoothing"],
                comparison.Trials.Select(Cells)
            )
            .Paragraph(comparison.ToString())
            .With(
                new()
                {
                    ["agree"] = comparison.Agree,
                    ["tolerance"] = BackendComparison.Tolerance,
                    ["backends"] = JsonOutput.List(comparison.Trials, Json),
                }
            );
    }

    protected override void Run(Kind kind, IModel model, Invocation call)
    {
        Summary summary = Describe(kind.Compare(model, [Backend.Managed, .. NativeBackends(call)], call), call);
        call.Results.Print(summary);
        summary.Paragraph(
            "Each backend's log-likelihood and smoothed states are compared with the managed backend's. "
                + "Times are the best of several warm calls."
        );
        call.Results.Page(new Report($"Backends compared on {call.Inputs.DataName}", summary));
    }

    private static string Blas(BackendTrial trial) => trial.Backend.Blas?.Name ?? "none";

    private static string Isa(BackendTrial trial) =>
        trial.Backend.InstructionSet is { } isa ? JsonOutput.Name(isa) : "none";

    private static string[] Cells(BackendTrial trial) =>
        [
            trial.Backend.Name,
            Blas(trial),
            Isa(trial),
            Format.Number(trial.LogLikelihood, 12),
            Format.Number(trial.Difference, 2),
            Format.Seconds(trial.LikelihoodTime.TotalSeconds),
            Format.Seconds(trial.SmoothingTime.TotalSeconds),
        ];

    private static JsonObject Json(BackendTrial trial) =>
        new()
        {
            ["backend"] = trial.Backend.Name,
            ["blas"] = Blas(trial),
            ["isa"] = Isa(trial),
            ["logLikelihood"] = trial.LogLikelihood,
            ["maxRelativeDifference"] = trial.Difference,
            ["likelihoodSeconds"] = trial.LikelihoodTime.TotalSeconds,
            ["smoothSeconds"] = trial.SmoothingTime.TotalSeconds,
        };

    private static IEnumerable<Backend> NativeBackends(Invocation call)
    {
        if (call.Backend.Name == "managed")
        {
            return [];
        }

        if (call.Get(CommonOptions.Blas) is not (null or "auto"))
        {
            return [call.Backend];
        }

        IEnumerable<string> found = BlasLibrary.FindAll(out _).Select(blas => blas.Path);
        return found.Prepend("none").Select(blas => BackendChoice.Native(call, blas));
    }
}
