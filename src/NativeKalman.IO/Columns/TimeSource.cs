using System.Globalization;
using NativeKalman.IO.Cells;
using NativeKalman.IO.Input;
using NativeKalman.IO.Storage;

namespace NativeKalman.IO.Columns;

/// <summary>The columns that give a row's time.</summary>
/// <param name="Columns">None; one; a date and a time of day; or year, month and so on.</param>
/// <param name="Index">The last of the leading columns of row numbers, which are no series; or -1.</param>
/// <param name="Joints">
/// What stands before each column's cell when they are joined, if not a date and its clock.
/// </param>
internal sealed record TimeSource(int[] Columns, int Index = -1, string[]? Joints = null)
{
    public const string QuarterJoint = "Q";
    public const string WeekJoint = "-W";

    /// <summary>Stands for the dash before a day of the year, which has three digits.</summary>
    public const string OrdinalJoint = "-D";

    private static readonly string[] DateAndClock = ["", " ", ":", ":"];

    /// <summary>Whether the first column holds <see cref="ExcelDates"/>, which then count as ISO dates.</summary>
    public bool IsExcel { get; init; }

    /// <summary>The column that says whose time it is, or -1.</summary>
    public int Subject { get; init; } = -1;

    public bool Uses(int column) => column <= Index || column == Subject || Columns.Contains(column);

    /// <summary>The time as written; one that is spread over columns is joined in the ISO way.</summary>
    public ReadOnlySpan<char> Text(Row row, Span<char> buffer = default)
    {
        if (Columns.Length == 1)
        {
            return Cell(row, 0, buffer);
        }

        // Each cell is cut to a length that no part of a date has.
        string[] joints = Joints ?? DateAndClock;
        Span<char> part = stackalloc char[CellSource.BufferLength];
        Span<char> text = stackalloc char[(Columns.Length + 1) * 2 * CellSource.BufferLength];
        int length = 0;
        for (int i = 0; i < Columns.Length; i++)
        {
            ReadOnlySpan<char> cell = Cell(row, i, part);
            length += Join(joints[i], cell[..Math.Min(cell.Length, part.Length)], text[length..]);
            if (i == Columns.Length - 1 && joints[i] is "T" or " " && !cell.Contains(':'))
            {
                length += Join(":", "00", text[length..]);
            }
        }

        Span<char> result = length <= buffer.Length ? buffer[..length] : new char[length];
        text[..length].CopyTo(result);
        return result;
    }

    /// <summary>
    /// The cells for a time that has no row: the inverse of <see cref="Text"/>, in the style of a row.
    /// </summary>
    public string[] Split(string label, DateTime date, Row model)
    {
        if (Joints is not null)
        {
            int[] parts = Joints[1] switch
            {
                QuarterJoint => [date.Year, (date.Month + 2) / 3],
                WeekJoint => [ISOWeek.GetYear(date), ISOWeek.GetWeekOfYear(date)],
                OrdinalJoint => [date.Year, date.DayOfYear, date.Hour, date.Minute, date.Second],
                _ => [date.Year, date.Month, date.Day, date.Hour, date.Minute, date.Second],
            };
            return [.. Columns.Select((column, i) => Imitate(model[column].ToString(), parts[i], isYear: i == 0))];
        }

        if (Columns.Length == 1)
        {
            return [IsExcel ? ExcelDates.ToText(date) : label];
        }

        int end = label.LastIndexOfAny([' ', 'T'], label.IndexOf(':', StringComparison.Ordinal));
        string day = IsExcel ? ExcelDates.ToText(date.Date) : label[..end];
        int[] clock = [date.Hour, date.Minute, date.Second];
        return model[Columns[1]].Contains(':')
            ? [day, label[(end + 1)..]]
            : [day, .. Columns[1..].Select((column, i) => Imitate(model[column].ToString(), clock[i], isYear: false))];
    }

    // A part of a date, written as in 7, 07, M07 or Jul.
    private static string Imitate(string model, int value, bool isYear) =>
        model switch
        {
            [_, _] when isYear => $"{value % 100:00}",
            ['M' or 'Q', >= '0' and <= '9', ..] => model[0] + $"{value}".PadLeft(model.Length - 1, '0'),
            ['0', _] or ['0', _, _] when !model.Contains('.') => $"{value}".PadLeft(model.Length, '0'),
            [>= 'A', ..] when value is >= 1 and <= 12 => DateTimeFormatInfo.InvariantInfo.GetAbbreviatedMonthName(
                value
            ),
            _ => $"{value}",
        };

    // Writes a joint and its cell. pandas writes whole numbers as 12.0 in a column that once had a gap.
    private static int Join(string joint, ReadOnlySpan<char> cell, Span<char> text)
    {
        cell = cell.EndsWith(".0") ? cell[..^2] : cell;
        cell = joint == QuarterJoint ? cell.TrimStart("Qq0") : cell;
        (joint, int width) = joint switch
        {
            QuarterJoint => (joint, 1),
            OrdinalJoint => ("-", 3),
            _ => (joint, 2),
        };
        int zeros = cell.IsEmpty ? 0 : Math.Max(0, width - cell.Length);
        joint.CopyTo(text);
        text.Slice(joint.Length, zeros).Fill('0');
        cell.CopyTo(text[(joint.Length + zeros)..]);
        return joint.Length + zeros + cell.Length;
    }

    private ReadOnlySpan<char> Cell(Row row, int part, Span<char> buffer) =>
        IsExcel && part == 0 && ExcelDates.ToIso(row[Columns[0]]) is { } date ? date : row.Text(Columns[part], buffer);
}
