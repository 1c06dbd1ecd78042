namespace NativeKalman.IO.Times;

/// <summary>Dates that go by calendar months: on one day of the month, at its end, or about its middle.</summary>
/// <param name="Numbers">For each row, its month counted from the year 0.</param>
/// <param name="Day">The day of the month; 31 stands for the last.</param>
internal sealed record CalendarMonths(int[] Numbers, int Day)
{
    /// <summary>Null unless the times are such dates.</summary>
    public static CalendarMonths? Find(TimeColumn times)
    {
        if (!times.HasDates)
        {
            return null;
        }

        DateTime[] dates = [.. Enumerable.Range(0, times.Count).Select(row => times.Date(row).Local)];
        int[] months = Array.ConvertAll(dates, date => (12 * date.Year) + date.Month - 1);
        int[] moves = [.. Enumerable.Range(1, times.Count - 1).Where(row => !times.Repeats(row))];
        if (
            moves.Any(row => months[row] <= months[row - 1])
            || (moves.Length == 0 && times.Label(0).Count(char.IsAsciiDigit) > 6)
        )
        {
            return null;
        }

        int day = dates.All(date => date.Day == DaysIn(date)) ? 31 : dates.Max(date => date.Day);
        if (dates.All(date => date.Day == Math.Min(day, DaysIn(date))))
        {
            return new CalendarMonths(months, day);
        }

        // Climate data are stamped at mid-month, and markets at the first or last working day. Equal gaps are days.
        bool isNear =
            dates.All(date => date.Day is >= 14 and <= 17)
            || dates.All(date => date.Day <= 4)
            || dates.All(date => date.Day >= DaysIn(date) - 3);
        return isNear && moves.Select(row => dates[row] - dates[row - 1]).Distinct().Count() > 1
            ? new CalendarMonths(
                months,
                day > 24 ? 31
                    : day <= 4 ? 1
                    : 15
            )
            : null;
    }

    /// <summary>The gaps in months between distinct dates.</summary>
    public int[] Gaps() => [.. Numbers.Zip(Numbers.Skip(1), (before, after) => after - before).Where(gap => gap > 0)];

    /// <summary>The date that falls <paramref name="months"/> after <paramref name="last"/>.</summary>
    public DateTime After(DateTime last, int months)
    {
        DateTime date = last.AddMonths(months);
        return date.AddDays(Math.Min(Day, DaysIn(date)) - date.Day);
    }

    private static int DaysIn(DateTime date) => DateTime.DaysInMonth(date.Year, date.Month);
}
