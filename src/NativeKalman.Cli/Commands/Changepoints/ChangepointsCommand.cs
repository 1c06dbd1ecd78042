using System.CommandLine;
using NativeKalman.Changepoints;
using NativeKalman.Persistence;

namespace NativeKalman.Cli.Commands;

/// <summary>nkalman changepoints DATA.</summary>
internal sealed class ChangepointsCommand : CliCommand
{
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
        "The fewest rows between changes (default: 10 to 30, or fewer in a short table).",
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
            "Find the times at which the series change in level, slope, spread or correlation.",
            "nkalman changepoints samples/us-economy.csv --report changes.html",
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
        call.Messages.Warn(found.Warnings);
        var report = Report.Of(found, table.Series, call.ReportOptions);
        call.Results.Table(writer => Write(writer, table, found), report.Summary);
        call.Results.Page(report);
    }

    private static void Write(TableWriter writer, SeriesTable table, Segmentation found)
    {
        void WriteTime(int row) => writer.WriteTime(table.Series.Timeline, row, table.Times.Label(row));
        writer.WriteHeader(["time", "row", "gain", "series", "kind", "earliest", "latest", "wander", "score"]);
        foreach (Changepoint change in found.Changes)
        {
            WriteTime(change.Row);
            writer.WriteInteger(change.Row + 1);
            writer.WriteNumber(change.Gain);
            writer.WriteText(table.Series.Names[change.Series]);
            writer.WriteText(JsonOutput.Name(change.Kind));
            WriteTime(change.EarliestRow);
            WriteTime(change.LatestRow);
            writer.WriteInteger(change.MayBeWander ? 1 : 0);
            writer.WriteNumber(change.Score);
            writer.EndRow();
        }
    }
}
