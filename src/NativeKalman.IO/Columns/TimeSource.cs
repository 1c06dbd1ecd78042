using NativeKalman.IO.Cells;
using NativeKalman.IO.Input;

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

    public bool Uses(int column) => column <= Index || Columns.Contains(column);

    /// <summary>The time as written; one that is spread over columns is joined in the ISO way.</summary>
    public ReadOnlySpan<char> Text(Row row)
    {
        if (Columns.Length == 1)
        {
            return Cell(row, Columns[0]);
        }

        string[] joints = Joints ?? DateAndClock;
        string text = string.Concat(Columns.Select((column, i) => Part(Cell(row, column).ToString(), joints[i])));
        bool endsWithHour = joints[Columns.Length - 1] is "T" or " " && !DateText.IsClock(row[Columns[^1]]);
        return endsWithHour ? text + ":00" : text;
    }

    private ReadOnlySpan<char> Cell(Row row, int column) =>
        IsExcel && column == Columns[0] && ExcelDates.ToIso(row[column]) is { } date ? date : row[column];

    // A cell with its joint before it. pandas writes whole numbers as 12.0 in a column that once had a gap.
    private static string Part(string cell, string joint)
    {
        cell = cell.EndsWith(".0", StringComparison.Ordinal) ? cell[..^2] : cell;
        return joint switch
        {
            QuarterJoint => joint + cell.TrimStart('Q', 'q', '0'),
            OrdinalJoint => "-" + cell.PadLeft(3, '0'),
            _ => joint + (cell.Length == 1 ? "0" + cell : cell),
        };
    }
}
