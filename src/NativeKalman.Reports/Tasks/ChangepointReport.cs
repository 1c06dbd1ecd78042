using System.Text.Json.Nodes;
using NativeKalman.Changepoints;
using NativeKalman.Persistence;

namespace NativeKalman.Reports;

/// <summary>What is said and shown of the changes in some series.</summary>
internal static class ChangepointReport
{
    private const int Panels = 6;

    // More lines than this would hide the series under them.
    private const int MostMarks = 40;

    private static readonly string[] Headings = ["time", "row", "change in", "series", "95% interval", "score"];

    public static Report Of(Segmentation found, TimeSeries data, ReportOptions options) =>
        found
            .Changes.Concat(found.Rejected)
            .All(change => change.LatestRow < data.RowCount && change.Series < data.SeriesCount)
            ? new(
                $"Changes in {options.DataName}",
                Summarize(data, found, options).With(FitSummaries.Json(found.Warnings)),
                options,
                page => Illustrate(page, data, found, options),
                found.Warnings.Select(warning => warning.Text)
            )
            : throw new ArgumentException(
                "A change lies outside the data; give the data that were searched.",
                nameof(data)
            );

    private static Summary Summarize(TimeSeries data, Segmentation found, ReportOptions options)
    {
        string features =
            found.FeatureKind == ChangepointFeatures.Raw
                ? Format.Count(found.Features.SeriesCount, "series")
                : Format.Count(found.Features.SeriesCount, "smooth PSMF feature");
        int marked = found.Changes.Count(change => change.MayBeWander);
        Summary summary = new Summary().Paragraph(
            $"Found {Format.Count(found.Changes.Count, "change")} in {features} over "
                + $"{Format.Count(data.RowCount, "row")}, "
                + $"with segments of at least {found.MinLength} rows"
                + (
                    found.Penalty is { } penalty ? $" and a penalty of {Format.Number(penalty)}."
                    : !found.IsCountGiven ? "."
                    : ". The count was given, so a change need not be real."
                )
                + (marked == 0 ? "" : $" {Format.Count(marked)} cannot be told from wander or noise.")
        );
        if (found.Rejected.Count > 0)
        {
            summary
                .Paragraph("The best candidates that were rejected, where a change needs a score above 1:")
                .Table(Headings, found.Rejected.Select(change => Cells(change, data, options)));
        }

        JsonNode Time(int row) =>
            data.Timeline.Dates.IsEmpty ? data.Timeline.Times.Span[row] : options.Label(data.Timeline, row);
        JsonObject Json(Changepoint change) =>
            new()
            {
                ["time"] = Time(change.Row),
                ["row"] = change.Row + 1,
                ["gain"] = change.Gain,
                ["series"] = data.Names[change.Series],
                ["kind"] = JsonOutput.Name(change.Kind),
                ["earliest"] = Time(change.EarliestRow),
                ["latest"] = Time(change.LatestRow),
                ["wander"] = change.MayBeWander,
                ["score"] = change.Score,
            };
        return summary.With(
            new()
            {
                ["changepoints"] = JsonOutput.List(found.Changes, Json),
                ["rejected"] = JsonOutput.List(found.Rejected, Json),
                ["features"] = JsonOutput.Name(found.FeatureKind),
                ["penalty"] = found.Penalty,
                ["minLength"] = found.MinLength,
            }
        );
    }

    private static string[] Cells(Changepoint change, TimeSeries data, ReportOptions options) =>
        [
            options.Label(data.Timeline, change.Row),
            Format.Count(change.Row + 1),
            change.Kind == ChangeKind.LevelAndSlope ? "level and slope" : JsonOutput.Name(change.Kind),
            data.Names[change.Series],
            $"{options.Label(data.Timeline, change.EarliestRow)} to {options.Label(data.Timeline, change.LatestRow)}",
            FormattableString.Invariant($"{change.Score:F2}"),
        ];

    /// <summary>A series with every change marked, and the intervals of its own changes shaded.</summary>
    private static Chart Panel(TimeSeries data, int series, Changepoint[] changes, bool legend)
    {
        double[] times = data.Timeline.Times.ToArray(),
            values = SeriesFigures.Column(data, series),
            seen = Array.FindAll(values, double.IsFinite);
        var chart = Chart.OverTime(data.Names[series], data.Timeline);
        foreach (Changepoint change in changes.Where(change => change.Series == series && !change.MayBeWander))
        {
            (double low, double high) = (seen.Min(), seen.Max());
            chart.Band(
                [times[change.EarliestRow], times[change.LatestRow]],
                [low, low],
                [high, high],
                null,
                Ink.Orange
            );
        }

        chart.Line(times, values);
        foreach (IGrouping<bool, Changepoint> group in changes.GroupBy(change => change.MayBeWander))
        {
            (string label, string ink) = group.Key ? ("may be wander", Ink.Grey) : ("change", Ink.Orange);
            chart.Verticals([.. group.Select(change => times[change.Row])], legend ? label : null, ink);
        }

        return chart;
    }

    private static void Illustrate(Page page, TimeSeries data, Segmentation found, ReportOptions options)
    {
        Changepoint[] clearest =
        [
            .. found.Changes.OrderByDescending(change => change.Score).Take(MostMarks).OrderBy(change => change.Row),
        ];
        double[] marks = [.. clearest.Select(change => data.Timeline.Times.Span[change.Row])];
        if (marks.Length > 0)
        {
            string note =
                "Each time is the first after its change. A larger score is a clearer change, "
                + "and one above 1 passes the test."
                + (
                    marks.Length == found.Changes.Count
                        ? ""
                        : $" Listed and marked are the {marks.Length} clearest of {Format.Count(found.Changes.Count)};"
                            + " the full list is in the result."
                );
            page.Section("The changes", note)
                .Table(
                    [.. Headings, "gain", "may be wander"],
                    clearest.Select(change =>
                        (string[])
                            [
                                .. Cells(change, data, options),
                                Format.Number(change.Gain),
                                change.MayBeWander ? "yes" : "no",
                            ]
                    )
                );
        }

        int[] shown =
        [
            .. found
                .Changes.OrderByDescending(change => change.Score)
                .Select(change => change.Series)
                .Concat(SeriesFigures.Choose(data.SeriesCount, Panels))
                .Distinct()
                .Take(Panels),
        ];
        page.Section(
                "The series",
                "Shading is the interval of a change in that series."
                    + (
                        shown.Length < data.SeriesCount
                            ? $" Shown are {shown.Length} of the {Format.Count(data.SeriesCount)}, "
                                + $"those that change most first."
                            : ""
                    )
            )
            .Add(shown.Select(series => Panel(data, series, clearest, legend: series == shown[^1])));
        if (found.FeatureKind != ChangepointFeatures.Raw)
        {
            page.Section(
                    "The features",
                    "What was searched: the shared movements of the series' ranks, the strongest first."
                )
                .Series(found.Features, marks);
        }
    }
}
