using NativeKalman.Cli.Kinds;

namespace NativeKalman.Cli.Commands;

/// <summary>nkalman forecast MODEL DATA.</summary>
internal sealed class ForecastCommand()
    : ModelCommand(
        Verb.Forecast,
        "Go on from the end of a table, with standard deviations that include the noise.",
        "nkalman forecast model.json data.csv --steps 12"
    )
{
    protected override void Run(Kind kind, IModel model, Invocation call) => kind.Forecast(model, call);
}
