using NativeKalman.Changepoints;

namespace NativeKalman.Benchmarks.Psmf;

/// <summary>Table 1 of the PSMF paper, and how often the default search is right where the truth is known.</summary>
internal static class ChangepointStudy
{
    private const int Skipped = 399;

    public static void TableOne(string[] arguments)
    {
        int replicates = arguments is [var given, ..] ? int.Parse(given, null) : 200;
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
                return $"{100.0 * hits / replicates:F1}%";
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

    public static void Default(string[] arguments) => Judge(ChangepointCase.Short, arguments, 50);

    public static void LongTables(string[] arguments) => Judge(ChangepointCase.LongTables, arguments, 5);

    private static void Judge(ChangepointCase[] cases, string[] arguments, int usual)
    {
        int replicates = arguments is [var given, ..] ? int.Parse(given, null) : usual;
        var table = new MarkdownTable("Data", "Changes", "PSMF: right", "found", "Raw: right", "found");
        foreach ((string name, int[] truth, Func<int, TimeSeries> draw, int reach) in cases)
        {
            object[] Score(ChangepointFeatures features)
            {
                var runs = Enumerable
                    .Range(1000, replicates)
                    .Select(seed => ChangepointSearch.Find(draw(seed), new() { Features = features }).Changes)
                    .ToList();
                int right = runs.Count(run =>
                    run.Count == truth.Length
                    && run.Zip(truth).All(pair => Math.Abs(pair.First.Row - pair.Second) <= reach)
                );
                return [$"{100.0 * right / replicates:F0}%", runs.Average(run => run.Count)];
            }

            table.Row([name, truth.Length, .. Score(ChangepointFeatures.Psmf), .. Score(ChangepointFeatures.Raw)]);
        }
    }
}
