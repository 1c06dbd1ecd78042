using System.CommandLine;
using System.Text.Json.Nodes;
using NativeKalman.Changepoints;
using NativeKalman.Cli.Reports;
using NativeKalman.Cli.Summaries;
using NativeKalman.Persistence;

namespace NativeKalman.Cli.Commands;

/// <summary>nkalman changepoints DATA.</summary>
internal sealed class ChangepointsCommand : CliCommand
{
    private const int Panels = 6;

    // More lines than this would hide the series under them.
    private const int MostMarks = 40;

    private static readonly Option<string?> Features = Opt.Choice(
        "--features",
        "Search smooth PSMF coefficients (default), or the series themselves.",
        "psmf",
        "raw"
    );

    private static readonly Option<int?> Count = Opt.Integer("--count", "N", "Find exactly this many changes.");

    private static readonly Option<double?> Penalty = Opt.Number(
        "--penalty",
        "P",
        "What a change must gain, in place of a test of each.",
        NumberRange.Positive
    );

    private static readonly Option<int?> MinLength = Opt.Integer(
        "--min-length",
        "ROWS",
        "The fewest rows between changes (default: 10 to 30).",
        minimum: 3
    );

    private static readonly Option<int?> Rank = Opt.Integer(
        "--rank",
        "R",
        "The number of PSMF features (default: up to 10)."
    );

    public ChangepointsCommand()
        : base(
            "changepoints",
            "Find the times at which the series change in level, spread or correlation.",
            "nkalman changepoints samples/us-economy.csv --count 3 --report changes.html",
            "nkalman changepoints sensors.csv --features raw --out changes.csv"
        )
    {
        Accept(Features, Count, Penalty, MinLength, Rank, CommonOptions.Report);
        AcceptData(places: false);
    }

    public override void Run(Invocation call)
    {
        bool raw = call.Get(Features) == "raw";
        call.Refuse("with --count", call.Has(Count) ? [Penalty] : []);
        call.Refuse("to raw features", raw ? [Rank] : []);
        var options = new ChangepointOptions
        {
            Features = raw ? ChangepointFeatures.Raw : ChangepointFeatures.Psmf,
            Count = call.Get(Count),
            Penalty = call.Get(Penalty),
            MinLength = call.Get(MinLength),
            Rank = call.Get(Rank),
            Seed = call.Seed,
            Backend = call.Backend,
        };
        SeriesTable table = call.Inputs.ReadSeries();
        Segmentation found = ChangepointSearch.Find(table.Series, options, call.Progress, call.Cancellation);
        Summary summary = Summarize(table, found, options);
        call.Results.Table(writer => Write(writer, table, found), summary);
        call.Results.Report($"Changes in {call.Inputs.DataName}", report =>
            Illustrate(report.Add(summary), table, found, raw)
        );
    }

    private static void Write(TableWriter writer, SeriesTable table, Segmentation found)
    {
        writer.WriteHeader(["time", "row", "gain", "series"]);
        foreach (Changepoint change in found.Changes)
        {
            writer.WriteTime(table.Series.Timeline, change.Row, table.Times.Label(change.Row));
            writer.WriteInteger(change.Row + 1);
            writer.WriteNumber(change.Gain);
            writer.WriteText(table.Series.Names[change.Series]);
            writer.EndRow();
        }
    }

    private static Summary Summarize(SeriesTable table, Segmentation found, ChangepointOptions options)
    {
        string features =
            options.Features == ChangepointFeatures.Raw
                ? Format.Count(found.Features.SeriesCount, "series")
                : Format.Count(found.Features.SeriesCount, "smooth PSMF feature");
        return new Summary()
            .Paragraph(
                $"Found {Format.Count(found.Changes.Count, "change")} in {features} over "
                    + $"{Format.Count(table.Series.RowCount, "row")}, "
                    + $"with segments of at least {found.MinLength} rows"
                    + (
                        found.Penalty is { } penalty ? $" and a penalty of {Format.Number(penalty)}."
                        : options.Count is null ? "."
                        : ". The count was given, so a change need not be real."
                    )
                    + (
                        found.Changes.Count == 0
                            ? " Waves and slow wanders do not count; --count N gives the N best splits."
                            : ""
                    )
            )
            .With(
                new()
                {
                    ["changepoints"] = JsonOutput.List(found.Changes, change => new JsonObject
                    {
                        ["time"] = table.Times.HasDates
                            ? table.Times.Label(change.Row)
                            : table.Series.Timeline.Times.Span[change.Row],
                        ["row"] = change.Row + 1,
                        ["gain"] = change.Gain,
                        ["series"] = table.Series.Names[change.Series],
                    }),
                    ["features"] = JsonOutput.Name(options.Features),
                    ["penalty"] = found.Penalty,
                    ["minLength"] = found.MinLength,
                }
            );
    }

    private static void Illustrate(Report report, SeriesTable table, Segmentation found, bool raw)
    {
        TimeSeries data = table.Series;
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
                            + " the command's output has them all."
                );
            report
                .Section("The changes", note)
                .Table(
                    ["time", "row", "gain", "series that changes most"],
                    clearest.Select(change =>
                        (string[])
                            [
                                table.Times.Label(change.Row),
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
        report
            .Section(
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
        if (!raw)
        {
            report
                .Section(
                    "The features",
                    "What was searched: the shared movements of the series' ranks, the strongest first."
                )
                .Series(found.Features, marks);
        }
    }
}
