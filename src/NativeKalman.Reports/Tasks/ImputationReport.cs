using System.Text.Json.Nodes;
using NativeKalman.Imputation;
using NativeKalman.Persistence;

namespace NativeKalman.Reports;

/// <summary>What is said and shown of the fills of a table.</summary>
internal static class ImputationReport
{
    private const int Panels = 6;
    private const int PanelRows = 400;

    public static Report Of(ImputationResult result, TimeSeries data, ReportOptions options)
    {
        EstimateReports.RequireShape(result.Values, data);
        return new Report(
            $"Holes filled in {options.DataName}",
            Summarize(data, result).With(FitSummaries.Json(result.Warnings)),
            options,
            page => Illustrate(page, data, result),
            result.Notes
        );
    }

    private static Summary Summarize(TimeSeries data, ImputationResult result)
    {
        string method = result.Method == ImputationMethod.RobustPsmf ? "rpsmf" : JsonOutput.Name(result.Method);
        int empty = result.Values.Means.Span.Count(double.NaN),
            filled = data.Values.Length - data.ObservedCount - empty;
        Summary summary = new Summary()
            .Paragraph(
                filled + empty == 0
                    ? "The table has no holes."
                    : $"Filled {Format.Count(filled, "value")}, "
                        + $"{Format.Percent((double)filled / data.Values.Length)} of "
                        + $"{Format.Count(data.RowCount, "row")} of {Format.Count(data.SeriesCount, "series")}"
                        + (
                            method == "factor" ? Sources(result, data.Timeline)
                            : result.Rank > 0 ? $", with {method} at rank {result.Rank}."
                            : "."
                        )
            )
            .With(
                new()
                {
                    ["method"] = method,
                    ["rank"] = result.Rank,
                    ["periods"] = new JsonArray([.. result.Periods.Select(period => (JsonNode)period)]),
                    ["filled"] = filled,
                    ["leftEmpty"] = empty,
                    ["outliers"] = JsonOutput.List(result.Outliers, at => new JsonObject
                    {
                        ["time"] = data.Timeline.Label(at.Row),
                        ["row"] = at.Row + 1,
                        ["series"] = data.Names[at.Series],
                        ["value"] = data[at.Row, at.Series],
                    }),
                    ["notes"] = JsonOutput.Texts(result.Notes),
                }
            );
        return result.Error is not { } error
            ? summary
            : summary
                .Paragraph($"Tried on {Format.Count(error.Count)} known values, hidden in stretches like the holes:")
                .Facts(
                    ("Estimated error (RMSE)", Format.Number(error.Rmse)),
                    (
                        "Straight-line interpolation",
                        Format.Number(error.InterpolationRmse)
                            + (error.InterpolationRmse < error.Rmse ? ", which is better" : "")
                    ),
                    ("Inside the 95% intervals", Format.Percent(error.Coverage))
                )
                .With(
                    new JsonObject
                    {
                        ["hiddenValues"] = error.Count,
                        ["estimatedRmse"] = error.Rmse,
                        ["interpolationRmse"] = error.InterpolationRmse,
                        ["coverage"] = error.Coverage,
                    }
                );
    }

    private static void Illustrate(Page page, TimeSeries data, ImputationResult result)
    {
        if (data.ObservedCount == data.Values.Length)
        {
            page.Series(data);
            return;
        }

        page.Section("Where the holes were", "A row for each series. The darker a stretch, the more of it was missing.")
            .Add(HeatMap.Holes(data));
        int[] holed =
        [
            .. Enumerable
                .Range(0, data.SeriesCount)
                .Where(i =>
                    Enumerable
                        .Range(0, data.RowCount)
                        .Any(row => double.IsNaN(data[row, i]) && !double.IsNaN(result.Values.Mean(row, i)))
                ),
        ];
        int[] shown = [.. SeriesFigures.Choose(holed.Length, Panels).Select(index => holed[index])];
        if (shown.Length > 0)
        {
            page.Section(
                    "The fills",
                    "The bands are meant to hold 95% of the values that were not seen."
                        + (
                            shown.Length < holed.Length
                                ? $" Shown are {shown.Length} of the {Format.Count(holed.Length)} series with holes."
                                : ""
                        )
                        + (
                            data.RowCount > PanelRows
                                ? $" Each panel has {PanelRows} rows about a hole of its series."
                                : ""
                        )
                )
                .Add(shown.Select(series => Panel(data, result.Values, series, series == shown[^1])));
        }
    }

    private static string Sources(ImputationResult result, Timeline timeline)
    {
        string periods = string.Join(", ", result.Periods.Select(period => Format.Number(period)));
        return $", from {(result.Rank > 0 ? Format.Count(result.Rank, "shared factor") + " and " : "")}each "
            + $"series' own course."
            + (
                periods.Length == 0
                    ? ""
                    : $" Cycles were found and used, of period {periods}{(timeline.Dates.IsEmpty ? "" : " days")}."
            );
    }

    private static Chart Panel(TimeSeries data, Estimates fills, int series, bool keyed)
    {
        double[] column = SeriesFigures.Column(data, series);
        int start = Math.Clamp(TypicalHole(column) - (PanelRows / 2), 0, Math.Max(0, column.Length - PanelRows));
        int[] rows = [.. Enumerable.Range(start, Math.Min(PanelRows, column.Length))];
        double[] Along(Func<int, double> value) => Array.ConvertAll(rows, row => value(row));
        double[] Edge(double reach) =>
            Along(row => fills.Mean(row, series) + (reach * fills.StandardDeviation(row, series)));

        // A fill's line reaches the values on both sides of its hole.
        bool NearHole(int row) =>
            column.AsSpan(Math.Max(0, row - 1)..Math.Min(column.Length, row + 2)).Contains(double.NaN);
        double[] times = Along(row => data.Timeline.Times.Span[row]);
        return Chart
            .OverTime(data.Names[series], data.Timeline)
            .Band(
                times,
                Edge(-SeriesFigures.Reach),
                Edge(SeriesFigures.Reach),
                keyed ? "95% interval" : null,
                Ink.Orange
            )
            .Line(
                times,
                Along(row => NearHole(row) ? fills.Mean(row, series) : double.NaN),
                keyed ? "fill" : null,
                Ink.Orange
            )
            .Line(times, Along(row => column[row]), keyed ? "data" : null, Ink.Dark);
    }

    /// <summary>
    /// The middle one of the rows at which a hole begins or ends, so that a panel has data in it too.
    /// </summary>
    private static int TypicalHole(double[] column)
    {
        int[] edges =
        [
            .. Enumerable
                .Range(1, column.Length - 1)
                .Where(row => double.IsNaN(column[row]) != double.IsNaN(column[row - 1])),
        ];
        return edges.Length == 0 ? 0 : edges[edges.Length / 2];
    }
}
