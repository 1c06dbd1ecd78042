using NativeKalman.IO.Cells;
using NativeKalman.IO.Input;

namespace NativeKalman.IO.Columns;

/// <summary>Finds the time column: by its name, else by its dates, else by how the first column counts.</summary>
/// <param name="table">The table.</param>
/// <param name="numbers">Its numbers.</param>
/// <param name="series">The names of the series that are wanted, if they are known.</param>
internal sealed class TimeSearch(RawTable table, NumberColumns numbers, IReadOnlyList<string> series)
{
    // Chance seldom sorts this many values.
    private const int TellingRows = 8;

    // The years that a column named year may hold, when nothing else shows that it is the time.
    private const int FirstYear = 1000;
    private const int LastYear = 2200;

    // Steps that differ by less than this share are even.
    private const double StepTolerance = 1e-6;

    private DateParts Parts => new(table, column => !IsWanted(column));

    /// <summary>If the table <paramref name="needsTime"/>, less evidence will do.</summary>
    public TimeSource Find(bool needsTime = false)
    {
        TimeSource source = Search(needsTime);
        if (
            series.Count == 0
            && table.Columns.Where(each => !source.Uses(each)).FirstOrDefault(HasExcelDates, -1) is >= 0 and int other
            && table.Origin.IsFirst("other dates")
        )
        {
            table.Origin.Warn(
                WarningCodes.AmbiguousTime,
                table.Names[other],
                $"{table.Describe(other)} seems to hold a spreadsheet's dates, but counts as a series; "
                    + "name it with --time-column, or the series with --columns."
            );
        }

        if (source is not { Columns: [int column, ..], Joints: null })
        {
            return source;
        }

        if (
            !table.Options.ExcelDates
            && ColumnNames.SoundsLikeTime(table.Names[column])
            && MayBeExcel(column)
            && table.Origin.IsFirst("excel")
        )
        {
            ReadOnlySpan<char> first = table.FirstCell(column);
            table.Origin.Note(
                $"{table.Describe(column)} was read as plain numbers, with no calendar; "
                    + $"if {first} is a spreadsheet's {ExcelDates.ToIso(first)}, give --excel-dates."
            );
        }

        return source with
        {
            IsExcel = table.Options.ExcelDates,
        };
    }

    /// <summary>Whether the first column is the row names that R and pandas write.</summary>
    public bool IsIndex() =>
        table.HasHeader
        && table.Width > 1
        && !IsWanted(0)
        && (ColumnNames.IsUnnamed(table.Names[0]) || (HasIndexName() && CountsRows()));

    private TimeSource Search(bool needsTime)
    {
        int index = IsIndex() ? 0 : -1;
        while (
            index >= 0
            && index + 2 < table.Width
            && table.Names[index + 1].StartsWith("Unnamed: 0", StringComparison.Ordinal)
        )
        {
            index++;
        }

        if (table.Options.TimeColumn is { } named)
        {
            return named.Equals("none", StringComparison.OrdinalIgnoreCase)
                ? new TimeSource([], index)
                : new TimeSource(WithClock(table.Require(named, "--time-column")), index);
        }

        int column = Named(ColumnNames.Time);
        int dates = table.Columns.FirstOrDefault(each => DateText.IsDate(table.FirstCell(each)) && !IsStamp(each), -1);
        dates = dates >= 0 ? dates : table.Columns.FirstOrDefault(each => each != column && HasExcelDates(each), -1);
        if (column >= 0 && dates >= 0 && !DateText.IsDate(table.FirstCell(column)))
        {
            if (DateText.IsClock(table.FirstCell(column)))
            {
                return new TimeSource([dates, column], index);
            }

            if (table.Repeats(column) && table.Group(dates, column).Count > table.Group(column).Count)
            {
                throw table.Origin.Error(
                    $"{table.Describe(column)} and {table.Describe(dates)} may each be the time; "
                        + "name one with --time-column, or join them as in 2024-01-31T13:45."
                );
            }
        }

        if (column >= 0 || dates >= 0)
        {
            return new TimeSource(column >= 0 ? WithClock(column) : Noted(WithClock(dates)), index);
        }

        if (Parts.Find() is { } parts)
        {
            return parts with { Columns = Noted(parts.Columns), Index = index };
        }

        column =
            needsTime && Named(ColumnNames.TimeUnit) is >= 0 and int unit && table.Names[unit] != "T"
                ? unit
                : Guess(index + 1, needsTime);
        if (column < 0 && index == 0 && numbers.IsNumeric(0))
        {
            return new TimeSource(Noted([0]));
        }

        return new TimeSource(column < 0 ? [] : Noted([column]), index);
    }

    // One date in every row, beside a column of years or the like, tells when the table was made.
    private bool IsStamp(int column) =>
        table.Rows.Count > 1
        && table.IsConstant(column)
        && WithClock(column).Length == 1
        && !ColumnNames.Time.Contains(table.Keys[column])
        && (
            Named(ColumnNames.TimeUnit) >= 0
            || table.Columns.Any(other => DateText.IsDate(table.FirstCell(other)) && !table.IsConstant(other))
        );

    private bool MayBeExcel(int column) =>
        ExcelDates.MayBe(ExcelDates.Days(table.FirstCell(column)))
        && ExcelDates.MayBe(ExcelDates.Days(table.Rows[^1][column]))
        && table.Rows.Select(row => ExcelDates.Days(row[column])).ToArray() is var days
        && ExcelDates.AreLikely(days.Min(), days.Max());

    private bool HasExcelDates(int column) =>
        !IsWanted(column) && ColumnNames.SoundsLikeDate(table.Names[column]) && MayBeExcel(column);

    // R calls an unnamed column X when it reads one back, but that may also be a coordinate.
    private bool HasIndexName() =>
        ColumnNames.Index.Contains(ColumnNames.Key(table.Names[0]))
        || (table.Names[0] is "X" or "...1" or "#" && Named(ColumnNames.Time) > 0 && Named(ColumnNames.Y) < 0);

    private bool CountsRows() =>
        numbers.TryReadAll(0) is [0 or 1, ..] and var values
        && values.Select((value, i) => value == values[0] + i).All(counts => counts);

    private int Guess(int first, bool needsTime)
    {
        int unit = Named(ColumnNames.TimeUnit);
        if (
            unit >= 0
            && numbers.IsNumeric(unit)
            && table.Names[unit] != "T"
            && (unit == first || Rises(unit, false) || HoldsYears(unit) || RunsWithinIds(first, unit))
        )
        {
            return unit;
        }

        if (first >= table.Width - 1 || IsWanted(first) || !numbers.IsNumeric(first))
        {
            return -1;
        }

        if (IsLong(first))
        {
            return first;
        }

        if (!table.HasHeader && series.Count > 0 && table.Options.Columns.Count == 0 && !needsTime)
        {
            return table.Columns.Count(numbers.IsNumeric) > series.Count ? first : -1;
        }

        bool soundsLikeTime = ColumnNames.SoundsLikeTime(table.Names[first]);
        if (
            IsEven(first)
            || (soundsLikeTime && Rises(first, false))
            || (ColumnNames.Words(table.Names[first]) is [var word, ..] && ColumnNames.Time.Contains(word))
        )
        {
            return first;
        }

        if (needsTime || (Rises(first, true) && table.Rows.Count >= (table.HasHeader ? TellingRows : 3)))
        {
            table.Origin.Warn(
                WarningCodes.AmbiguousTime,
                table.Names[first],
                $"{table.Describe(first)} was taken for the time, because it "
                    + (
                        needsTime
                            ? "comes first; --time-column names it or another."
                            : "only rises; if it is a series, give --time-column none."
                    )
            );
            return first;
        }

        if (soundsLikeTime || (Rises(first, false) && table.Rows.Count > 3))
        {
            table.Origin.Warn(
                WarningCodes.AmbiguousTime,
                table.Names[first],
                $"{table.Describe(first)} was not taken for the time; if it is, name it with --time-column."
            );
        }

        return -1;
    }

    private bool HoldsYears(int column) =>
        table.Keys[column] == "year"
        && numbers.TryReadAll(column) is { } years
        && Array.TrueForAll(years, year => year is >= FirstYear and <= LastYear);

    // Whether the column goes one way for as long as the ids before it stay the same, and comes round again.
    private bool RunsWithinIds(int first, int column)
    {
        int[] ids = [.. Enumerable.Range(first, Math.Max(0, column - first))];
        if (ids.Length == 0 || !table.Repeats(column) || numbers.TryReadAll(column) is not { } values)
        {
            return false;
        }

        Grouping series = table.Group(ids);
        double[] latest = [.. series.FirstRows.Select(row => values[row])];
        (bool rises, bool falls) = (false, false);
        for (int row = 0; row < values.Length; row++)
        {
            ref double before = ref latest[series.OfRow[row]];
            (rises, falls, before) = (rises || values[row] > before, falls || values[row] < before, values[row]);
        }

        return rises != falls && 2 * series.Count <= values.Length;
    }

    // A number, a name and a number, where the first two recur but never together.
    private bool IsLong(int first) =>
        first + 3 == table.Width
        && !numbers.IsNumeric(first + 1)
        && table.Repeats(first)
        && table.Repeats(first + 1)
        && !table.Repeats(first, first + 1);

    private int Named(string[] keys) => table.Find(keys) is >= 0 and int column && !IsWanted(column) ? column : -1;

    // A model may have a series named "day"; then that column is not the time.
    private bool IsWanted(int column) => table.HasHeader && series.Contains(table.Names[column]);

    private int[] WithClock(int column)
    {
        ReadOnlySpan<char> first = new TimeSource([column]) { IsExcel = table.Options.ExcelDates }.Text(table.Rows[0]);
        if (
            !DateText.TryParse(first, DateOrder.DayFirst, out WrittenDate date)
            && !DateText.TryParse(first, DateOrder.MonthFirst, out date)
        )
        {
            return [column];
        }

        int clock = table.Columns.FirstOrDefault(other => DateText.IsClock(table.FirstCell(other)), -1);
        int[] parts = clock >= 0 ? [clock] : Parts.ClockAfter(column);
        bool isDayAlone = date.Local.TimeOfDay == TimeSpan.Zero && !first.Contains(':');
        return isDayAlone && parts.Length > 0 && (table.Repeats(column) || table.Rows.Count == 1)
            ? [column, .. parts]
            : [column];
    }

    private int[] Noted(int[] columns)
    {
        if (table.Origin.IsFirst("time"))
        {
            table.Origin.Note($"the time is {table.Describe(columns)}; " + "--time-column names another, or none.");
        }

        return columns;
    }

    private bool Rises(int column, bool strictly) =>
        numbers.TryReadAll(column) is { } values
        && (values.Length == 1 || values[^1] > values[0])
        && values.Zip(values.Skip(1)).All(pair => strictly ? pair.Second > pair.First : pair.Second >= pair.First);

    private bool IsEven(int column) =>
        numbers.TryReadAll(column) is [var first, var second, _, ..] and var values
        && values
            .Zip(values.Skip(1))
            .All(pair => Math.Abs(((pair.Second - pair.First) / (second - first)) - 1) < StepTolerance);
}
