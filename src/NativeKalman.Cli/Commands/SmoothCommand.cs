using NativeKalman.Cli.Kinds;

namespace NativeKalman.Cli.Commands;

/// <summary>nkalman smooth MODEL DATA.</summary>
internal sealed class SmoothCommand()
    : ModelCommand(
        Verb.Smooth,
        "Estimate the signal behind a table, with standard deviations.",
        "nkalman smooth model.json data.csv --out smoothed.csv --report smoothed.html",
        "nkalman smooth field.json data.csv --sites sites.csv --at points.csv"
    )
{
    protected override void Run(Kind kind, IModel model, Invocation call)
    {
        if (call.Has(ModelOptions.States))
        {
            IEnumerable<System.CommandLine.Option> others = kind.Options(Verb.Smooth).Except(kind.Options(Verb.Score));
            call.Refuse("with --states", others.Except([ModelOptions.States, PsmfOptions.Filtered]));
        }

        kind.Smooth(model, call);
    }
}
