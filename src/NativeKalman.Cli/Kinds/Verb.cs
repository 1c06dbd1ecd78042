namespace NativeKalman.Cli.Kinds;

/// <summary>The commands that every kind of model has.</summary>
internal enum Verb
{
    Fit,
    Score,
    Smooth,
    Forecast,
    Simulate,
    Backtest,
    Check,
}
