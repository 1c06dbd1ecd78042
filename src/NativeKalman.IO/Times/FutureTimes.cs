using System.Globalization;
using NativeKalman.IO.Cells;

namespace NativeKalman.IO.Times;

/// <summary>Times beyond the last row of a table.</summary>
internal static class FutureTimes
{
    public static Timeline After(TimeColumn times, int steps)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(steps);
        if (steps > TableLimits.Rows)
        {
            throw times.Error(times.Count - 1, $"{steps} steps are more than the limit of {TableLimits.Rows} rows.");
        }

        try
        {
            return times.HasDates ? Dates(times, steps) : Numbers(times, steps);
        }
        catch (Exception error) when (error is ArgumentException or OverflowException)
        {
            throw times.Error(
                times.Count - 1,
                $"{steps} steps from here pass "
                    + $"{(times.HasDates ? "the year 9999" : "the largest number")}; ask for fewer."
            );
        }
    }

    private static Timeline Numbers(TimeColumn column, int steps)
    {
        double[] times = column.Timeline.Times.ToArray();
        int[] moves =
        [
            .. Enumerable
                .Range(1, times.Length - 1)
                .Where(row => times[row] > times[row - 1])
                .OrderBy(row => times[row] - times[row - 1]),
        ];
        (double before, double after) =
            moves.Length == 0
                ? (0, 1)
                : (times[moves[(moves.Length - 1) / 2] - 1], times[moves[(moves.Length - 1) / 2]]);

        // In decimal arithmetic 0.1, 0.2 goes on to 0.3, and not to 0.30000000000000004.
        bool fits = new[] { before, after, times[^1] }.All(time => time == 0 || Math.Abs(time) is > 1e-10 and < 1e19);
        (decimal last, decimal gap) = fits ? (Exact(times[^1]), Exact(after) - Exact(before)) : (0, 0);
        double[] future =
        [
            .. Enumerable
                .Range(1, steps)
                .Select(step =>
                    fits
                        ? double.Parse(
                            (last + (step * gap)).ToString(CultureInfo.InvariantCulture),
                            CultureInfo.InvariantCulture
                        )
                        : times[^1] + (step * (after - before))
                ),
        ];
        return new Timeline(future);
    }

    private static decimal Exact(double value) =>
        decimal.Parse(value.ToString(CultureInfo.InvariantCulture), NumberStyles.Float, CultureInfo.InvariantCulture);

    private static Timeline Dates(TimeColumn times, int steps)
    {
        WrittenDate last = times.Date(times.Count - 1);
        Func<int, DateTime> after;
        if (CalendarMonths.Find(times) is { } months)
        {
            int gap = Median(months.Gaps(), times.Label(0).Contains('Q', StringComparison.OrdinalIgnoreCase) ? 3 : 1);
            after = step => months.After(last.Local, checked(step * gap));
        }
        else
        {
            long gap = Median(
                Enumerable
                    .Range(1, times.Count - 1)
                    .Where(row => !times.Repeats(row))
                    .Select(row => (times.Date(row).Instant - times.Date(row - 1).Instant).Ticks),
                TimeSpan.TicksPerDay
            );
            after = step => last.Local.AddTicks(checked(step * gap));
        }

        WrittenDate[] dates = [.. Enumerable.Range(1, steps).Select(step => last with { Local = after(step) })];
        return new Timeline(Array.ConvertAll(dates, date => date.Instant));
    }

    private static T Median<T>(IEnumerable<T> values, T otherwise) =>
        values.Order().ToArray() is { Length: > 0 } sorted ? sorted[(sorted.Length - 1) / 2] : otherwise;
}
