using NativeKalman.IO.Cells;
using NativeKalman.IO.Input;

namespace NativeKalman.IO.Columns;

/// <summary>Finds a date that is spread over columns, such as year,month,day or YY MM DD hh mm.</summary>
/// <param name="table">The table.</param>
/// <param name="isFree">Whether a column may be part of the time.</param>
internal sealed class DateParts(RawTable table, Func<int, bool> isFree)
{
    private const int CheckedRows = 50;

    private static readonly Part Year = new("", "year", ["yyyy", "yy", "yr", "jahr", "année", "año"], 0, 9999);
    private static readonly Part Month = new("-", "month", ["mm", "mo", "mon", "mnth", "monat", "mois", "mes"], 1, 12);
    private static readonly Part Day = new("-", "day", ["dd", "dy", "da", "tag", "jour", "día"], 1, 31);
    private static readonly Part Quarter = new(TimeSource.QuarterJoint, "quarter", ["qtr", "q"], 1, 4);
    private static readonly Part Week = new(TimeSource.WeekJoint, "isoweek", ["week", "wk"], 1, 53);
    private static readonly Part Ordinal = new(TimeSource.OrdinalJoint, "dayofyear", ["doy", "yday", "jday"], 1, 366);

    private static readonly Part[] Clock =
    [
        new("T", "hour", ["hh", "hr", "stunde"], 0, 24),
        new(":", "minute", ["mm", "mn", "mi", "min"], 0, 59),
        new(":", "second", ["ss", "sec"], 0, 59),
    ];

    private static readonly Part[][] Layouts =
    [
        [Year, Month, Day, .. Clock],
        [Year, Ordinal, .. Clock],
        [Year, Quarter],
        [Year, Week],
    ];

    /// <summary>The year and the columns that divide it, or null.</summary>
    public TimeSource? Find()
    {
        foreach (Part[] layout in Layouts)
        {
            if (Columns(layout, -1) is { Length: > 1 } columns)
            {
                return new TimeSource(columns, Joints: Array.ConvertAll(layout, part => part.Joint));
            }
        }

        // The Bureau of Labor Statistics writes a year and a period, such as M01.
        return
            Columns([Year], -1) is [int year]
            && table.Find(["period"]) is >= 0 and int period
            && table.FirstCell(period) is ['M', _, _] or ['Q', _] or ['Q', '0', _]
            ? new TimeSource(
                [year, period],
                Joints: ["", table.FirstCell(period)[0] == 'Q' ? TimeSource.QuarterJoint : "-"]
            )
            : null;
    }

    /// <summary>The columns of the hour, the minute and the second that go with a column of dates.</summary>
    public int[] ClockAfter(int dates) => Columns(Clock, dates);

    // A full name counts anywhere. A short one, such as mm, must follow the part before it and have fitting values.
    private int[] Columns(Part[] layout, int previous)
    {
        var columns = new List<int>();
        foreach (Part part in layout)
        {
            int column = table.Find([part.Name]);
            IEnumerable<int> places = previous < 0 ? table.Columns : table.Columns.Skip(previous + 1).Take(1);
            previous = column >= 0 ? column : places.FirstOrDefault(each => IsShort(part, each), -1);
            if (previous < 0 || !isFree(previous))
            {
                break;
            }

            columns.Add(previous);
        }

        return [.. columns];
    }

    private bool IsShort(Part part, int column) =>
        part.ShortNames.Contains(table.Keys[column])
        && table
            .Rows.Take(CheckedRows)
            .All(row =>
                NumberText.TryParse(row[column], '.', out double value)
                && double.IsInteger(value)
                && value >= part.Least
                && value <= part.Most
            );

    private sealed record Part(string Joint, string Name, string[] ShortNames, int Least, int Most);
}
