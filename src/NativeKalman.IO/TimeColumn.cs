using System.Globalization;
using NativeKalman.IO.Cells;
using NativeKalman.IO.Columns;
using NativeKalman.IO.Input;
using NativeKalman.IO.Times;

namespace NativeKalman.IO;

/// <summary>The times of a table's rows, sorted, each with its text and its place in the file.</summary>
public sealed class TimeColumn
{
    private readonly RawTable table;
    private readonly TimeSource source;

    // For each sorted row, its index among the table's rows.
    private readonly int[] order;

    // Both in the file's order; one of them is null.
    private readonly double[]? numbers;
    private readonly WrittenDate[]? dates;

    private TimeColumn(RawTable table, TimeSource source, int[] order, double[]? numbers, WrittenDate[]? dates)
    {
        (this.table, this.source, this.order, this.numbers, this.dates) = (table, source, order, numbers, dates);
        Timeline = dates is null
            ? new Timeline(Array.ConvertAll(order, i => numbers![i]))
            : new Timeline(Array.ConvertAll(order, i => dates[i].Instant));
    }

    /// <summary>The times themselves.</summary>
    public Timeline Timeline { get; }

    internal int Count => order.Length;

    /// <summary>Whether the times are dates, and not numbers.</summary>
    public bool HasDates => dates is not null;

    /// <summary>Whether the dates carry zones, and the timeline is therefore in UTC.</summary>
    public bool HasZones => dates?[0].Offset is not null;

    internal DateOrder DateOrder { get; private init; }

    /// <summary>For each sorted row, its index among the table's rows.</summary>
    internal IReadOnlyList<int> FileIndex => order;

    /// <summary>Rows with equal times keep the file's order. With no time column the rows count from 1.</summary>
    internal static TimeColumn Read(RawTable table, NumberColumns reader, TimeSource source)
    {
        if (source.Columns.Length == 0)
        {
            table.RestoreEmptyRows();
            int[] rows = [.. Enumerable.Range(0, table.Rows.Count)];
            return new TimeColumn(table, source, rows, Array.ConvertAll(rows, i => i + 1.0), null);
        }

        if (TimeCells.AreDates(table, source))
        {
            (WrittenDate[] dates, DateOrder dateOrder) = DateColumn.Read(table, source);
            int[] sorted = Sort(Array.ConvertAll(dates, date => date.Instant.Ticks));
            return new TimeColumn(table, source, sorted, null, dates) { DateOrder = dateOrder };
        }

        double[] times = TimeCells.ReadNumbers(table, reader, source.Columns[0]);
        return new TimeColumn(table, source, Sort(times), times, null);
    }

    /// <summary>Whether a sorted row has the time of the one before it.</summary>
    internal bool Repeats(int row) =>
        row > 0
        && (
            dates is null
                ? numbers![order[row]] == numbers[order[row - 1]]
                : dates[order[row]].Instant == dates[order[row - 1]].Instant
        );

    /// <summary>Each time once, with the text of its first row; and which of them each row of the file has.</summary>
    internal (TimeColumn Times, Grouping Rows) Distinct()
    {
        var firsts = new List<int>();
        int[] index = new int[Count];
        for (int row = 0; row < Count; row++)
        {
            if (!Repeats(row))
            {
                firsts.Add(order[row]);
            }

            index[order[row]] = firsts.Count - 1;
        }

        return (
            new TimeColumn(table, source, [.. firsts], numbers, dates) { DateOrder = DateOrder },
            new Grouping(index, firsts)
        );
    }

    /// <summary>The sorted rows, listed in the order in which the file has them.</summary>
    internal int[] InFileOrder()
    {
        int[] rows = [.. Enumerable.Range(0, Count)];
        Array.Sort([.. order], rows);
        return rows;
    }

    /// <summary>The time of a sorted row, as it was written; a number always with a decimal point.</summary>
    public string Label(int row)
    {
        ReadOnlySpan<char> text = source.Columns.Length == 0 ? default : source.Text(table.Rows[order[row]]);
        return
            dates is not null
            || (
                double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double plain)
                && plain == numbers![order[row]]
            )
            ? text.ToString()
            : numbers![order[row]].ToString(CultureInfo.InvariantCulture);
    }

    /// <summary>A sorted row's date as it was written.</summary>
    internal WrittenDate Date(int row) => dates![order[row]];

    /// <summary>Any times of the same kind as these, such as those of a forecast, spelt in the table's style.</summary>
    public IReadOnlyList<string> Labels(Timeline times)
    {
        ArgumentNullException.ThrowIfNull(times);
        return times.Count == 0 || times.Dates.IsEmpty != HasDates
            ? TimeLabels.Of(times, this)
            : throw new ArgumentException("Both these times and the table's must be dates, or both numbers.");
    }

    /// <summary>The times that follow the last. An error names the table's last row.</summary>
    public Timeline Next(int steps) => FutureTimes.After(this, steps);

    /// <summary>The error for a sorted row's time.</summary>
    internal TableException Error(int row, string problem) =>
        table.ErrorAt(table.Rows[order[row]], source.Columns.Length > 0 ? source.Columns[0] : null, problem);

    private static int[] Sort<T>(T[] keys)
        where T : IComparable<T>
    {
        bool isSorted = true;
        for (int i = 1; i < keys.Length && isSorted; i++)
        {
            isSorted = keys[i].CompareTo(keys[i - 1]) >= 0;
        }

        IEnumerable<int> rows = Enumerable.Range(0, keys.Length);
        return isSorted ? [.. rows] : [.. rows.OrderBy(i => keys[i])];
    }
}
