using NativeKalman.Cli.Summaries;

namespace NativeKalman.Cli.Reports;

/// <summary>Figures of estimates at pairs of time and place, whatever model made them.</summary>
internal static class FieldFigures
{
    private const int MaxPlaces = 4;

    /// <summary>The field at the latest of the times with most places, and its course at a few places.</summary>
    public static Report Field(
        this Report report,
        Timeline times,
        Locations places,
        Estimates estimates,
        FieldSeries? data = null
    )
    {
        double[] when = times.Times.ToArray();
        IEnumerable<int> pairs = Enumerable.Range(0, when.Length);
        if (when.Length == 0)
        {
            return report;
        }

        double busiest = when.CountBy(time => time).MaxBy(time => (time.Value, time.Key)).Key;
        int[] moment = [.. pairs.Where(i => when[i] == busiest)];
        if (places.Dimension < 3)
        {
            string label = times.Dates.IsEmpty
                ? $"time {Format.Number(busiest, 8)}"
                : Date(times.Dates.Span[moment[0]]);
            report.Add(Snapshot(label, places.Select(moment), Pick(estimates, moment)));
        }

        var repeated = pairs.CountBy(i => Key(places, i)).Where(place => place.Value > 1).ToList();
        return report.Add(
            SeriesFigures
                .Choose(repeated.Count, MaxPlaces)
                .Select(chosen =>
                {
                    int[] rows = [.. pairs.Where(i => Key(places, i) == repeated[chosen].Key)];
                    return Course(times.Pick(rows), places.Select([rows[0]]), Pick(estimates, rows), data);
                })
        );
    }

    private static IFigure[] Snapshot(string label, Locations places, Estimates estimates)
    {
        double[] means = SeriesFigures.Means(estimates, 0);
        double[] sds = [.. means.Select((_, i) => estimates.StandardDeviation(i))];
        if (places.Dimension == 1)
        {
            int[] order = [.. Enumerable.Range(0, places.Count).OrderBy(i => places[i][0])];
            double[] x = Array.ConvertAll(order, i => places[i][0]);
            var profile = new Chart($"At {label}") { Size = FigureSize.Wide, XLabel = "x" };
            return
            [
                profile
                    .Interval(x, Pick(estimates, order), 0, 0, false)
                    .Line(x, Array.ConvertAll(order, i => means[i])),
            ];
        }

        var values = new Map($"At {label}", places) { Sites = places, SiteValues = means };
        return sds.Any(sd => sd > 0)
            ? [values, new Map("Standard deviation", places) { Sites = places, SiteValues = sds }]
            : [values];
    }

    private static Chart Course(Timeline times, Locations place, Estimates estimates, FieldSeries? data)
    {
        double[] when = times.Times.ToArray();
        string name = $"({string.Join(", ", place[0].ToArray().Select(x => Format.Number(x, 6)))})";
        List<(double Time, double Value)> seen = [];
        for (int i = 0; data is not null && i < data.Places.Count; i++)
        {
            if (Key(data.Places, i) == Key(place, 0))
            {
                name = data.HasFixedSites ? $"{data.Series.Names[i]} {name}" : name;
                IEnumerable<int> rows = data.HasFixedSites ? Enumerable.Range(0, data.Series.RowCount) : [i];
                int series = data.HasFixedSites ? i : 0;
                seen.AddRange(rows.Select(row => (data.Series.Timeline.Times.Span[row], data.Series[row, series])));
            }
        }

        // A short forecast would be lost beside a long history.
        seen.RemoveAll(point => point.Time < when[0] - (4 * (when[^1] - when[0])));
        return Chart
            .OverTime($"At {name}", times)
            .Interval(when, estimates, 0, 0, keyed: estimates.Variances.Span.ContainsAnyExcept(0))
            .Points([.. seen.Select(it => it.Time)], [.. seen.Select(it => it.Value)], seen.Count > 0 ? "data" : null)
            .Line(when, SeriesFigures.Means(estimates, 0));
    }

    private static string Date(DateTime date) =>
        date.ToString(
            date.TimeOfDay == default ? "yyyy-MM-dd" : "yyyy-MM-dd HH:mm",
            System.Globalization.CultureInfo.InvariantCulture
        );

    private static (double, double, double) Key(Locations places, int i) =>
        (places[i][0], places.Dimension > 1 ? places[i][1] : 0, places.Dimension > 2 ? places[i][2] : 0);

    private static Estimates Pick(Estimates estimates, int[] rows) =>
        new(
            Array.ConvertAll(rows, row => estimates.Means.Span[row]),
            Array.ConvertAll(rows, row => estimates.Variances.Span[row]),
            1,
            estimates.Backend
        );
}
