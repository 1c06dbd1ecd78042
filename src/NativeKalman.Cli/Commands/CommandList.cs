using System.CommandLine;
using NativeKalman.Cli.Kinds;

namespace NativeKalman.Cli.Commands;

/// <summary>The commands, in the order of the help.</summary>
internal static class CommandList
{
    public static Command[] Create() =>
        [
            FitCommand.For(KindList.All),
            new ScoreCommand(),
            new SmoothCommand(),
            new ForecastCommand(),
            new BacktestCommand(),
            new SimulateCommand(),
            new ImputeCommand(),
            new ChangepointsCommand(),
            new CheckCommand(),
            new InfoCommand(),
            new TuneCommand(),
        ];
}
