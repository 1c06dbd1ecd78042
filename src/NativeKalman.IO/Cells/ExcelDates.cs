using System.Globalization;

namespace NativeKalman.IO.Cells;

/// <summary>A spreadsheet's numbers for dates: days from 1899-12-30, so that 45292 is 2024-01-01.</summary>
internal static class ExcelDates
{
    private const double Year1908 = 3000;
    private const double Year1970 = 25_569;
    private const double Year2100 = 73_051;
    private const double EndOfCalendar = 2_958_465;

    // Excel counts a 29 February 1900, so earlier numbers are a day off.
    private const double March1900 = 61;

    private static readonly DateTime Epoch = new(1899, 12, 30);
    private static readonly int[] RoundMilliseconds = [3_600_000, 60_000, 1000];

    /// <summary>Whether a number could be one of a column of dates.</summary>
    public static bool MayBe(double days) => days is >= Year1908 and < Year2100;

    /// <summary>Whether such a range could be dates: it starts after 1908, and ends between 1970 and 2100.</summary>
    public static bool AreLikely(double first, double last) => MayBe(first) && MayBe(last) && last >= Year1970;

    /// <summary>The number of a date, to the millisecond.</summary>
    public static string ToText(DateTime date) =>
        (date - Epoch).TotalDays.ToString("0.########", CultureInfo.InvariantCulture);

    /// <summary>The cell's number, with either decimal mark; NaN if it has none.</summary>
    public static double Days(ReadOnlySpan<char> cell) =>
        NumberText.TryParse(cell, cell.Contains(',') ? ',' : '.', out double days) ? days : double.NaN;

    /// <summary>The date in the ISO way, or null if the cell is not such a number.</summary>
    public static string? ToIso(ReadOnlySpan<char> cell)
    {
        if (Days(cell) is not (>= March1900 and < EndOfCalendar and double days))
        {
            return null;
        }

        // 45292.04167 is 01:00, so take the roundest time that the digits allow.
        int decimals = cell.IndexOfAny('.', ',') is >= 0 and int mark ? cell.Length - mark - 1 : 0;
        double exact = days * TimeSpan.MillisecondsPerDay;
        double slack = TimeSpan.MillisecondsPerDay / Math.Pow(10, decimals) / 2;
        double rounded = RoundMilliseconds
            .Select(unit => Math.Round(exact / unit) * unit)
            .FirstOrDefault(time => Math.Abs(time - exact) <= slack, Math.Round(exact));
        return DateText.Iso(Epoch.AddTicks((long)rounded * TimeSpan.TicksPerMillisecond));
    }
}
