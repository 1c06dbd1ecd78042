using System.Globalization;
using System.Text;
using NativeKalman.Cli.Tables.Cells;
using NativeKalman.Cli.Tables.Times;

namespace NativeKalman.Cli.Tables;

/// <summary>Times beyond the last row of a table, with labels in the style of its own.</summary>
internal sealed record FutureTimes(Timeline Timeline, string[] Labels)
{
    /// <summary>The times in the unit of the table's timeline.</summary>
    public double[] Times => Timeline.Times.ToArray();

    public static FutureTimes After(TimeColumn times, int steps)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(steps);
        if (steps > TableLimits.Rows)
        {
            throw new InvalidDataException($"{steps} steps are more than the limit of {TableLimits.Rows} rows.");
        }

        try
        {
            return times.HasDates ? Dates(times, steps) : Numbers(times, steps);
        }
        catch (Exception error) when (error is ArgumentException or OverflowException)
        {
            throw new InvalidDataException(
                $"{times.Locate(times.Count - 1)}: {steps} steps from here pass "
                    + $"{(times.HasDates ? "the year 9999" : "the largest number")}; ask for fewer."
            );
        }
    }

    private static FutureTimes Numbers(TimeColumn column, int steps)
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
        return new FutureTimes(
            new Timeline(future),
            Array.ConvertAll(future, time => time.ToString(CultureInfo.InvariantCulture))
        );
    }

    private static decimal Exact(double value) =>
        decimal.Parse(value.ToString(CultureInfo.InvariantCulture), NumberStyles.Float, CultureInfo.InvariantCulture);

    private static FutureTimes Dates(TimeColumn times, int steps)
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
        return new FutureTimes(new Timeline(Array.ConvertAll(dates, date => date.Instant)), Write(dates, times));
    }

    private static T Median<T>(IEnumerable<T> values, T otherwise) =>
        values.Order().ToArray() is { Length: > 0 } sorted ? sorted[(sorted.Length - 1) / 2] : otherwise;

    // The shortest label shows whether numbers are padded, and the longest how fine the times are. A style is used
    // only if every label reads back as its date.
    private static string[] Write(WrittenDate[] dates, TimeColumn times)
    {
        TimeSpan? offset = times.Date(times.Count - 1).Offset;
        string[] recent =
        [
            .. Enumerable
                .Range(0, times.Count)
                .Reverse()
                .Take(1000)
                .Where(row => times.Date(row).Offset == offset)
                .Select(times.Label)
                .OrderBy(label => label.Length),
        ];
        string[] examples = recent.Any(label => label.Count(char.IsAsciiLetter) > 3)
            ? [.. recent.Where(label => !label.Contains("May", StringComparison.Ordinal)).Take(1), recent[^1]]
            : [recent[0], recent[^1]];
        foreach (string example in examples)
        {
            var format = new StringBuilder();
            _ = DateText.TryParse(example, times.DateOrder, out _, format);
            string[] labels = Write(dates, format.ToString());
            if (
                labels
                    .Zip(dates)
                    .All(pair =>
                        DateText.TryParse(pair.First, times.DateOrder, out WrittenDate read) && read == pair.Second
                    )
            )
            {
                return labels;
            }
        }

        string zone = offset is { } known ? $"'{(known < TimeSpan.Zero ? '-' : '+')}{known:hh\\:mm}'" : "";
        return Write(dates, "yyyy-MM-ddTHH:mm:ss.FFFFFFF" + zone);
    }

    private static string[] Write(WrittenDate[] dates, string format) =>
        Array.ConvertAll(dates, date =>
            date.Local.ToString(
                format.Replace('\0', (char)('1' + ((date.Local.Month - 1) / 3))),
                CultureInfo.InvariantCulture
            )
        );
}
