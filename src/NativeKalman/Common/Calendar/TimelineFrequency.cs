using System.Globalization;

namespace NativeKalman;

/// <summary>The step from one time of a <see cref="Timeline"/> to the next, such as 15 minutes or a month.</summary>
public sealed record TimelineFrequency
{
    private const int WeeksPerYear = 52;

    /// <summary>A step of <paramref name="count"/> units. From weekdays up, the count must be whole.</summary>
    public TimelineFrequency(CalendarUnit unit, double count = 1)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan((uint)unit, (uint)CalendarUnit.Year, nameof(unit));
        if (!(count > 0 && double.IsFinite(count)) || (unit >= CalendarUnit.Weekday && !double.IsInteger(count)))
        {
            throw new ArgumentOutOfRangeException(nameof(count), "A step is above 0, and whole from weekdays up.");
        }

        (Unit, Count) = (unit, count);
    }

    /// <summary>What the step is counted in.</summary>
    public CalendarUnit Unit { get; }

    /// <summary>How many units make a step.</summary>
    public double Count { get; }

    /// <summary>Whether the dates fall on the last day, or the last weekday, of their months.</summary>
    public bool IsMonthEnd => Months > 0 && DayOfMonth.IsLast;

    /// <summary>
    /// The steps in the shortest of a day, a week and a year that holds two or more whole ones: 24 for hours, 7 for
    /// days, 52 for weeks and 12 for months. Null if there is none.
    /// </summary>
    public int? Period =>
        Unit switch
        {
            CalendarUnit.Number => StepsPerYear,
            CalendarUnit.Weekday => Whole(Days.Count / Count),
            CalendarUnit.Week => Whole(WeeksPerYear / Count),
            >= CalendarUnit.Month => Whole(12.0 / Months),
            _ => Whole(TimeSpan.TicksPerDay / Ticks) ?? Whole(7 * TimeSpan.TicksPerDay / Ticks),
        };

    internal WeekPattern Days { get; init; } = WeekPattern.MondayToFriday;

    internal MonthDay DayOfMonth { get; init; }

    /// <summary>Set where plain numbers are years with a fraction, as R writes them.</summary>
    internal int? StepsPerYear { get; init; }

    /// <summary>Whether steps follow the wall clock across a change of offset, and not the time that passes.</summary>
    internal bool FollowsClock { get; init; }

    /// <summary>The months in a step, or 0 if it is not counted in them.</summary>
    internal int Months =>
        (int)Count
        * Unit switch
        {
            CalendarUnit.Month => 1,
            CalendarUnit.Quarter => 3,
            CalendarUnit.Year => 12,
            _ => 0,
        };

    private double Ticks => Count * TicksOf(Unit);

    /// <summary>In words, such as "15 minutes" or "1 month, at its end".</summary>
    public override string ToString()
    {
        string count = Count.ToString("G6", CultureInfo.InvariantCulture);
        string step = $"{count} {Unit.ToString().ToLowerInvariant()}{(Count == 1 ? "" : "s")}";
        return Unit switch
        {
            CalendarUnit.Number => count,
            CalendarUnit.Weekday when Days != WeekPattern.MondayToFriday => $"{step} ({Days})",
            _ => IsMonthEnd ? $"{step}, at month ends" : step,
        };
    }

    /// <summary>A fixed length of time, in the largest unit of which it is a whole number.</summary>
    internal static TimelineFrequency OfTicks(double ticks)
    {
        CalendarUnit[] units = [CalendarUnit.Week, CalendarUnit.Day, CalendarUnit.Hour, CalendarUnit.Minute];
        CalendarUnit unit = units.FirstOrDefault(
            unit => ticks % TicksOf(unit) == 0,
            units.Skip(1).FirstOrDefault(unit => ticks >= 2 * TicksOf(unit), CalendarUnit.Second)
        );
        return new TimelineFrequency(unit, ticks / TicksOf(unit));
    }

    internal static TimelineFrequency OfMonths(int months) =>
        months % 12 == 0 ? new(CalendarUnit.Year, months / 12)
        : months % 3 == 0 ? new(CalendarUnit.Quarter, months / 3)
        : new(CalendarUnit.Month, months);

    /// <summary>The steps from one date to another, with a fraction if the second is not on one.</summary>
    internal double StepsBetween(DateTime from, DateTime to) =>
        Months > 0 ? (MonthDay.Position(to) - MonthDay.Position(from)) / Months
        : Unit == CalendarUnit.Weekday ? (Days.Position(to) - Days.Position(from)) / Count
        : (to - from).Ticks / Ticks;

    /// <exception cref="ArgumentOutOfRangeException">The result is after the year 9999.</exception>
    internal DateTime Advance(DateTime from, long steps) =>
        Months > 0 ? DayOfMonth.Advance(from, (int)Math.Min((double)steps * Months, int.MaxValue))
        : Unit == CalendarUnit.Weekday ? Days.Advance(from, steps * Count)
        : from.AddTicks((long)Math.Min(Math.Round(steps * Ticks), DateTime.MaxValue.Ticks));

    private static double TicksOf(CalendarUnit unit) =>
        unit switch
        {
            CalendarUnit.Second => TimeSpan.TicksPerSecond,
            CalendarUnit.Minute => TimeSpan.TicksPerMinute,
            CalendarUnit.Hour => TimeSpan.TicksPerHour,
            CalendarUnit.Week => 7 * TimeSpan.TicksPerDay,
            _ => TimeSpan.TicksPerDay,
        };

    private static int? Whole(double steps) =>
        steps is >= 2 and <= int.MaxValue && double.IsInteger(steps) ? (int)steps : null;
}
