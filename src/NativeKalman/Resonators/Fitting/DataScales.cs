using NativeKalman.Statistics;

namespace NativeKalman.Resonators;

/// <summary>The sizes of a data set in value, time and space, which make a fit free of their units.</summary>
internal sealed class DataScales
{
    public DataScales(FieldSeries data)
    {
        TimeSeries series = data.Series;
        (Mean, Sd) = Scaler.Of(series.Values.Span);
        if (series.ObservedCount < 3 || Sd == 0)
        {
            throw new ArgumentException(
                "The data do not vary; a fit needs at least three values that are not all the same."
            );
        }

        ReadOnlySpan<double> times = series.Timeline.Times.Span;
        (First, Span, Gap) = (times[0], times[^1] - times[0], series.Timeline.MedianGap);
        if (!(Span > 0))
        {
            throw new ArgumentException("All values are at one time; a fit needs several.");
        }

        if (Sd is not (> 1e-40 and < 1e40) || Span is not (> 1e-20 and < 1e20))
        {
            throw new ArgumentException(
                "The spread of the values or of the times is too extreme to fit; change its unit."
            );
        }

        Steps = 1 + Enumerable.Range(0, series.RowCount).Count(row => series.Timeline.GapBefore(row) > 0);
        Places = data.Places.Select(data.Places.Distinct().Firsts);
        bool[] seen = new bool[data.Places.Count];
        for (int i = 0; i < series.Values.Length; i++)
        {
            seen[i % seen.Length] |= !double.IsNaN(series.Values.Span[i]);
        }

        ObservedPlaces = data
            .Places.Select(Enumerable.Range(0, seen.Length).Where(i => seen[i]))
            .Distinct()
            .Firsts.Count;
    }

    public double Mean { get; }

    public double Sd { get; }

    /// <summary>The first time.</summary>
    public double First { get; }

    /// <summary>From the first time to the last.</summary>
    public double Span { get; }

    /// <summary>The median gap between distinct times.</summary>
    public double Gap { get; }

    /// <summary>The number of distinct times.</summary>
    public int Steps { get; }

    /// <summary>Each place once.</summary>
    public Locations Places { get; }

    /// <summary>How many of them have a value.</summary>
    public int ObservedPlaces { get; }
}
