using NativeKalman.Cli.Kinds;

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
        Report report = kind.Score(model, call);
        call.Results.Print(report.Summary);
        call.Results.Page(report);
    }
}
