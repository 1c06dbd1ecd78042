using System.Globalization;
using System.Text;

namespace NativeKalman.IO.Cells;

/// <summary>A date as it was written: the reading of the clock, and the zone's offset if one was given.</summary>
internal readonly record struct WrittenDate(DateTime Local, TimeSpan? Offset)
{
    /// <summary>In UTC if there is a zone. The machine's own zone plays no part.</summary>
    public DateTime Instant =>
        Offset is { } offset ? new DateTime(Local.Ticks - offset.Ticks, DateTimeKind.Utc) : Local;

    public static WrittenDate At(Timeline times, int row)
    {
        TimeSpan? offset = times.Offsets.IsEmpty ? null : times.Offsets.Span[row];
        return new WrittenDate(new DateTime(times.Dates.Span[row].Ticks + (offset?.Ticks ?? 0)), offset);
    }
}

/// <summary>Reads dates, and can give the <see cref="DateFormat"/> that writes other dates in the same style.</summary>
internal ref partial struct DateText
{
    /// <summary>The length of 1/2/24 and of 2024Q1.</summary>
    public const int ShortestDate = 6;
    public const int MostOffsetMinutes = 14 * 60;

    private const int LongestDate = 50;

    // POSIX's rule: 69 is 1969, and 68 is 2068.
    private const int FirstTwoDigitYear = 1969;

    private static readonly string[] Months = DateTimeFormatInfo.InvariantInfo.MonthNames[..12];

    private static readonly string[] Weekdays = DateTimeFormatInfo.InvariantInfo.DayNames;

    private readonly StringBuilder? format;
    private ReadOnlySpan<char> rest;
    private int year;
    private int month = 1;
    private int day = 1;

    private DateText(ReadOnlySpan<char> text, StringBuilder? format)
    {
        rest = text;
        this.format = format;
    }

    public static bool IsDate(ReadOnlySpan<char> text) =>
        text.Length is >= ShortestDate and <= LongestDate
        && (TryParse(text, DateOrder.DayFirst, out _) || TryParse(text, DateOrder.MonthFirst, out _));

    /// <summary>To the millisecond, and without the time of day at midnight.</summary>
    public static string Iso(DateTime date) =>
        date.ToString(
            date.TimeOfDay.Ticks < TimeSpan.TicksPerMillisecond ? "yyyy-MM-dd" : "yyyy-MM-ddTHH:mm:ss.FFF",
            CultureInfo.InvariantCulture
        );

    /// <summary>Whether the text is a time of day, such as 13:45.</summary>
    public static bool IsClock(ReadOnlySpan<char> text)
    {
        var reader = new DateText(text, null);
        return text.Contains(':') && reader.Clock(out _) && reader.Zone(out _) && reader.rest.IsEmpty;
    }

    /// <summary>A four-digit year in front, or a month in letters, overrides <paramref name="order"/>.</summary>
    public static bool TryParse(
        ReadOnlySpan<char> text,
        DateOrder order,
        out WrittenDate date,
        StringBuilder? format = null
    )
    {
        date = default;
        var reader = new DateText(text, format);
        if (
            !reader.Day(order)
            || reader.year is < 1 or > 9999
            || reader.month is < 1 or > 12
            || reader.day < 1
            || reader.day > DateTime.DaysInMonth(reader.year, reader.month)
        )
        {
            return false;
        }

        long clock = 0;
        TimeSpan? offset = null;
        if (
            !reader.rest.IsEmpty
            && !(reader.Literal("Tt ,:_") && reader.Blanks() && reader.Clock(out clock) && reader.Zone(out offset))
        )
        {
            return false;
        }

        long ticks = new DateTime(reader.year, reader.month, reader.day).Ticks + clock;
        long instant = ticks - (offset?.Ticks ?? 0);
        if (!reader.rest.IsEmpty || instant < 0 || Math.Max(ticks, instant) > DateTime.MaxValue.Ticks)
        {
            return false;
        }

        date = new WrittenDate(new DateTime(ticks), offset);
        return true;
    }

    private readonly int DigitsAt(int start) =>
        start > rest.Length ? 0
        : rest[start..].IndexOfAnyExceptInRange('0', '9') is >= 0 and int count ? count
        : rest.Length - start;

    private bool Day(DateOrder order)
    {
        if (Name(Weekdays, 'd', out _) && !Gap())
        {
            return false;
        }

        int digits = DigitsAt(0);
        if (digits is 6 or 8)
        {
            // 20140131 is a number, unless a time of day follows or the user says that it is a date.
            return (order == DateOrder.YearFirst || rest[digits..].StartsWith('T'))
                && Number('y', 4, out year)
                && Number('M', 2, out month)
                && (digits == 6 || Number('d', 2, out day));
        }

        if (digits == 4 || (digits == 2 && order == DateOrder.YearFirst))
        {
            return Year() && YearFirst(order);
        }

        if (digits == 0)
        {
            return rest.StartsWith('Q')
                ? QuarterFirst()
                : MonthName() && Gap() && (DigitsAt(0) == 4 || (Short('d', out day) && Gap())) && Year();
        }

        char separator = digits < rest.Length ? rest[digits] : '\0';
        int second = DigitsAt(digits + 1);
        if (second == 0)
        {
            return Short('d', out day) && (Gap() ? MonthName() && Gap() : MonthName()) && Year();
        }

        if (second == 4)
        {
            return Short('M', out month) && Literal("/-") && Year();
        }

        bool both =
            order == DateOrder.MonthFirst
                ? Short('M', out month) && Literal("/-.") && Short('d', out day)
                : Short('d', out day) && Literal("/-.") && Short('M', out month);
        return both && Literal([separator]) && Year();
    }

    private bool YearFirst(DateOrder order)
    {
        if (Period() is bool isPeriod)
        {
            return isPeriod;
        }

        if (rest is [' ', ..] or ['-', 'M', >= '0' and <= '9', ..])
        {
            return (Literal(" ") ? MonthName() : Literal("-") && Literal("M") && Short('M', out month)) && rest.IsEmpty;
        }

        char separator = rest.IsEmpty ? '\0' : rest[0];
        return Literal("-/.M")
            && (DigitsAt(0) > 0 ? Short('M', out month) : MonthName())
            && (
                rest.IsEmpty
                    ? separator != '.' || order == DateOrder.YearFirst
                    : Literal([separator]) && Short('d', out day)
            );
    }

    private bool Year()
    {
        int digits = DigitsAt(0);
        bool found = digits is 2 or 4 && Number('y', digits, out year);
        year +=
            digits != 2 ? 0
            : year < FirstTwoDigitYear % 100 ? 2000
            : 1900;
        return found;
    }

    private bool MonthName() => Name(Months, 'M', out month);

    // Three or more letters from the start of one of the names, which count from 1.
    private bool Name(string[] names, char symbol, out int number)
    {
        int length = 0;
        while (length < rest.Length && char.IsAsciiLetter(rest[length]))
        {
            length++;
        }

        for (number = 1; number <= names.Length && length >= 3; number++)
        {
            if (names[number - 1].AsSpan().StartsWith(rest[..length], StringComparison.OrdinalIgnoreCase))
            {
                format?.Append(symbol, length == names[number - 1].Length && length > 3 ? 4 : 3);
                rest = rest[length..];
                return true;
            }
        }

        return false;
    }

    private bool Clock(out long ticks)
    {
        (int hour, int minute, int second, long fraction) = (0, 0, 0, 0);
        ticks = 0;
        bool isTwelveHour =
            rest.IndexOfAny('M', 'm') is > 0 and int letter && rest[letter - 1] is 'A' or 'a' or 'P' or 'p';
        int digits = DigitsAt(0);
        bool found = digits is 4 or 6
            ? Number('H', 2, out hour) && Number('m', 2, out minute) && (digits == 4 || Number('s', 2, out second))
            : Short(isTwelveHour ? 'h' : 'H', out hour)
                && (
                    !Literal(":")
                    || (
                        Number('m', 2, out minute)
                        && (!Literal(":") || (Number('s', 2, out second) && Fraction(out fraction)))
                    )
                );
        if (found && isTwelveHour)
        {
            found = hour is >= 1 and <= 12 && Optional(" ") && rest is ['A' or 'a' or 'P' or 'p', 'M' or 'm', ..];
            hour = (hour % 12) + (rest is ['P' or 'p', ..] ? 12 : 0);
            rest = found ? rest[2..] : rest;
            format?.Append("tt");
        }

        ticks = (((((hour * 60L) + minute) * 60) + second) * TimeSpan.TicksPerSecond) + fraction;
        return found && minute < 60 && second < 60 && ticks <= TimeSpan.TicksPerDay;
    }

    // Digits beyond the seventh, a tenth of a microsecond, are dropped.
    private bool Fraction(out long ticks)
    {
        ticks = 0;
        if (!Literal(".,"))
        {
            return true;
        }

        int digits = DigitsAt(0);
        for (int i = 0; i < 7; i++)
        {
            ticks = (10 * ticks) + (i < digits ? rest[i] - '0' : 0);
        }

        format?.Append('f', Math.Min(digits, 7));
        rest = rest[digits..];
        return digits > 0;
    }

    private bool Zone(out TimeSpan? offset)
    {
        offset = null;
        if (rest.IsEmpty)
        {
            return true;
        }

        format?.Append('\'').Append(rest).Append('\'');
        ReadOnlySpan<char> zone = rest.TrimStart(' ');
        rest = default;
        zone =
            zone is "Z" or "z" ? ""
            : zone.StartsWith("UTC") || zone.StartsWith("GMT") ? zone[3..]
            : zone;
        var reader = new DateText(zone, null);
        (int hours, int minutes) = (0, 0);
        bool found =
            zone.IsEmpty
            || (
                reader.Literal("+-")
                && reader.Number('H', Math.Clamp(reader.DigitsAt(0), 1, 2), out hours)
                && (
                    reader.rest.IsEmpty
                    || ((reader.Literal(":") || zone.Length == 5) && reader.Number('m', 2, out minutes))
                )
            );
        offset = new TimeSpan(hours, minutes, 0) * (zone.StartsWith('-') ? -1 : 1);
        return found && reader.rest.IsEmpty && minutes < 60 && (60 * hours) + minutes <= MostOffsetMinutes;
    }

    private bool Short(char symbol, out int value)
    {
        value = 0;
        return DigitsAt(0) is (1 or 2) and int digits && Number(symbol, digits, out value);
    }

    private bool Number(char symbol, int digits, out int value)
    {
        value = 0;
        for (int i = 0; i < digits; i++)
        {
            if (i >= rest.Length || !char.IsAsciiDigit(rest[i]))
            {
                return false;
            }

            value = (10 * value) + (rest[i] - '0');
        }

        format?.Append(symbol, char.IsControl(symbol) ? 1 : digits);
        rest = rest[digits..];
        return true;
    }

    private bool Gap() => Literal(" -/.,") && Blanks();

    private bool Optional(scoped ReadOnlySpan<char> choices)
    {
        _ = Literal(choices);
        return true;
    }

    private bool Blanks()
    {
        while (Literal(" ")) { }

        return true;
    }

    private bool Literal(scoped ReadOnlySpan<char> choices)
    {
        if (rest.IsEmpty || !choices.Contains(rest[0]))
        {
            return false;
        }

        format?.Append('\\').Append(rest[0]);
        rest = rest[1..];
        return true;
    }
}
