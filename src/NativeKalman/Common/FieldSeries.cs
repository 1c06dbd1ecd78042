namespace NativeKalman;

/// <summary>Measurements of one quantity in space and time, at fixed sites or at places that change.</summary>
public sealed class FieldSeries
{
    /// <summary>Fixed sites: one series of <paramref name="series"/> for each.</summary>
    public FieldSeries(TimeSeries series, Locations sites)
    {
        ArgumentNullException.ThrowIfNull(series);
        ArgumentNullException.ThrowIfNull(sites);
        Require.Length(sites.Count, series.SeriesCount, nameof(sites));
        Series = series;
        Places = sites;
        HasFixedSites = true;
    }

    /// <summary>Scattered measurements: a time, a place and a value for each. NaN is a missing value.</summary>
    public FieldSeries(Timeline times, Locations places, ReadOnlySpan<double> values)
    {
        ArgumentNullException.ThrowIfNull(places);
        Series = new TimeSeries(times, values, 1);
        Require.Length(places.Count, times.Count, nameof(places));
        Places = places;
    }

    /// <summary>
    /// Whether each series is a site. Otherwise there is one series, and each of its rows has a place.
    /// </summary>
    public bool HasFixedSites { get; }

    /// <summary>The times and the values.</summary>
    public TimeSeries Series { get; }

    /// <summary>The sites, or the place of each row.</summary>
    public Locations Places { get; }

    /// <summary>The <paramref name="count"/> rows from <paramref name="start"/> on.</summary>
    public FieldSeries Slice(int start, int count)
    {
        TimeSeries rows = Series.Slice(start, count);
        return HasFixedSites
            ? new(rows, Places)
            : new(rows.Timeline, Places.Select(Enumerable.Range(start, count)), rows.Values.Span);
    }

    /// <summary>Its places and its series.</summary>
    public override string ToString() =>
        $"A field at {Places.Count} {(HasFixedSites ? "sites" : "scattered places")}: {Series}";

    /// <summary>The same values with a row for each, missing ones included.</summary>
    internal FieldSeries Scattered()
    {
        IEnumerable<int> cells = Enumerable.Range(0, Series.Values.Length);
        int width = Series.SeriesCount;
        return HasFixedSites
            ? new(
                Series.Timeline.Select(cells.Select(cell => cell / width)),
                Places.Select(cells.Select(cell => cell % width)),
                Series.Values.Span
            )
            : this;
    }

    /// <summary>The same times, places and names with other values.</summary>
    internal FieldSeries WithValues(ReadOnlySpan<double> values) =>
        HasFixedSites ? new(Series.WithValues(values), Places) : new(Series.Timeline, Places, values);
}
