namespace NativeKalman;

/// <summary>Where in their months some dates fall.</summary>
/// <param name="Day">The day of the month; 31 stands for the last, and 0 for that of the date to go on from.</param>
/// <param name="OnWeekday">Whether a first or last day that falls on a weekend moves into the month.</param>
internal readonly record struct MonthDay(int Day, bool OnWeekday = false)
{
    private const int Last = 31;

    /// <summary>A weekend and a holiday keep a working day within so many days of its month's edge.</summary>
    private const int EdgeDays = 4;

    public bool IsLast => Day == Last;

    /// <summary>Months from the year 0, with the share of its month that has passed.</summary>
    public static double Position(DateTime date) =>
        (12 * date.Year) + date.Month + ((date.Day - 1 + date.TimeOfDay.TotalDays) / DaysIn(date));

    /// <summary>The one day of the month on which all the dates fall, if there is one.</summary>
    public static MonthDay? Exact(DateTime[] dates)
    {
        int day = dates.All(date => date.Day == DaysIn(date)) ? Last : dates.Max(date => date.Day);
        return dates.All(date => date.Day == Math.Min(day, DaysIn(date))) ? new MonthDay(day) : null;
    }

    /// <summary>Climate data are stamped at mid-month, and markets on the first or last working day.</summary>
    public static MonthDay Near(DateTime[] dates)
    {
        bool onWeekdays = dates.All(WeekPattern.MondayToFriday.Has);
        return dates.All(date => date.Day <= EdgeDays) ? new(1, onWeekdays)
            : dates.All(date => date.Day > DaysIn(date) - EdgeDays) ? new(Last, onWeekdays)
            : new(dates.All(date => date.Day is >= 14 and <= 17) ? 15 : 0);
    }

    public DateTime Advance(DateTime from, int months)
    {
        DateTime date = from.AddMonths(months);
        date = Day == 0 ? date : date.AddDays(Math.Min(Day, DaysIn(date)) - date.Day);
        while (OnWeekday && !WeekPattern.MondayToFriday.Has(date))
        {
            date = date.AddDays(IsLast ? -1 : 1);
        }

        return date;
    }

    private static int DaysIn(DateTime date) => DateTime.DaysInMonth(date.Year, date.Month);
}
