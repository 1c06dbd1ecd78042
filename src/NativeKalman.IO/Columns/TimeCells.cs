using NativeKalman.IO.Cells;
using NativeKalman.IO.Input;

namespace NativeKalman.IO.Columns;

/// <summary>Tells a time column of numbers from one of dates, and reads the former.</summary>
internal static class TimeCells
{
    private const int TellingRows = 20;

    // Numbers such as 201401 and 20140131 may be dates if they fall in these years.
    private const int FirstYear = 1800;
    private const int EndYear = 2200;

    public static bool AreDates(RawTable table, TimeSource source)
    {
        bool IsDate(Row row) =>
            DateText.IsDate(row[source.Columns[0]])
            || (
                table.Options.DateOrder == DateOrder.YearFirst
                && DateText.TryParse(row[source.Columns[0]], DateOrder.YearFirst, out _)
            );
        Row[] first = [.. table.Rows.Take(TellingRows)];
        return source.IsExcel
            || source.Columns.Length > 1
            || first.Count(IsDate) * 2 >= first.Length
            || (first.Any(IsDate) && !first.Any(row => NumberText.IsNumber(row[source.Columns[0]])));
    }

    public static double[] ReadNumbers(RawTable table, NumberColumns numbers, int column)
    {
        double[] times = new double[table.Rows.Count];
        for (int i = 0; i < times.Length; i++)
        {
            times[i] = ReadNumber(table, numbers, i, column);
        }

        if (!double.IsFinite(times.Max() - times.Min()))
        {
            throw table.Origin.Error(
                $"the times in {table.Describe(column)} lie too far apart to subtract; rescale them."
            );
        }

        if (
            times[0] is > FirstYear * 100 and < EndYear * 10_000
            && table.Rows.All(row =>
                DateText.TryParse(row[column], DateOrder.YearFirst, out WrittenDate date)
                && date.Local.Year is >= FirstYear and < EndYear
            )
        )
        {
            table.Origin.Warn(
                WarningCodes.AmbiguousTime,
                table.Names[column],
                $"times such as {Origin.Quote(table.Rows[0][column])} were read as plain numbers; "
                    + "if they are dates, give --date-order ymd."
            );
        }

        return times;
    }

    private static double ReadNumber(RawTable table, NumberColumns numbers, int index, int column)
    {
        try
        {
            return numbers.ReadRequired(index, column, "a time");
        }
        catch (TableException)
            when (table.Rows[index] is var row
                && CellKinds.Of(row[column]) != CellKind.Missing
                && !(
                    NumberText.TryParse(row[column], '.', out double value)
                        ? double.IsFinite(value)
                        : NumberText.IsNumber(row[column])
                )
            )
        {
            throw table.Error(
                row,
                column,
                DateText.IsDate(row[column])
                    ? "is a date, but the other times are numbers."
                    : "is not a time: a finite number, or a date such as 2024-01-31T13:45. "
                        + "Correct it or delete the row."
            );
        }
    }
}
