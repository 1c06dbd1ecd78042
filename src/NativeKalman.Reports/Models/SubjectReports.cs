using System.Text.Json.Nodes;
using NativeKalman.OrnsteinUhlenbeck;
using NativeKalman.Persistence;

namespace NativeKalman.Reports;

/// <summary>The sections on a study of many subjects.</summary>
internal static class SubjectReports
{
    private const int MostShown = 3;

    /// <summary>The rows of all subjects one after another, at times that only count them.</summary>
    public static TimeSeries Stack(IEnumerable<TimeSeries> subjects)
    {
        TimeSeries[] all = [.. subjects];
        return new([.. all.SelectMany(subject => subject.Values.ToArray())], all[0].SeriesCount)
        {
            Names = all[0].Names,
        };
    }

    public static Summary Subjects(this Summary summary, IReadOnlyList<TimeSeries> subjects)
    {
        int[] rows = [.. subjects.Select(subject => subject.RowCount).Order()];
        return summary
            .Paragraph(
                $"The rows are of {Format.Count(rows.Length, "subject")}, each of which starts afresh. "
                    + $"They have from {rows[0]} to {rows[^1]} rows, with a median of {rows[(rows.Length - 1) / 2]}."
            )
            .With(new() { ["subjects"] = rows.Length });
    }

    /// <summary>Each subject's own means, with their standard deviations, for programs.</summary>
    public static JsonObject MeansJson(
        FactorOuModel model,
        IReadOnlyList<TimeSeries> subjects,
        IReadOnlyList<string> ids,
        ReportOptions options
    ) =>
        new()
        {
            ["subjectMeans"] = model.SubjectVariance is null
                ? null
                : JsonOutput.List(ids.Zip(Means(model, subjects, options)), each => new JsonObject
                {
                    ["subject"] = each.First,
                    ["mean"] = JsonOutput.Numbers(each.Second.Means.ToArray()),
                    ["sd"] = JsonOutput.Numbers(each.Second.Variances.ToArray().Select(Math.Sqrt)),
                }),
        };

    /// <summary>
    /// The subjects' means, the smoothed series of those with most values, and checks of all residuals.
    /// </summary>
    public static void Suitability(
        this Page page,
        ISeriesModel model,
        IReadOnlyList<TimeSeries> subjects,
        IReadOnlyList<string> ids,
        ReportOptions options
    )
    {
        TimeSeries[] series = [.. subjects.Select(model.SeriesOf)];
        if (model is FactorOuModel { SubjectVariance: not null } ou)
        {
            Estimates[] means = Means(ou, subjects, options);
            page.Section(
                    "The subjects' own means",
                    "In rising order, with 95% intervals. A subject with few values stays near the common mean."
                )
                .Panels(model.SeriesNames, (i, _) => Ranked(means, i, ou.Mean[i]));
        }

        Estimates[] predicted =
        [
            .. subjects.Select(data => model.PredictOneStep(data, options.Engine, null, options.CancellationToken)),
        ];
        TimeSeries all = Stack(series);
        page.ResidualChecks(
                all,
                new Estimates(
                    all.Timeline,
                    all.Names,
                    [.. predicted.SelectMany(each => each.Means.ToArray())],
                    [.. predicted.SelectMany(each => each.Variances.ToArray())]
                )
            )
            .Paragraph("In those figures the subjects follow one another, and the time counts their rows.");
        foreach (
            int subject in Enumerable
                .Range(0, series.Length)
                .OrderByDescending(i => series[i].ObservedCount)
                .Take(MostShown)
        )
        {
            page.Section($"Subject {ids[subject]}", "One of those with most values, and its smoothed signal.")
                .DataWithBands(
                    series[subject],
                    model.Smooth(subjects[subject], options.Engine, null, options.CancellationToken),
                    "smoothed"
                );
        }
    }

    private static Estimates[] Means(FactorOuModel model, IReadOnlyList<TimeSeries> subjects, ReportOptions options) =>
        [.. subjects.Select(data => model.SubjectMeans(data, options.Engine, options.CancellationToken))];

    private static Chart Ranked(Estimates[] means, int series, double common)
    {
        Estimates[] sorted = [.. means.OrderBy(own => own.Mean(0, series))];
        double[] ranks = [.. Enumerable.Range(1, sorted.Length).Select(rank => (double)rank)];
        return new Chart(means[0].Names[series]) { XLabel = "subject, by rank", WholeX = true }
            .Band(
                ranks,
                [.. sorted.Select(own => own.Interval(0, series).Lower)],
                [.. sorted.Select(own => own.Interval(0, series).Upper)]
            )
            .Horizontal(common, "common mean")
            .Points(ranks, [.. sorted.Select(own => own.Mean(0, series))]);
    }
}
