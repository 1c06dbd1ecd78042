using MathNet.Numerics;

namespace NativeKalman;

/// <summary>
/// Finds the step of distinct, rising times, which may skip some steps and be a little off the others.
/// </summary>
internal static class StepSearch
{
    /// <summary>
    /// The share of a step by which a time may be off: enough for decimal years and a change of clocks.
    /// </summary>
    public const double Tolerance = 0.17;

    /// <summary>The share of gaps that must be whole steps. Of gaps at random, about half would seem to be.</summary>
    private const double LeastWholeShare = 0.9;

    /// <summary>The share of gaps that must be about the least one, for that to be the step and not a stray.</summary>
    private const double LeastFinestShare = 0.1;

    /// <summary>Days of the week count as closed when their being absent by chance is less likely than this.</summary>
    private const double ChanceOfAbsence = 0.05;

    /// <summary>The days that dates must span to show a week that is not Monday to Friday.</summary>
    private const int DaysForOwnWeek = 21;

    /// <summary>Gaps from this many days up may be months.</summary>
    private const int DaysForMonths = 20;

    /// <summary>Whether a gap, whose two ends may each be off, is one or more whole steps.</summary>
    public static bool IsWhole(double steps) => steps > 0.5 && Math.Abs(steps - Math.Round(steps)) <= 2 * Tolerance;

    /// <summary>The step, and whether the times keep to it. If they do not, it is their median gap.</summary>
    public static (TimelineFrequency Step, bool Holds) OfNumbers(double[] times)
    {
        double[] gaps = Gaps(times, (before, after) => after - before);
        (double step, bool holds) = gaps.Length == 0 ? (1, true) : OfGaps(gaps);
        step = Array.IndexOf(gaps, step) is >= 0 and int i ? DecimalSteps.Add(times[i + 1], -1, times[i]) : step;
        int perYear = (int)Math.Round(1 / Math.Max(step, 1e-3));
        bool isYears = perYear is 2 or 4 or 12 or 52 && Math.Abs((step * perYear) - 1) < 0.05;
        isYears = isYears && times[0] >= 1000 && times[^1] < 3000;
        return (new(CalendarUnit.Number, step) { StepsPerYear = isYears ? perYear : null }, holds);
    }

    /// <inheritdoc cref="OfNumbers"/>
    public static (TimelineFrequency Step, bool Holds) OfDates(DateTime[] dates)
    {
        double[] gaps = Gaps(dates, (before, after) => (after - before).Ticks);
        if (gaps.Length == 0)
        {
            return (new(CalendarUnit.Day), true);
        }

        if ((ByMonths(dates, gaps) ?? ByWeekdays(dates, gaps)) is { } calendar)
        {
            return (calendar, true);
        }

        (double ticks, bool holds) = OfGaps(gaps);
        return (TimelineFrequency.OfTicks(Math.Round(ticks)), holds);
    }

    public static double[] Gaps<T>(T[] times, Func<T, T, double> between) => [.. times.Zip(times.Skip(1), between)];

    public static double Median(IEnumerable<double> gaps) =>
        gaps.Order().ToArray() is var sorted ? sorted[(sorted.Length - 1) / 2] : 0;

    // The median gap is the step unless most steps are skipped; then the least gap is.
    private static (double Step, bool Holds) OfGaps(double[] gaps)
    {
        double median = Median(gaps),
            least = gaps.Min();
        double[] finest = Array.FindAll(gaps, gap => gap < (1 + (2 * Tolerance)) * least);
        double usual = Refine(gaps, median),
            fine = Refine(gaps, Median(finest));
        return Keeps(gaps, usual) ? (usual, true)
            : finest.Length >= LeastFinestShare * gaps.Length && Keeps(gaps, fine) ? (fine, true)
            : (median, gaps.Count(gap => IsWhole(gap / median)) >= LeastWholeShare * gaps.Length);
    }

    /// <summary>
    /// Rounded times drift away from any one gap; the step is then measured over all that can be counted.
    /// </summary>
    private static double Refine(double[] gaps, double about)
    {
        if (Keeps(gaps, about))
        {
            return about;
        }

        double mean = gaps.Where(gap => Math.Abs((gap / about) - 1) < 2 * Tolerance).Average();
        return gaps.All(gap => IsWhole(gap / mean)) ? gaps.Sum() / gaps.Sum(gap => Math.Round(gap / mean)) : about;
    }

    /// <summary>Whether one grid passes within the tolerance of every time.</summary>
    private static bool Keeps(double[] gaps, double step)
    {
        double drift = 0,
            low = 0,
            high = 0;
        foreach (double gap in gaps)
        {
            drift += (gap / step) - Math.Max(1, Math.Round(gap / step));
            (low, high) = (Math.Min(low, drift), Math.Max(high, drift));
        }

        return high - low <= 2 * Tolerance;
    }

    private static TimelineFrequency? ByMonths(DateTime[] dates, double[] ticks)
    {
        double least = ticks.Min();
        if (least < DaysForMonths * TimeSpan.TicksPerDay)
        {
            return null;
        }

        double[] gaps = Gaps(dates, (before, after) => MonthDay.Position(after) - MonthDay.Position(before));
        long months = Euclid.GreatestCommonDivisor([.. gaps.Select(gap => (long)Math.Round(gap))]);
        MonthDay? exact = MonthDay.Exact(dates);

        // Multiples of one gap, such as four weeks, are not months, although a short run of them may look so.
        bool isFixed = least < 365 * TimeSpan.TicksPerDay && ticks.All(gap => gap % least == 0);
        return exact is not null || (!isFixed && Keeps(gaps, months))
            ? TimelineFrequency.OfMonths((int)months) with
            {
                DayOfMonth = exact ?? MonthDay.Near(dates),
            }
            : null;
    }

    private static TimelineFrequency? ByWeekdays(DateTime[] dates, double[] ticks)
    {
        double least = ticks.Min();
        if (!ticks.All(gap => IsWhole(gap / TimeSpan.TicksPerDay)) || ticks.All(gap => gap == least))
        {
            return null;
        }

        int span = (dates[^1].Date - dates[0].Date).Days + 1;
        WeekPattern seen = WeekPattern.Of(dates),
            usual = WeekPattern.MondayToFriday;
        bool isUsual = (seen.Mask & ~usual.Mask) == 0 && (span < DaysForOwnWeek || seen == usual);
        WeekPattern days = isUsual ? usual : seen;
        double open = days.Position(dates[^1].Date) - days.Position(dates[0].Date) + 1;
        double absentShare = (open - dates.Length + 1) / (open + 2);
        return
            days.Count > 1
            && (isUsual || span >= DaysForOwnWeek)
            && absentShare < 0.5
            && Math.Pow(absentShare, span - open) < ChanceOfAbsence
            ? new(CalendarUnit.Weekday) { Days = days }
            : null;
    }
}
