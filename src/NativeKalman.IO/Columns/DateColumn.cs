using System.Text;
using NativeKalman.IO.Cells;
using NativeKalman.IO.Input;

namespace NativeKalman.IO.Columns;

/// <summary>Reads a column of dates, finding whether the day or the month comes first.</summary>
internal static class DateColumn
{
    // Dates are evenly spaced if they take up this share of the steps between the first and the last.
    private const double EvenShare = 0.9;

    public static (WrittenDate[] Dates, DateOrder Order) Read(RawTable table, TimeSource source)
    {
        int column = source.Columns[0];
        DateOrder order = source.Joints is not null
            ? DateOrder.YearFirst
            : table.Options.DateOrder ?? FindOrder(table, source);
        var dates = new WrittenDate[table.Rows.Count];
        for (int i = 0; i < dates.Length; i++)
        {
            Row row = table.Rows[i];
            ReadOnlySpan<char> text = source.Text(row);
            if (!DateText.TryParse(text, order, out dates[i]))
            {
                throw table.ErrorAt(
                    row,
                    column,
                    text.IsEmpty ? "the time is missing; fill it in or delete the row."
                        : DateText.IsDate(text)
                            ? $"{Origin.Quote(text)} has day and month in another order than "
                                + (table.Options.DateOrder is null ? "the dates above it." : "--date-order says.")
                        : $"{Origin.Quote(text)} is not a date such as 2024-01-31T13:45; "
                            + "correct it or delete the row."
                );
            }

            if (dates[i].Offset.HasValue != dates[0].Offset.HasValue)
            {
                throw table.Error(
                    row,
                    source.Columns[^1],
                    $"has {(dates[i].Offset is null ? "no" : "a")} time zone, "
                        + $"unlike row {table.Rows[0].Line}; give every time a zone, or none."
                );
            }
        }

        string first = source.Text(table.Rows[0]).ToString();
        var format = new StringBuilder();
        if (DateText.TryParse(first, order, out _, format) && format.ToString().Count('y') == 2)
        {
            table.Origin.Warn(
                WarningCodes.AmbiguousTime,
                table.Names[column],
                $"{Origin.Quote(first)} has a two-digit year and was read as "
                    + $"{dates[0].Local:yyyy'-'MM'-'dd}; such years run from 1969 to 2068."
            );
        }

        return (dates, order);
    }

    private static DateOrder FindOrder(RawTable table, TimeSource source)
    {
        Row? doubtful = null;
        foreach (Row row in table.Rows)
        {
            ReadOnlySpan<char> text = source.Text(row);
            if (text.Length > 4 && !text[..4].ContainsAnyExceptInRange('0', '9'))
            {
                continue;
            }

            bool dayFirst = DateText.TryParse(text, DateOrder.DayFirst, out WrittenDate one);
            bool monthFirst = DateText.TryParse(text, DateOrder.MonthFirst, out WrittenDate other);
            if (dayFirst != monthFirst)
            {
                return dayFirst ? DateOrder.DayFirst : DateOrder.MonthFirst;
            }

            doubtful ??= one != other ? row : null;
        }

        if (doubtful is not { } example)
        {
            return DateOrder.DayFirst;
        }

        bool byDay = AreEven(table, source, DateOrder.DayFirst);
        if (byDay == AreEven(table, source, DateOrder.MonthFirst))
        {
            throw table.Error(
                example,
                source.Columns[0],
                "may be day-first or month-first, and no other date tells which; "
                    + "give --date-order dmy or --date-order mdy."
            );
        }

        table.Origin.Note(
            $"the dates were read with the {(byDay ? "day" : "month")} first, which alone spaces them evenly; "
                + "--date-order says otherwise."
        );
        return byDay ? DateOrder.DayFirst : DateOrder.MonthFirst;
    }

    // In calendar months if all dates share their day and time, and otherwise on the clock.
    private static bool AreEven(RawTable table, TimeSource source, DateOrder order)
    {
        DateTime[] dates =
        [
            .. table
                .Rows.Select(row =>
                    DateText.TryParse(source.Text(row), order, out WrittenDate date) ? date.Local : (DateTime?)null
                )
                .OfType<DateTime>()
                .Distinct()
                .Order(),
        ];
        bool isMonthly = dates.All(date => date.Day == dates[0].Day && date.TimeOfDay == dates[0].TimeOfDay);
        long[] steps = Array.ConvertAll(dates, date => isMonthly ? (12 * date.Year) + date.Month : date.Ticks);
        long[] gaps = [.. steps.Zip(steps.Skip(1), (before, after) => after - before).Order()];
        return gaps.Length > 1 && gaps.Length >= EvenShare * (steps[^1] - steps[0]) / gaps[(gaps.Length - 1) / 2];
    }
}
