using NativeKalman.Cli.Kinds;
using NativeKalman.Cli.Summaries;

namespace NativeKalman.Cli.Commands;

/// <summary>nkalman score MODEL DATA.</summary>
internal sealed class ScoreCommand()
    : ModelCommand(
        Verb.Score,
        "Give the log-likelihood of a table under a model.",
        "nkalman score model.json data.csv --json"
    )
{
    protected override void Run(Kind kind, IModel model, Invocation call)
    {
        Workload work = kind.Load(model, call);
        double logLikelihood = work.LogLikelihood(call);
        Summary summary = new Summary()
            .Facts(
                ("Log-likelihood", Format.Number(logLikelihood, 12)),
                ("Observations", Format.Count(work.Data.ObservedCount)),
                ("Backend", call.Backend.ToString())
            )
            .With(
                new()
                {
                    ["logLikelihood"] = logLikelihood,
                    ["observations"] = work.Data.ObservedCount,
                    ["backend"] = call.Backend.Name,
                }
            );
        call.Results.Print(summary);
        call.Results.Report($"How the {kind.Name} model suits {call.Inputs.DataName}", report =>
            work.Illustrate(
                report
                    .Paragraph(
                        "Of two models for the same data, the one with the higher log-likelihood predicts them better."
                    )
                    .Add(summary)
            )
        );
    }
}
