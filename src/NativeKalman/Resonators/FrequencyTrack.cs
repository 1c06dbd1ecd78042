namespace NativeKalman.Resonators;

/// <summary>
/// A frequency that changes over time. Each value holds from its time until the next; the first also holds before, and
/// the last after.
/// </summary>
public sealed class FrequencyTrack
{
    private readonly double[] times;
    private readonly double[] values;

    /// <summary>A frequency, in cycles per unit of time, for each time.</summary>
    public FrequencyTrack(Timeline times, ReadOnlySpan<double> values)
    {
        ArgumentNullException.ThrowIfNull(times);
        Require.Length(values.Length, times.Count, nameof(values));
        this.times =
            times.Count > 0
                ? times.Times.ToArray()
                : throw new ArgumentException("times is empty; give at least one frequency.");
        this.values = [.. values.ToArray().Select((value, i) => Parameter.NotNegative(value, $"values[{i}]"))];
        Mean = this.values.Average();
    }

    /// <summary>The times of the changes, in the unit of <see cref="Timeline.Times"/>.</summary>
    public ReadOnlyMemory<double> Times => times;

    /// <summary>The frequency from each of them on.</summary>
    public ReadOnlyMemory<double> Values => values;

    internal double Mean { get; }

    /// <summary>The frequency at a time.</summary>
    public double At(double time) => values[EntryAt(time)];

    /// <summary>The track of a harmonic: every frequency times <paramref name="factor"/>.</summary>
    public FrequencyTrack Scale(double factor) =>
        new(new Timeline(times), Array.ConvertAll(values, value => value * factor));

    /// <summary>The cycles from the first of the times to another, which may be earlier.</summary>
    internal double CyclesUntil(double time) =>
        time < times[0]
            ? values[0] * (time - times[0])
            : Stretches(times[0], time, time - times[0]).Sum(stretch => stretch.Frequency * stretch.Length);

    /// <summary>The stretches of constant frequency in the <paramref name="gap"/> from one time to another.</summary>
    internal IEnumerable<(double Frequency, double Length)> Stretches(double from, double to, double gap)
    {
        int entry = EntryAt(from);
        for (double start = from; entry + 1 < times.Length && times[entry + 1] < to; start = times[++entry])
        {
            gap -= times[entry + 1] - start;
            yield return (values[entry], times[entry + 1] - start);
        }

        yield return (values[entry], Math.Max(0, gap));
    }

    private int EntryAt(double time)
    {
        int entry = Array.BinarySearch(times, time);
        entry = entry >= 0 ? entry : Math.Max(0, ~entry - 1);
        while (entry + 1 < times.Length && times[entry + 1] <= time)
        {
            entry++;
        }

        return entry;
    }
}
