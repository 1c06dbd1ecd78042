namespace NativeKalman.Reports;

/// <summary>Figures of estimates at pairs of time and place, whatever model made them.</summary>
internal static class FieldFigures
{
    private const int MaxPlaces = 4;

    public static Page Field(this Page page, Estimates estimates, FieldSeries? data = null) =>
        page.Field(estimates, estimates.Places!, data);

    /// <summary>
    /// The field at the latest of the times with most places, and its course at a few places. There is a place for each
    /// column, or else for each row.
    /// </summary>
    public static Page Field(this Page page, Estimates estimates, Locations places, FieldSeries? data)
    {
        (Timeline times, int width) = (estimates.Timeline, estimates.ColumnCount);
        IEnumerable<int> cells = Enumerable.Range(0, estimates.Means.Length);
        double TimeOf(int cell) => times.Times.Span[cell / width];
        int PlaceOf(int cell) => cell % places.Count;
        if (estimates.RowCount == 0)
        {
            return page;
        }

        double busiest = cells.CountBy(TimeOf).MaxBy(time => (time.Value, time.Key)).Key;
        int[] moment = [.. cells.Where(cell => TimeOf(cell) == busiest)];
        if (places.Dimension < 3)
        {
            string label = times.Dates.IsEmpty ? $"time {Format.Number(busiest, 8)}" : times.Label(moment[0] / width);
            page.Add(Snapshot(label, places.Select(moment.Select(PlaceOf)), Pick(estimates, moment)));
        }

        var repeated = cells.CountBy(cell => Key(places, PlaceOf(cell))).Where(place => place.Value > 1).ToList();
        return page.Add(
            SeriesFigures
                .Choose(repeated.Count, MaxPlaces)
                .Select(chosen =>
                {
                    int[] own = [.. cells.Where(cell => Key(places, PlaceOf(cell)) == repeated[chosen].Key)];
                    return Course(
                        times.Select(own.Select(cell => cell / width)),
                        places.Select([PlaceOf(own[0])]),
                        Pick(estimates, own),
                        data
                    );
                })
        );
    }

    /// <summary>Each of some places once, in the order in which they first come.</summary>
    public static Locations Distinct(Locations places, IEnumerable<int>? among = null) =>
        places.Select((among ?? Enumerable.Range(0, places.Count)).DistinctBy(i => Key(places, i)));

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

    private static (double, double, double) Key(Locations places, int i) =>
        (places[i][0], places.Dimension > 1 ? places[i][1] : 0, places.Dimension > 2 ? places[i][2] : 0);

    private static Estimates Pick(Estimates estimates, int[] cells) => SeriesFigures.Cells(estimates, cells, ["value"]);
}
