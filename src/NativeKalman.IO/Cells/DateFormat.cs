using System.Globalization;
using System.Text;

namespace NativeKalman.IO.Cells;

/// <summary>A .NET format for dates, in which control characters stand for the parts that .NET cannot write.</summary>
internal static class DateFormat
{
    public const char Quarter = '\u0001';
    public const char HalfYear = '\u0002';
    public const char WeekYear = '\u0003';
    public const char Week = '\u0004';
    public const char Weekday = '\u0005';
    public const char DayOfYear = '\u0006';

    public static string Write(DateTime date, string format) =>
        date.ToString(
            format.AsSpan().ContainsAnyInRange(Quarter, DayOfYear)
                ? string.Concat(format.Select(symbol => Spell(symbol, date)))
                : format,
            CultureInfo.InvariantCulture
        );

    /// <summary>The stretch of time that a date such as 2024-03 stands for; null if it names a day.</summary>
    public static TimelineFrequency? Period(string date, DateOrder order)
    {
        var built = new StringBuilder();
        string format = DateText.TryParse(date, order, out _, built) ? built.ToString() : "d";
        return format.AsSpan().ContainsAny('d', Weekday, DayOfYear) ? null
            : format.Contains(Week) ? new(CalendarUnit.Week)
            : format.Contains(Quarter) ? new(CalendarUnit.Quarter)
            : new(CalendarUnit.Month, format.Contains(HalfYear) ? 6 : 1);
    }

    private static string Spell(char symbol, DateTime date) =>
        symbol switch
        {
            Quarter => $"{(date.Month + 2) / 3}",
            HalfYear => $"{(date.Month + 5) / 6}",
            WeekYear => $"{ISOWeek.GetYear(date):0000}",
            Week => $"{ISOWeek.GetWeekOfYear(date):00}",
            Weekday => $"{(((int)date.DayOfWeek + 6) % 7) + 1}",
            DayOfYear => $"{date.DayOfYear:000}",
            _ => $"{symbol}",
        };
}
