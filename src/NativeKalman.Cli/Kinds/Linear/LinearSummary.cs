using NativeKalman.Cli.Reports;
using NativeKalman.Cli.Summaries;
using NativeKalman.Persistence;
using NativeKalman.StateSpace;

namespace NativeKalman.Cli.Kinds;

/// <summary>What the summary and the report of a linear fit add to those of every fit.</summary>
internal static class LinearSummary
{
    private const int MaxListed = 60;

    public static Summary Estimates(this Summary summary, LinearFit fit)
    {
        summary.Json["estimates"] = JsonOutput.List(fit.Parameters, JsonOutput.Estimate);
        summary
            .Heading("Estimates")
            .Table(
                ["parameter", "estimate", "standard error"],
                fit.Parameters.Take(MaxListed)
                    .Select(parameter =>
                        (string[])
                            [
                                parameter.Name,
                                Format.Number(parameter.Value, 5),
                                parameter.OnBoundary ? "on the boundary" : Format.Number(parameter.StandardError, 3),
                            ]
                    )
            );
        return fit.Parameters.Count > MaxListed
            ? summary.Paragraph(
                $"These are the first {MaxListed} of {Format.Count(fit.Parameters.Count)}; --json lists them all."
            )
            : summary;
    }

    public static Report States(this Report report, TimeSeries data, Estimates states) =>
        report
            .Section("States", Wording.States("linear", data))
            .Bands(data.Timeline, states, Summary.Numbered("state", states.ColumnCount));
}
