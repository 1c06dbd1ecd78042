namespace NativeKalman;

/// <summary>Values of several series, one row per time. NaN is a missing value. The values are copied.</summary>
public sealed class TimeSeries
{
    private readonly double[] values;
    private readonly IReadOnlyList<string>? names;
    private IReadOnlyList<string>? defaultNames;

    /// <summary>Rows at numeric times.</summary>
    public TimeSeries(ReadOnlySpan<double> times, ReadOnlySpan<double> values, int seriesCount)
        : this(new Timeline(times), values, seriesCount) { }

    /// <summary>Rows at the times 0, 1, 2 and so on.</summary>
    public TimeSeries(ReadOnlySpan<double> values, int seriesCount)
        : this(Timeline.Regular(values.Length / Math.Max(1, seriesCount)), values, seriesCount) { }

    /// <summary>Rows on a timeline, which may be one of dates.</summary>
    public TimeSeries(Timeline timeline, ReadOnlySpan<double> values, int seriesCount)
    {
        ArgumentNullException.ThrowIfNull(timeline);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(seriesCount);
        Require.Length(values.Length, (long)timeline.Count * seriesCount, nameof(values));
        Timeline = timeline;
        SeriesCount = seriesCount;
        this.values = values.ToArray();
        ObservedCount = Require.FiniteOrMissing(this.values, nameof(values));
    }

    /// <summary>The times of the rows.</summary>
    public Timeline Timeline { get; }

    /// <summary>The number of rows.</summary>
    public int RowCount => Timeline.Count;

    /// <summary>The number of series.</summary>
    public int SeriesCount { get; }

    /// <summary>The names of the series, which fitted models and messages use; y1, y2 and so on by default.</summary>
    public IReadOnlyList<string> Names
    {
        get => names ?? (defaultNames ??= Require.Names(null, SeriesCount));
        init => names = value is null ? null : Require.Names(value, SeriesCount);
    }

    /// <summary>The number of values that are not missing.</summary>
    public int ObservedCount { get; }

    /// <summary>All values, row after row.</summary>
    public ReadOnlyMemory<double> Values => values;

    /// <summary>Whether the names were given. Default names never rearrange the columns.</summary>
    internal bool IsNamed => names is not null;

    /// <summary>One value, or NaN.</summary>
    public double this[int row, int series] => Row(row)[series];

    /// <summary>The values at one time.</summary>
    public ReadOnlySpan<double> Row(int row) => values.AsSpan(checked(row * SeriesCount), SeriesCount);

    /// <summary>The <paramref name="count"/> rows from <paramref name="start"/> on.</summary>
    public TimeSeries Slice(int start, int count) =>
        new(Timeline.Slice(start, count), values.AsSpan(start * SeriesCount, count * SeriesCount), SeriesCount)
        {
            Names = names!,
        };

    /// <summary>These rows and then an empty one at each of <paramref name="times"/>.</summary>
    internal TimeSeries AppendEmpty(ReadOnlySpan<double> times)
    {
        double[] longer = new double[Require.Size((long)(RowCount + times.Length) * SeriesCount, "The forecast")];
        values.CopyTo(longer, 0);
        longer.AsSpan(values.Length).Fill(double.NaN);
        return new TimeSeries(Timeline.Append(times), longer, SeriesCount) { Names = names! };
    }
}
