namespace NativeKalman.Reports;

/// <summary>Panels over time, one for each of a few series, which fill the page's current section.</summary>
internal static class SeriesFigures
{
    /// <summary>A 95% interval reaches this many standard deviations.</summary>
    public const double Reach = 1.959964;

    private const int MaxPanels = 8;
    private const int LongSeries = 3000;
    private const int CloseUpRows = 300;

    /// <summary>The series alone, with dashed lines at any <paramref name="marks"/>.</summary>
    public static Page Series(
        this Page page,
        TimeSeries data,
        IReadOnlyList<double>? marks = null,
        string? marksLabel = null
    )
    {
        double[] times = data.Timeline.Times.ToArray();
        return page.Panels(data.Names, (series, isLast) =>
            Chart
                .OverTime(data.Names[series], data.Timeline)
                .Line(times, Column(data, series))
                .Verticals(marks ?? [], isLast ? marksLabel : null)
        );
    }

    /// <summary>The data over estimates of the same rows and series, and a close-up if the rows are many.</summary>
    public static Page DataWithBands(this Page page, TimeSeries data, Estimates estimates, string label)
    {
        Chart Panel(string title, int series, int start, bool keyed)
        {
            double[] times = data.Timeline.Times[start..].ToArray();
            return Chart
                .OverTime(title, data.Timeline)
                .Interval(times, estimates, series, start, keyed)
                .Points(times, Column(data, series)[start..], keyed ? "data" : null)
                .Line(times, Means(estimates, series, start), keyed ? label : null);
        }

        return page.PanelsAndCloseUp(data.Names, data.RowCount, Panel);
    }

    /// <summary>Estimates that have no data beside them, such as states or scores.</summary>
    public static Page Bands(this Page page, Timeline timeline, Estimates estimates, IReadOnlyList<string> names)
    {
        Chart Panel(string title, int column, int start, bool keyed)
        {
            double[] times = timeline.Times[start..].ToArray();
            return Chart
                .OverTime(title, timeline)
                .Interval(times, estimates, column, start, keyed)
                .Line(times, Means(estimates, column, start), keyed ? "estimate" : null);
        }

        return page.PanelsAndCloseUp(names, timeline.Count, Panel);
    }

    /// <summary>The end of the data, and the forecast that follows it.</summary>
    public static Page Forecast(this Page page, TimeSeries data, Estimates forecast)
    {
        double[] futureTimes = forecast.Timeline.Times.ToArray();
        int start = (int)Math.Max(0, data.RowCount - Math.Max(60, 4L * futureTimes.Length));
        double[] times = data.Timeline.Times[start..].ToArray();
        return page.Panels(data.Names, (series, isLast) =>
            Chart
                .OverTime(data.Names[series], data.Timeline)
                .Interval(futureTimes, forecast, series, 0, isLast, Ink.Orange)
                .Line(times, Column(data, series)[start..], isLast ? "data" : null, Ink.Dark)
                .Line(futureTimes, Means(forecast, series, 0), isLast ? "forecast" : null, Ink.Orange)
        );
    }

    /// <summary>
    /// A panel for each series, or for a few spread through the list, with a sentence that says so. The function is
    /// told which panel is the last, to put the key there.
    /// </summary>
    public static Page Panels(this Page page, IReadOnlyList<string> names, Func<int, bool, IFigure> panel)
    {
        int[] chosen = Choose(names.Count, MaxPanels);
        if (chosen.Length < names.Count)
        {
            page.Paragraph($"Shown are {chosen.Length} of the {Format.Count(names.Count)}, from first to last.");
        }

        return page.Add(chosen.Select(series => panel(series, series == chosen[^1])));
    }

    /// <summary>At most <paramref name="most"/> indices, evenly spread from the first to the last.</summary>
    public static int[] Choose(int count, int most) =>
        count <= most
            ? [.. Enumerable.Range(0, count)]
            : [.. Enumerable.Range(0, most).Select(i => (int)((long)i * (count - 1) / Math.Max(1, most - 1)))];

    public static double[] Column(TimeSeries data, int series) =>
        [.. Enumerable.Range(0, data.RowCount).Select(row => data[row, series])];

    /// <summary>The 95% band of one column, from the row <paramref name="start"/> on.</summary>
    public static Chart Interval(
        this Chart chart,
        double[] times,
        Estimates estimates,
        int column,
        int start,
        bool keyed,
        string ink = Ink.Blue
    )
    {
        double[] Edge(double reach) =>
            [
                .. Means(estimates, column, start)
                    .Select((mean, i) => mean + (reach * estimates.StandardDeviation(start + i, column))),
            ];

        return chart.Band(times, Edge(-Reach), Edge(Reach), keyed ? "95% interval" : null, ink);
    }

    public static double[] Means(Estimates estimates, int column, int start = 0) =>
        [.. Enumerable.Range(start, estimates.RowCount - start).Select(row => estimates.Mean(row, column))];

    /// <summary>The listed cells of a table of estimates, counted row after row, as a table of their own.</summary>
    public static Estimates Cells(Estimates estimates, int[] cells, IReadOnlyList<string> names) =>
        new(
            Timeline.Regular(cells.Length / names.Count),
            names,
            Array.ConvertAll(cells, cell => estimates.Means.Span[cell]),
            Array.ConvertAll(cells, cell => estimates.Variances.Span[cell]),
            estimates.Backend
        );

    /// <summary>The function takes a title, a series, the first row to draw, and whether to add the key.</summary>
    private static Page PanelsAndCloseUp(
        this Page page,
        IReadOnlyList<string> names,
        int rows,
        Func<string, int, int, bool, Chart> panel
    )
    {
        page.Panels(names, (series, isLast) => panel(names[series], series, 0, isLast));
        return rows < LongSeries || names.Count == 0
            ? page
            : page.Add(panel($"{names[0]}: the last {CloseUpRows} rows", 0, rows - CloseUpRows, false));
    }
}
