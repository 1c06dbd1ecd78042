using System.Globalization;

namespace NativeKalman.IO.Cells;

// Dates that count quarters, half-years, weeks or days of the year. Each stands for its first day.
internal ref partial struct DateText
{
    // Part numbers also look like 1234-056.
    private const int FirstOrdinalYear = 1800;
    private const int LastOrdinalYear = 2199;

    /// <summary>Q1 2024.</summary>
    private bool QuarterFirst() => Literal("Q") && PartOfYear(4, DateFormat.Quarter) && Gap() && Year();

    /// <summary>What follows the year in 2024Q1, 2024-S2, 2024-W05-3 or 2024-045; null if it is none of them.</summary>
    private bool? Period() =>
        rest switch
        {
            ['Q' or 'q', _] or ['-' or ' ', 'Q' or 'q', _] => Optional("- ")
                && Literal("Qq")
                && PartOfYear(4, DateFormat.Quarter),
            ['S' or 'H', _] or ['-' or ' ', 'S' or 'H', _] => Optional("- ")
                && Literal("SH")
                && PartOfYear(2, DateFormat.HalfYear),
            ['W', ..] or ['-' or ' ', 'W', ..] => IsoWeek(),
            ['-', ..] when DigitsAt(1) == 3 => Literal("-") && DayOfYear(),
            _ => null,
        };

    private bool PartOfYear(int parts, char symbol)
    {
        bool found = Number(symbol, 1, out int part) && part >= 1 && part <= parts;
        month = (12 / parts * (part - 1)) + 1;
        return found;
    }

    private bool IsoWeek()
    {
        format?.Replace("yyyy", $"{DateFormat.WeekYear}");
        int weekday = 1;
        if (
            !(Optional("- ") && Literal("W") && Number(DateFormat.Week, Math.Clamp(DigitsAt(0), 1, 2), out int week))
            || ((Literal("-") || DigitsAt(0) == 1) && !Number(DateFormat.Weekday, 1, out weekday))
            || year is < 1 or >= 9999
            || weekday is < 1 or > 7
            || week < 1
            || week > ISOWeek.GetWeeksInYear(year)
        )
        {
            return false;
        }

        (year, month, day) = ISOWeek.ToDateTime(year, week, (DayOfWeek)(weekday % 7));
        return true;
    }

    private bool DayOfYear()
    {
        if (
            !Number(DateFormat.DayOfYear, 3, out int ordinal)
            || year is < FirstOrdinalYear or > LastOrdinalYear
            || ordinal < 1
            || ordinal > (DateTime.IsLeapYear(year) ? 366 : 365)
        )
        {
            return false;
        }

        (year, month, day) = new DateTime(year, 1, 1).AddDays(ordinal - 1);
        return true;
    }
}
