using NativeKalman.Changepoints;
using NativeKalman.Tests.Support;

namespace NativeKalman.Benchmarks.Changepoints;

/// <summary>Every table of docs/changepoints.md.</summary>
internal static class ChangepointStudy
{
    private const int Skipped = 399;

    /// <summary>Runs the named studies, or all. A number sets the replicates, and a second the first seed.</summary>
    public static void Run(string[] arguments)
    {
        int[] numbers = [.. arguments.Where(word => word.All(char.IsAsciiDigit)).Select(word => int.Parse(word, null))];
        IEnumerable<int> Seeds(int usual) =>
            Enumerable.Range(numbers is [_, var first] ? first : 1000, numbers is [var given, ..] ? given : usual);
        Dictionary<string, Action> studies = new()
        {
            ["annotated"] = AnnotatedSeries.Run,
            ["real"] = RealTables,
            ["none"] = () => FalseChanges(Seeds(100)),
            ["trends"] = () => Judge(ChangepointCase.Trends, Seeds(100)),
            ["tables"] = () => Judge(ChangepointCase.Tables, Seeds(50)),
            ["long"] = () => LongTables(Seeds(3)),
            ["paper"] = () => TableOne(Seeds(50).Count()),
        };
        string[] named = [.. arguments.Where(word => !word.All(char.IsAsciiDigit))];
        foreach (string name in named.Length > 0 ? named : [.. studies.Keys])
        {
            studies.GetValueOrDefault(name, () =>
                throw new ArgumentException($"The studies are {string.Join(", ", studies.Keys)}.")
            )();
        }
    }

    private static void TableOne(int replicates)
    {
        var table = new MarkdownTable(
            "Degrees of freedom",
            "Paper",
            "No options",
            "Count 1",
            "Count 1, from row 400",
            "The same, raw"
        );
        foreach ((double freedom, int paper) in new[] { (1.5, 85), (1.6, 89), (1.7, 92), (1.8, 94), (1.9, 95) })
        {
            string Hits(int from, ChangepointOptions options)
            {
                int hits = Enumerable
                    .Range(10_000 * paper, replicates)
                    .Select(seed => Springs.Draw(freedom, seed))
                    .Select(data => ChangepointSearch.Find(data.Slice(from, data.RowCount - from), options).Changes)
                    .Count(found => found is [var only] && Math.Abs(from + only.Row - Springs.Change) <= Springs.Reach);
                return $"{100.0 * hits / replicates:F0}%";
            }

            ChangepointOptions one = new() { Count = 1 };
            table.Row(
                freedom,
                $"{paper}%",
                Hits(0, new()),
                Hits(0, one),
                Hits(Skipped, one),
                Hits(Skipped, one with { Features = ChangepointFeatures.Raw })
            );
        }
    }

    private static void RealTables()
    {
        var table = new MarkdownTable("Data", "Rows × series", "Changes", "Of those, marked", "Lines");
        (string Name, string Path)[] files =
        [
            ("`samples/us-economy.csv`", Repository.File("samples/us-economy.csv")),
            ("Beijing weather", Repository.SharedData("beijing-weather.csv")),
            ("Hourly temperatures in Brittany", Repository.SharedData("brittany/hourly.csv")),
            ("Monthly temperatures in Texas", Repository.SharedData("texas/monthly.csv")),
            ("Sea-surface temperature anomalies", Repository.SharedData("sst/anomalies.csv")),
            ("Gut bacteria, log-ratios", Repository.SharedData("gut/log-ratios.csv")),
            ("London PM2.5, 30% missing", Repository.SharedData("london-pm25/data.csv")),
            ("S&P 500 prices, 30% missing", Repository.SharedData("sp500/data.csv")),
        ];
        foreach ((string name, string path) in files)
        {
            TimeSeries data = PlainCsv.Load(path).Series();
            IReadOnlyList<Changepoint> found = ChangepointSearch.Find(data).Changes;
            table.Row(
                name,
                $"{data.RowCount:N0} × {data.SeriesCount}",
                found.Count,
                found.Count(change => change.MayBeWander),
                PenalisedLines.Find(data).Length
            );
        }
    }

    private static void FalseChanges(IEnumerable<int> seeds)
    {
        var table = new MarkdownTable("Data", "No change", "None that is not marked", "Lines: no change");
        foreach (ChangepointCase known in ChangepointCase.Unchanging)
        {
            var runs = Search(known, seeds);
            table.Row(
                known.Name,
                Share(runs, run => run.Count == 0),
                Share(runs, run => run.All(change => change.MayBeWander)),
                Share(seeds, seed => PenalisedLines.Find(known.Draw(seed)).Length == 0)
            );
        }
    }

    private static void Judge(ChangepointCase[] cases, IEnumerable<int> seeds)
    {
        var table = new MarkdownTable("Data", "Right", "Mean found", "Kind right", "Interval covers", "Lines: right");
        foreach (ChangepointCase known in cases)
        {
            var runs = Search(known, seeds);
            var pairs = runs.Where(run => run.Count == known.Truth.Length)
                .SelectMany(run => run.Zip(known.Truth))
                .ToList();
            table.Row(
                known.Name,
                Share(runs, known.IsRight),
                runs.Average(run => run.Count),
                Share(pairs, pair => pair.First.Kind == known.Kind),
                Share(pairs, pair => pair.Second >= pair.First.EarliestRow && pair.Second <= pair.First.LatestRow),
                Share(seeds, seed => known.IsRight(PenalisedLines.Find(known.Draw(seed))))
            );
        }
    }

    private static void LongTables(IEnumerable<int> seeds)
    {
        var table = new MarkdownTable("Data", "Changes", "Right", "Mean found", "Of those, marked");
        foreach (ChangepointCase known in ChangepointCase.LongTables)
        {
            var runs = Search(known, seeds);
            table.Row(
                known.Name,
                known.Truth.Length,
                Share(runs, known.IsRight),
                runs.Average(run => run.Count),
                runs.Average(run => run.Count(change => change.MayBeWander))
            );
        }
    }

    private static List<IReadOnlyList<Changepoint>> Search(ChangepointCase known, IEnumerable<int> seeds) =>
        [.. seeds.Select(seed => ChangepointSearch.Find(known.Draw(seed)).Changes)];

    private static string Share<T>(IEnumerable<T> runs, Func<T, bool> holds) =>
        runs.Any() ? $"{100.0 * runs.Count(holds) / runs.Count():F0}%" : "";
}
