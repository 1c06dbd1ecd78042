using System.Runtime.InteropServices;

namespace NativeKalman;

/// <summary>The times of the rows of a data set, in an order that never goes back. A time may repeat.</summary>
public sealed class Timeline
{
    private readonly double[] times;
    private readonly DateTime[]? dates;
    private GapTable? gaps;

    /// <summary>Numeric times, used as they are.</summary>
    public Timeline(ReadOnlySpan<double> times)
    {
        this.times = times.ToArray();
        Require.Finite(times, nameof(times));
        RequireOrder();
    }

    /// <summary>Dates, counted in days from 1970-01-01. Their <see cref="DateTime.Kind"/> is ignored.</summary>
    public Timeline(ReadOnlySpan<DateTime> dates)
    {
        this.dates = dates.ToArray();
        times = Array.ConvertAll(this.dates, date => Days(date - DateTime.UnixEpoch));
        RequireOrder();
    }

    /// <summary>The number of times.</summary>
    public int Count => times.Length;

    /// <summary>The times; for dates, in days from 1970-01-01.</summary>
    public ReadOnlyMemory<double> Times => times;

    /// <summary>The dates, or nothing if the times are numeric.</summary>
    public ReadOnlyMemory<DateTime> Dates => dates;

    /// <summary>The median of the gaps between distinct times, or 1 if there is none.</summary>
    public double MedianGap
    {
        get
        {
            double[] positive = [.. Enumerable.Range(0, Count).Select(GapBefore).Where(gap => gap > 0).Order()];
            return positive.Length == 0 ? 1 : positive[(positive.Length - 1) / 2];
        }
    }

    /// <summary>Each gap once, in order of first appearance.</summary>
    internal ReadOnlyMemory<double> DistinctGaps => (gaps ??= TabulateGaps()).Distinct;

    /// <summary>For each row, the entry of <see cref="DistinctGaps"/> that leads to it; 0 for the first row.</summary>
    internal ReadOnlyMemory<int> GapIndex => (gaps ??= TabulateGaps()).Index;

    /// <summary>The times 0, 1, ..., <paramref name="count"/> - 1.</summary>
    public static Timeline Regular(int count)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(count);
        return new Timeline(Enumerable.Range(0, count).Select(row => (double)row).ToArray());
    }

    /// <summary>The <paramref name="count"/> times from <paramref name="start"/> on.</summary>
    public Timeline Slice(int start, int count) =>
        dates is null ? new Timeline(times.AsSpan(start, count)) : new Timeline(dates.AsSpan(start, count));

    /// <summary>
    /// The time since the row before, or 0 for the first. Dates subtract as whole ticks, so nothing is rounded.
    /// </summary>
    internal double GapBefore(int row) =>
        row == 0 ? 0
        : dates is null ? times[row] - times[row - 1]
        : Days(dates[row] - dates[row - 1]);

    /// <summary>These times and then <paramref name="later"/>, which are in the unit of <see cref="Times"/>.</summary>
    internal Timeline Append(ReadOnlySpan<double> later)
    {
        Require.Finite(later, "times");
        return dates is null
            ? new Timeline([.. times, .. later])
            : new Timeline([.. dates, .. later.ToArray().Select(DateAt)]);
    }

    private static double Days(TimeSpan span) => (double)span.Ticks / TimeSpan.TicksPerDay;

    // Measured from the last date, so that the last time itself maps back to it exactly.
    private DateTime DateAt(double time) =>
        Count == 0
            ? DateTime.UnixEpoch.AddDays(time)
            : dates![^1].AddTicks((long)Math.Round((time - times[^1]) * TimeSpan.TicksPerDay));

    private void RequireOrder()
    {
        for (int row = 1; row < Count; row++)
        {
            if (GapBefore(row) is < 0 or double.PositiveInfinity)
            {
                throw new ArgumentException(
                    GapBefore(row) < 0
                        ? $"times[{row}] is earlier than times[{row - 1}]; sort the rows by time."
                        : $"The gap between times[{row - 1}] and times[{row}] is too large to represent."
                );
            }
        }
    }

    private GapTable TabulateGaps()
    {
        var entries = new Dictionary<double, int>();
        int[] index = new int[Count];
        for (int row = 1; row < Count; row++)
        {
            ref int entry = ref CollectionsMarshal.GetValueRefOrAddDefault(entries, GapBefore(row), out bool known);
            index[row] = known ? entry : entry = entries.Count - 1;
        }

        double[] distinct = new double[entries.Count];
        foreach ((double gap, int entry) in entries)
        {
            distinct[entry] = gap;
        }

        return new GapTable(distinct, index);
    }

    private sealed record GapTable(double[] Distinct, int[] Index);
}
