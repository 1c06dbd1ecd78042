using System.Text.Json;
using NativeKalman.Changepoints;
using NativeKalman.Tests.Support;

namespace NativeKalman.Benchmarks.Changepoints;

/// <summary>Series of the Turing Change Point Dataset, scored as van den Burg and Williams (2020) define it.</summary>
internal static class AnnotatedSeries
{
    private const int Margin = 5;

    public static void Run()
    {
        var annotations = JsonSerializer.Deserialize<Dictionary<string, Dictionary<string, int[]>>>(
            File.ReadAllText(Repository.SharedData("changepoints/annotations.json"))
        )!;
        var table = new MarkdownTable(
            "Series",
            "Rows",
            "Changes found",
            "F1",
            "Covering",
            "Lines: F1",
            "Covering",
            "No change: F1",
            "Covering"
        );
        List<double[]> real = [];
        foreach ((string name, Dictionary<string, int[]> people) in annotations)
        {
            TimeSeries data = PlainCsv.Load(Repository.SharedData($"changepoints/{name}.csv")).Series();
            IReadOnlyList<Changepoint> found = ChangepointSearch.Find(data).Changes;
            int[][] marked = [.. people.Values],
                answers =

                [
                    [.. found.Select(change => change.Row)],
                    PenalisedLines.Find(data),
                    [],
                ];
            double[] scores =
            [
                .. answers.SelectMany(rows => new[] { F1(marked, rows), Covering(marked, rows, data.RowCount) }),
            ];
            string listed = string.Join(", ", found.Select(change => $"{change.Row}{(change.MayBeWander ? "?" : "")}"));
            table.Row([$"`{name}`", data.RowCount, listed, .. scores.Select(score => $"{score:F2}")]);
            if (!name.StartsWith("quality_control", StringComparison.Ordinal))
            {
                real.Add(scores);
            }
        }

        table.Row([
            $"Mean of the {real.Count} real series",
            "",
            "",
            .. real[0].Select((_, i) => $"{real.Average(scores => scores[i]):F3}"),
        ]);
    }

    /// <summary>
    /// Precision against everyone's marks together, and the mean recall of each person's. Row 0 is a change.
    /// </summary>
    private static double F1(int[][] marked, int[] found)
    {
        double precision = (double)Matches(marked.SelectMany(rows => rows), found) / (found.Length + 1),
            recall = marked.Average(rows => (double)Matches(rows, found) / (rows.Length + 1));
        return 2 * precision * recall / (precision + recall);
    }

    /// <summary>How many marks have a found change within the margin. Each change serves one mark.</summary>
    private static int Matches(IEnumerable<int> marks, int[] found)
    {
        List<int> free = [0, .. found];
        foreach (int mark in marks.Append(0).Distinct().Order())
        {
            free.Remove(
                free.Where(row => Math.Abs(row - mark) <= Margin).DefaultIfEmpty(-1).MinBy(row => Math.Abs(row - mark))
            );
        }

        return found.Length + 1 - free.Count;
    }

    /// <summary>
    /// The best Jaccard index of each marked segment, weighted by its length, and averaged over the people.
    /// </summary>
    private static double Covering(int[][] marked, int[] found, int count)
    {
        IEnumerable<(int Start, int End)> Segments(int[] rows) => rows.Prepend(0).Zip(rows.Append(count));
        static double Jaccard((int Start, int End) a, (int Start, int End) b) =>
            (double)Math.Max(0, Math.Min(a.End, b.End) - Math.Max(a.Start, b.Start))
            / (Math.Max(a.End, b.End) - Math.Min(a.Start, b.Start));
        double Covered((int Start, int End) a) => (a.End - a.Start) * Segments(found).Max(b => Jaccard(a, b));
        return marked.Average(rows => Segments(rows).Sum(Covered) / count);
    }
}
