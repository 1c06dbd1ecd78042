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

    public static Report Of(Segmentation found, TimeSeries data, ReportOptions options) =>
        found.Changes.All(change => change.Row < data.RowCount && change.Series < data.SeriesCount)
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
        return new Summary()
            .Paragraph(
                $"Found {Format.Count(found.Changes.Count, "change")} in {features} over "
                    + $"{Format.Count(data.RowCount, "row")}, "
                    + $"with segments of at least {found.MinLength} rows"
                    + (
                        found.Penalty is { } penalty ? $" and a penalty of {Format.Number(penalty)}."
                        : !found.IsCountGiven ? "."
                        : ". The count was given, so a change need not be real."
                    )
                    + (
                        found.Changes.Count == 0
                            ? " Waves and slow wanders do not count; asking for a count gives the best splits."
                            : ""
                    )
            )
            .With(
                new()
                {
                    ["changepoints"] = JsonOutput.List(found.Changes, change => new JsonObject
                    {
                        ["time"] = !data.Timeline.Dates.IsEmpty
                            ? options.Label(data.Timeline, change.Row)
                            : data.Timeline.Times.Span[change.Row],
                        ["row"] = change.Row + 1,
                        ["gain"] = change.Gain,
                        ["series"] = data.Names[change.Series],
                    }),
                    ["features"] = JsonOutput.Name(found.FeatureKind),
                    ["penalty"] = found.Penalty,
                    ["minLength"] = found.MinLength,
                }
            );
    }

    private static void Illustrate(Page page, TimeSeries data, Segmentation found, ReportOptions options)
    {
        Changepoint[] clearest =
        [
            .. found.Changes.OrderByDescending(change => change.Gain).Take(MostMarks).OrderBy(change => change.Row),
        ];
        double[] marks = [.. clearest.Select(change => data.Timeline.Times.Span[change.Row])];
        if (marks.Length > 0)
        {
            string note =
                "Each time is the first after its change. A larger gain is a clearer change."
                + (
                    marks.Length == found.Changes.Count
                        ? ""
                        : $" Listed and marked are the {marks.Length} clearest of {Format.Count(found.Changes.Count)};"
                            + " the full list is in the result."
                );
            page.Section("The changes", note)
                .Table(
                    ["time", "row", "gain", "series that changes most"],
                    clearest.Select(change =>
                        (string[])
                            [
                                options.Label(data.Timeline, change.Row),
                                Format.Count(change.Row + 1),
                                Format.Number(change.Gain),
                                data.Names[change.Series],
                            ]
                    )
                );
        }

        int[] shown =
        [
            .. found
                .Changes.OrderByDescending(change => change.Gain)
                .Select(change => change.Series)
                .Concat(SeriesFigures.Choose(data.SeriesCount, Panels))
                .Distinct()
                .Take(Panels),
        ];
        double[] times = data.Timeline.Times.ToArray();
        page.Section(
                "The series",
                shown.Length < data.SeriesCount
                    ? $"Shown are {shown.Length} of the {Format.Count(data.SeriesCount)}, those that change most first."
                    : null
            )
            .Add(
                shown.Select(series =>
                    Chart
                        .OverTime(data.Names[series], data.Timeline)
                        .Line(times, SeriesFigures.Column(data, series))
                        .Verticals(marks, series == shown[^1] && marks.Length > 0 ? "change" : null)
                )
            );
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
