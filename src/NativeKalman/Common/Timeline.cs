using System.Globalization;
using System.Runtime.InteropServices;
using System.Text.Json.Serialization;

namespace NativeKalman;

/// <summary>The times of the rows of a data set, in an order that never goes back. A time may repeat.</summary>
public sealed partial class Timeline
{
    private readonly double[] times;
    private readonly DateTime[]? dates;
    private readonly TimeSpan[]? offsets;
    private GapTable? gaps;
    private bool? hasTimesOfDay;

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

    /// <summary>Takes over the arrays.</summary>
    private Timeline(double[] times, DateTime[]? dates, TimeSpan[]? offsets)
    {
        (this.times, this.dates, this.offsets) = (times, dates, offsets);
        RequireOrder();
    }

    [JsonConstructor]
    internal Timeline(ReadOnlyMemory<double> times, ReadOnlyMemory<DateTime> dates, ReadOnlyMemory<TimeSpan> offsets)
        : this(times.ToArray(), dates.IsEmpty ? null : dates.ToArray(), offsets.IsEmpty ? null : offsets.ToArray())
    {
        Require.Length(this.dates?.Length ?? Count, Count, nameof(dates));
        Require.Length(this.offsets?.Length ?? dates.Length, dates.Length, nameof(offsets));
    }

    /// <summary>The number of times.</summary>
    public int Count => times.Length;

    /// <summary>The times; for dates, in days from 1970-01-01.</summary>
    public ReadOnlyMemory<double> Times => times;

    /// <summary>The dates, or nothing if the times are numeric.</summary>
    public ReadOnlyMemory<DateTime> Dates => dates;

    /// <summary>The offset from UTC of each date, or nothing unless they were made with offsets.</summary>
    public ReadOnlyMemory<TimeSpan> Offsets => offsets;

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

    /// <summary>Days, each at its midnight.</summary>
    public static Timeline FromDays(ReadOnlySpan<DateOnly> days) =>
        new(Array.ConvertAll(days.ToArray(), day => day.ToDateTime(TimeOnly.MinValue)));

    /// <summary>Instants. <see cref="Dates"/> are in UTC, while days, weeks and months go by the local clock.</summary>
    public static Timeline FromInstants(ReadOnlySpan<DateTimeOffset> instants)
    {
        var dates = new DateTime[instants.Length];
        var offsets = new TimeSpan[instants.Length];
        for (int row = 0; row < dates.Length; row++)
        {
            (dates[row], offsets[row]) = (instants[row].UtcDateTime, instants[row].Offset);
        }

        return new Timeline(Array.ConvertAll(dates, date => Days(date - DateTime.UnixEpoch)), dates, offsets);
    }

    /// <summary>The <paramref name="count"/> times from <paramref name="start"/> on.</summary>
    public Timeline Slice(int start, int count) =>
        new(times.AsSpan(start, count).ToArray(), dates?[start..(start + count)], offsets?[start..(start + count)])
        {
            Stated = Stated,
        };

    /// <summary>The listed rows, which must not go back in time.</summary>
    public Timeline Select(IEnumerable<int> rows)
    {
        ArgumentNullException.ThrowIfNull(rows);
        int[] listed = [.. rows];
        if (listed.Any(row => (uint)row >= Count))
        {
            throw new ArgumentOutOfRangeException(nameof(rows), $"There are only the rows 0 to {Count - 1}.");
        }

        T[]? Pick<T>(T[]? all) => all is null ? null : Array.ConvertAll(listed, row => all[row]);
        return new Timeline(Pick(times)!, Pick(dates), Pick(offsets));
    }

    /// <summary>One time as text: a number, or a date in the form of ISO 8601.</summary>
    public string Label(int row)
    {
        if (dates is null)
        {
            return times[row].ToString(CultureInfo.InvariantCulture);
        }

        const string Full = "yyyy-MM-ddTHH:mm:ss.FFFFFFF";
        hasTimesOfDay ??= dates.Any(date => date.TimeOfDay != default);
        return offsets is null
            ? dates[row].ToString(hasTimesOfDay.Value ? Full : "yyyy-MM-dd", CultureInfo.InvariantCulture)
            : new DateTimeOffset(dates[row].Ticks + offsets[row].Ticks, offsets[row]).ToString(
                Full + "zzz",
                CultureInfo.InvariantCulture
            );
    }

    /// <summary>Its size, its ends and its frequency.</summary>
    public override string ToString() =>
        Count < 2
            ? (Count == 0 ? "no times" : $"1 time, {Label(0)}")
            : $"{Count} times from {Label(0)} to {Label(Count - 1)}, "
                + (Frequency is null ? "unevenly spaced" : $"in steps of {Frequency}");

    /// <summary>The first row of each distinct time.</summary>
    internal int[] DistinctRows() => [.. Enumerable.Range(0, Count).Where(row => row == 0 || GapBefore(row) > 0)];

    /// <summary>Both sets of times in order, and where each came from; the other's rows count on from these.</summary>
    internal (Timeline Times, int[] Sources) Merge(Timeline other)
    {
        bool isDated = (Count > 0 ? dates : other.dates) is not null;
        if (other.Count > 0 && isDated == other.dates is null)
        {
            throw new ArgumentException("The data's times and those asked for must both be dates, or both numbers.");
        }

        int[] Order<T>(T[] all) => [.. Enumerable.Range(0, all.Length).OrderBy(i => all[i])];
        double[] numbers = [.. times, .. other.times];
        DateTime[] days = [.. dates ?? [], .. other.dates ?? []];
        int[] order = isDated ? Order(days) : Order(numbers);
        return (
            isDated ? new(Array.ConvertAll(order, i => days[i])) : new(Array.ConvertAll(order, i => numbers[i])),
            order
        );
    }

    /// <summary>These times and then <paramref name="later"/>, which must be of the same sort.</summary>
    internal Timeline Append(Timeline later)
    {
        ArgumentNullException.ThrowIfNull(later, "times");
        if (Count == 0 || later.Count == 0)
        {
            return Count == 0 ? later : this;
        }

        if (dates is null != later.dates is null)
        {
            throw new ArgumentException(
                dates is null
                    ? "The data have numeric times, but dates are asked for."
                    : "The data have dates, but numeric times are asked for."
            );
        }

        if (dates is null ? later.times[0] < times[^1] : later.dates![0] < dates[^1])
        {
            throw new ArgumentException(
                $"{later.Label(0)} is before the data's last time, {Label(Count - 1)}; "
                    + "forecast from there on, or smooth a row of missing values."
            );
        }

        return new Timeline(
            [.. times, .. later.times],
            dates is null ? null : [.. dates, .. later.dates!],
            offsets is null ? null : [.. offsets, .. later.offsets ?? Enumerable.Repeat(offsets[^1], later.Count)]
        );
    }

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
