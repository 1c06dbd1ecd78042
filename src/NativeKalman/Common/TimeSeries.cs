using System.Text.Json.Serialization;

namespace NativeKalman;

/// <summary>Values of several series, one row per time. NaN is a missing value. The values are copied.</summary>
[JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)]
public sealed partial class TimeSeries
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

    [JsonConstructor]
    internal TimeSeries(Timeline timeline, int seriesCount, ReadOnlyMemory<double> values)
        : this(timeline, values.Span, seriesCount) { }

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

    /// <summary>These rows, with an empty one at each of the timeline's absent steps.</summary>
    /// <exception cref="ArgumentException">The times are not <see cref="Timeline.IsRegular"/>.</exception>
    public TimeSeries FillSteps()
    {
        double[] longer = Empty(RowCount + Timeline.AbsentStepCount, "The table with its absent steps");
        Timeline filled = Timeline.FillSteps(out int[] rows);
        for (int row = 0; row < RowCount; row++)
        {
            Row(row).CopyTo(longer.AsSpan(rows[row] * SeriesCount));
        }

        return new TimeSeries(filled, longer, SeriesCount) { Names = names! };
    }

    /// <summary>Its size, and its first and last rows.</summary>
    public override string ToString() =>
        TextTable.Of($"{SeriesCount} series at {Timeline}", Timeline, Names, (row, series) =>
            TextTable.Number(this[row, series])
        );

    /// <summary>These rows, and then empty ones to the end of a timeline that begins with theirs.</summary>
    internal TimeSeries AppendEmpty(Timeline longer)
    {
        double[] all = Empty(longer.Count, "The forecast");
        values.CopyTo(all, 0);
        return new TimeSeries(longer, all, SeriesCount) { Names = names! };
    }

    /// <summary>The <paramref name="count"/> series from <paramref name="start"/> on.</summary>
    internal TimeSeries Columns(int start, int count)
    {
        double[] kept = new double[RowCount * count];
        for (int row = 0; row < RowCount; row++)
        {
            Row(row).Slice(start, count).CopyTo(kept.AsSpan(row * count));
        }

        return new TimeSeries(Timeline, kept, count) { Names = names?.Skip(start).Take(count).ToArray()! };
    }

    internal TimeSeries WithValues(ReadOnlySpan<double> others) =>
        new(Timeline, others, SeriesCount) { Names = names! };

    private double[] Empty(long rows, string what)
    {
        double[] empty = new double[Require.Size((long)Require.Size(rows, what) * SeriesCount, what)];
        Array.Fill(empty, double.NaN);
        return empty;
    }
}
