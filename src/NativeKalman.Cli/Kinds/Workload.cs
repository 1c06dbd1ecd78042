using NativeKalman.Cli.Reports;

namespace NativeKalman.Cli.Kinds;

/// <summary>A model with its data, ready to be run on any backend.</summary>
/// <param name="Data">The times and the values.</param>
/// <param name="LogLikelihood">Computes on the backend of the invocation it is given.</param>
/// <param name="SmoothStates">Likewise.</param>
/// <param name="Illustrate">Shows how well the model suits the data.</param>
internal sealed record Workload(
    TimeSeries Data,
    Func<Invocation, double> LogLikelihood,
    Func<Invocation, Estimates> SmoothStates,
    Action<Report> Illustrate
);
