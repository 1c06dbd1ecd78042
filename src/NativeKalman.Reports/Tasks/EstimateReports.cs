namespace NativeKalman.Reports;

/// <summary>The reports of forecasts, smoothed signals, other estimates and plain data.</summary>
internal static class EstimateReports
{
    private const int CleanedSites = 4;

    public static Report Forecast(Estimates forecast, TimeSeries data, ReportOptions options)
    {
        TimeSeries series = Matching(data, forecast);
        return Of($"Forecast of {options.DataName}", Wording.Forecast(series), forecast, options, page =>
            page.Forecast(series, forecast)
        );
    }

    public static Report Forecast(Estimates forecast, FieldSeries data, ReportOptions options) =>
        Of($"Forecast of {options.DataName}", Wording.Forecast(data.Series), Placed(forecast), options, page =>
            page.Field(forecast, data)
        );

    public static Report Smoothed(Estimates signal, TimeSeries data, bool withNoise, ReportOptions options)
    {
        TimeSeries series = Matching(data, signal);
        RequireShape(signal, series);
        return Of(
            $"Smoothed signal of {options.DataName}",
            Wording.Smoothed(series, withNoise),
            signal,
            options,
            page => page.DataWithBands(series, signal, "smoothed")
        );
    }

    public static Report Smoothed(Estimates signal, FieldSeries data, bool withNoise, ReportOptions options) =>
        Of(
            $"Smoothed field of {options.DataName}",
            Wording.Smoothed(data.Series, withNoise),
            Placed(signal),
            options,
            page => page.Field(signal, data)
        );

    public static Report Alone(Estimates estimates, ReportOptions options) =>
        Of(
            $"Estimates from {options.DataName}",
            "The model's estimates, with bands that should hold the truth 95 times in 100.",
            estimates,
            options,
            page =>
                _ = estimates.Places is null
                    ? page.Bands(estimates.Timeline, estimates, estimates.Names)
                    : page.Field(estimates)
        );

    public static Report Cleaned(Estimates cleaned, FieldSeries data, ReportOptions options)
    {
        TimeSeries series = data.Series;
        RequireShape(cleaned, series);
        Chart Site(int site) =>
            Chart
                .OverTime(data.HasFixedSites ? series.Names[site] : "All places", series.Timeline)
                .Points(series.Timeline.Times.ToArray(), SeriesFigures.Column(series, site), "data", Ink.Grey)
                .Points(series.Timeline.Times.ToArray(), SeriesFigures.Means(cleaned, site), "cleaned", Ink.Blue);
        string text =
            $"The data ({Wording.Size(series)}) less the model's estimate of some of their components. "
            + $"The measurement noise stays in.";
        return Of($"What is left of {options.DataName}", text, cleaned, options, page =>
            page.Add(SeriesFigures.Choose(series.SeriesCount, CleanedSites).Select(Site))
        );
    }

    public static Report Data(TimeSeries data, ReportOptions options) => Data(data, options, page => page.Series(data));

    public static Report Data(FieldSeries data, ReportOptions options)
    {
        TimeSeries series = data.Series;
        return Data(series, options, page =>
            page.Field(
                new Estimates(series.Timeline, series.Names, series.Values.Span, new double[series.Values.Length]),
                data.Places,
                null
            )
        );
    }

    /// <summary>Refuses estimates that do not have a cell for each value of the data.</summary>
    public static void RequireShape(Estimates estimates, TimeSeries data)
    {
        if (estimates.RowCount != data.RowCount || estimates.ColumnCount != data.SeriesCount)
        {
            throw new ArgumentException(
                $"The estimates are {estimates.RowCount} x {estimates.ColumnCount} and the data {data.RowCount} x "
                    + $"{data.SeriesCount}; give the data that they were made from.",
                nameof(data)
            );
        }
    }

    private static Report Data(TimeSeries values, ReportOptions options, Action<Page> draw) =>
        new(
            $"Values of {options.DataName}",
            new Summary().Paragraph($"The values as they are ({Wording.Size(values)})."),
            options,
            draw
        );

    private static Report Of(
        string title,
        string text,
        Estimates estimates,
        ReportOptions options,
        Action<Page> draw
    ) => new(title, new Summary().Paragraph(text), options, draw, estimates.Warnings.Select(warning => warning.Text));

    private static Estimates Placed(Estimates estimates) =>
        estimates.Places is null
            ? throw new ArgumentException(
                "The estimates have no places, so they are not of a field.",
                nameof(estimates)
            )
            : estimates;

    /// <summary>
    /// The columns of the data that the estimates are of: by name if they all have one there, and otherwise in order.
    /// </summary>
    private static TimeSeries Matching(TimeSeries data, Estimates estimates)
    {
        Dictionary<string, int> known = data.Names.Index().ToDictionary(name => name.Item, name => name.Index);
        if (estimates.Names.SequenceEqual(data.Names) || !estimates.Names.All(known.ContainsKey))
        {
            return data.SeriesCount == estimates.ColumnCount
                ? data
                : throw new ArgumentException(
                    $"The estimates are of {Format.Count(estimates.ColumnCount, "series")}, "
                        + $"which are not among the data's {data.SeriesCount}; give model.SeriesOf(data).",
                    nameof(data)
                );
        }

        int[] columns = [.. estimates.Names.Select(name => known[name])];
        double[] values =
        [
            .. Enumerable.Range(0, data.RowCount).SelectMany(row => columns.Select(column => data[row, column])),
        ];
        return new TimeSeries(data.Timeline, values, columns.Length) { Names = estimates.Names };
    }
}
