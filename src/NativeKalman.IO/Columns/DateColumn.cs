using System.Runtime.CompilerServices;
using System.Text;
using NativeKalman.IO.Cells;
using NativeKalman.IO.Input;
using NativeKalman.IO.Storage;

namespace NativeKalman.IO.Columns;

/// <summary>A column of dates, in the file's order.</summary>
/// <param name="Instants">The dates; in UTC if they have zones.</param>
/// <param name="OffsetMinutes">The offset of each zone, or null if there are none.</param>
/// <param name="Order">Whether the day or the month came first.</param>
internal sealed record DateColumn(DateTime[] Instants, short[]? OffsetMinutes, DateOrder Order)
{
    // Dates are evenly spaced if they take up this share of the steps between the first and the last.
    private const double EvenShare = 0.9;

    public static DateColumn Read(RawTable table, TimeSource source)
    {
        int column = source.Columns[0];
        DateOrder order = source.Joints is not null
            ? DateOrder.YearFirst
            : table.Options.DateOrder ?? FindOrder(table, source);
        var dates = new DateTime[table.Rows.Count];
        short[]? offsets = null;
        Span<char> buffer = stackalloc char[CellSource.BufferLength];
        for (int i = 0; i < dates.Length; i++)
        {
            // The first date says whether there are zones.
            if (
                i > 0
                && source.Columns.Length == 1
                && (i = ReadIso(table.Cells, column, i, dates, offsets)) == dates.Length
            )
            {
                break;
            }

            Row row = table.Rows[i];
            ReadOnlySpan<char> text = source.Text(row, buffer);
            if (!DateText.TryParse(text, order, out WrittenDate date))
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

            offsets ??= i == 0 && date.Offset is not null ? new short[dates.Length] : null;
            if (date.Offset is null != offsets is null)
            {
                throw table.Error(
                    row,
                    source.Columns[^1],
                    $"has {(date.Offset is null ? "no" : "a")} time zone, "
                        + $"unlike row {table.Rows[0].Line}; give every time a zone, or none."
                );
            }

            dates[i] = date.Instant;
            offsets?[i] = (short)date.Offset!.Value.TotalMinutes;
        }

        string first = source.Text(table.Rows[0]).ToString();
        var format = new StringBuilder();
        if (DateText.TryParse(first, order, out WrittenDate read, format) && format.ToString().Count('y') == 2)
        {
            table.Origin.Warn(
                WarningCodes.AmbiguousTime,
                table.Names[column],
                $"{Origin.Quote(first)} has a two-digit year and was read as "
                    + $"{read.Local:yyyy'-'MM'-'dd}; such years run from 1969 to 2068."
            );
        }

        return new DateColumn(dates, offsets, order);
    }

    public DateTimeOffset WithOffset(int row) =>
        new DateTimeOffset(Instants[row]).ToOffset(TimeSpan.FromMinutes(OffsetMinutes![row]));

    // Reads dates from their digits, and gives the first row that needs the general parser.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int ReadIso(CellStore cells, int column, int row, DateTime[] dates, short[]? offsets)
    {
        for (; row < dates.Length; row++)
        {
            Cell cell = cells[row, column];
            if (
                cells.Codec[cell.Form].Date is not { } iso
                || iso.HasZone != offsets is not null
                || !iso.TryRead(cell.Digits, out dates[row], out int minutes)
            )
            {
                break;
            }

            offsets?[row] = (short)minutes;
        }

        return row;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static DateOrder FindOrder(RawTable table, TimeSource source)
    {
        Row? doubtful = null;
        Span<char> buffer = stackalloc char[CellSource.BufferLength];
        for (int i = 0, yearFirst = -1; i < table.Rows.Count; i++)
        {
            int form = table.Cells[i, source.Columns[0]].Form;
            if (form == yearFirst)
            {
                continue;
            }

            Row row = table.Rows[i];
            ReadOnlySpan<char> text = source.Text(row, buffer);
            if (text.Length > 4 && !text[..4].ContainsAnyExceptInRange('0', '9'))
            {
                yearFirst = form == CellCodec.Verbatim ? -1 : form;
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
