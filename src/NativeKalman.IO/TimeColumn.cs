using System.Globalization;
using NativeKalman.IO.Cells;
using NativeKalman.IO.Columns;
using NativeKalman.IO.Input;
using NativeKalman.IO.Times;

namespace NativeKalman.IO;

/// <summary>The times of a table's rows, sorted, and how the table spells them.</summary>
public sealed class TimeColumn
{
    private readonly RawTable table;

    // The table's row for each time, or -1 for a step that was put in. Null if the table is in this order itself.
    private readonly int[]? fileRows;

    private Dictionary<int, string>? addedLabels;

    internal TimeColumn(RawTable table, TimeSource source, DateOrder order, Timeline timeline, int[]? fileRows)
    {
        (this.table, Source, DateOrder, Timeline, this.fileRows) = (table, source, order, timeline, fileRows);

        // One date shows no gap, but 2024-03 or 2024Q1 still says what it stands for.
        if (
            HasDates
            && timeline.Dates.Span[0] == timeline.Dates.Span[^1]
            && DateFormat.Period(Label(0), order) is { } period
        )
        {
            Timeline = timeline.WithFrequency(period);
        }
    }

    /// <summary>The times themselves.</summary>
    public Timeline Timeline { get; }

    /// <summary>Whether the times are dates, and not numbers.</summary>
    public bool HasDates => !Timeline.Dates.IsEmpty;

    /// <summary>Whether the dates carry zones, and the timeline is therefore in UTC.</summary>
    public bool HasZones => !Timeline.Offsets.IsEmpty;

    internal int Count => Timeline.Count;

    internal TimeSource Source { get; }

    internal DateOrder DateOrder { get; }

    /// <summary>Whether each time is that of the table's row with the same number.</summary>
    internal bool IsInFileOrder => fileRows is null;

    /// <summary>Whether the file has its latest time before its first.</summary>
    internal bool RunsBackwards => FileRow(0) > FileRow(Count - 1);

    internal IEnumerable<int> FileRows => fileRows ?? Enumerable.Range(0, Count);

    /// <summary>
    /// The time of a row of the <see cref="Timeline"/>, as it was written; a number has a decimal point.
    /// </summary>
    public string Label(int row)
    {
        if (FileRow(row) < 0)
        {
            return (addedLabels ??= LabelAddedSteps())[row];
        }

        string text = Source.Columns.Length == 0 ? "" : Source.Text(table.Rows[FileRow(row)]).ToString();
        bool isAsWritten =
            HasDates
            || (
                double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double plain)
                && plain == Timeline.Times.Span[row]
            );
        return isAsWritten ? text : Timeline.Label(row);
    }

    /// <summary>Any times of the same kind as these, such as those of a forecast, spelt in the table's style.</summary>
    public IReadOnlyList<string> Labels(Timeline times)
    {
        ArgumentNullException.ThrowIfNull(times);
        return times.Count == 0 || times.Dates.IsEmpty != HasDates
            ? TimeLabels.Of(times, this)
            : throw new ArgumentException("Both these times and the table's must be dates, or both numbers.");
    }

    /// <summary>As <see cref="Timeline.Next"/>, with an error that names the table's last row.</summary>
    public Timeline Next(int steps)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(steps);
        try
        {
            return steps <= TableLimits.Rows
                ? Timeline.Next(steps)
                : throw new ArgumentException($"{steps} steps are more than the limit of {TableLimits.Rows} rows.");
        }
        catch (ArgumentException error)
        {
            throw table.ErrorAt(
                table.Rows[FileRow(Count - 1)],
                Source.Columns is [int first, ..] ? first : null,
                error.Message
            );
        }
    }

    /// <summary>The table's row for a time, or -1 for a step that was put in.</summary>
    internal int FileRow(int row) => fileRows?[row] ?? row;

    /// <summary>A date as it was written.</summary>
    internal WrittenDate Date(int row) => WrittenDate.At(Timeline, row);

    /// <summary>
    /// The rows of the timeline in the file's order. A step that was put in stays beside the time before it.
    /// </summary>
    internal IEnumerable<int> InFileOrder()
    {
        int[] rows = [.. Enumerable.Range(0, Count)];
        if (fileRows is not null)
        {
            long[] places = new long[Count];
            for (int row = 0; row < Count; row++)
            {
                places[row] =
                    fileRows[row] >= 0 ? (long)fileRows[row] << 32 : places[row - 1] + (RunsBackwards ? -1 : 1);
            }

            Array.Sort(places, rows);
        }

        return rows;
    }

    /// <summary>These times with their absent steps, if the options ask for them and the table has room.</summary>
    internal TimeColumn FillSteps(int seriesCount)
    {
        if (!table.Options.FillSteps || (Timeline.IsRegular && Timeline.AbsentStepCount == 0))
        {
            return this;
        }

        long absent = Timeline.AbsentStepCount;
        if (Count + absent > Math.Min(TableLimits.Rows, TableLimits.Cells / seriesCount))
        {
            throw table.Origin.Error($"with its {absent} absent steps of {Timeline.Frequency}, {TableLimits.Passed}");
        }

        Timeline filled;
        try
        {
            filled = Timeline.FillSteps();
        }
        catch (ArgumentException error)
        {
            throw table.Origin.Error($"--fill-steps needs regular times. {error.Message}");
        }

        int[] rows = new int[filled.Count];
        for (int row = 0, own = 0; row < rows.Length; row++)
        {
            bool isOwn = HasDates
                ? filled.Dates.Span[row] == Timeline.Dates.Span[own]
                : filled.Times.Span[row] == Timeline.Times.Span[own];
            rows[row] = isOwn ? FileRow(own++) : -1;
        }

        table.Origin.Note(
            $"{absent} absent {(absent == 1 ? "step" : "steps")} of {Timeline.Frequency} "
                + $"{(absent == 1 ? "was" : "were")} put in as missing."
        );
        return new TimeColumn(table, Source, DateOrder, filled, rows);
    }

    private Dictionary<int, string> LabelAddedSteps()
    {
        int[] added = [.. Enumerable.Range(0, Count).Where(row => FileRow(row) < 0)];
        return added.Zip(Labels(Timeline.Select(added))).ToDictionary();
    }
}
