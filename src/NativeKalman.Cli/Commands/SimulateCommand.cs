using NativeKalman.Cli.Kinds;

namespace NativeKalman.Cli.Commands;

/// <summary>nkalman simulate MODEL.</summary>
internal sealed class SimulateCommand()
    : ModelCommand(
        Verb.Simulate,
        "Draw new data from a model.",
        "nkalman simulate model.json --steps 500 --seed 1 --out drawn.csv"
    )
{
    protected override void Run(Kind kind, IModel model, Invocation call) => kind.Simulate(model, call);
}
