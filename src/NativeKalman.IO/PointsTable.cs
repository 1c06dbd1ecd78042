using NativeKalman.IO.Columns;
using NativeKalman.IO.Input;
using NativeKalman.IO.Output;
using NativeKalman.IO.Times;

namespace NativeKalman.IO;

/// <summary>A table with a place, and perhaps a time, in each row. It is written back with columns added.</summary>
public sealed class PointsTable
{
    private readonly RawTable table;
    private readonly NumberColumns numbers;

    /// <summary>If <paramref name="hasValues"/>, a column must be left over for them.</summary>
    internal PointsTable(RawTable table, NumberColumns numbers, bool hasValues = false)
    {
        this.table = table;
        this.numbers = numbers;
        IEnumerable<string> axes = CoordinateColumns
            .Named(table)
            .Where(column => column >= 0)
            .Select(column => table.Names[column]);
        var search = new TimeSearch(table, numbers, [.. axes, .. table.Options.Coordinates]);
        TimeSource source =
            table.HasHeader || table.Options.TimeColumn is not null
                ? search.Find(hasValues)
                : new TimeSource([0]) { IsExcel = table.Options.ExcelDates };
        RowTimes =
            source.Columns.Length == 0
            || (source.Columns is [0] && search.IsIndex() && table.FirstCell(0) is "0" or "1")
                ? null
                : new RowTimes(table, numbers, source);
        int[] free = [.. table.Columns.Where(column => !source.Uses(column))];
        CoordinateColumns coordinates = CoordinateColumns.Find(
            table,
            hasValues ? [.. free.SkipLast(1)] : free,
            hasValues ? ", or give --sites if each column is a site" : ""
        );
        if (hasValues && coordinates.Columns.Length == 3 && free.Length == 3 && table.Options.Coordinates.Count == 0)
        {
            table.Origin.Warn(
                WarningCodes.AmbiguousPlace,
                table.Names[coordinates.Columns[2]],
                $"there is no column of values, so {table.Describe(coordinates.Columns[2])} was taken for them."
            );
            coordinates = coordinates with { Columns = coordinates.Columns[..2] };
        }

        OtherColumns = [.. free.Except(coordinates.Columns)];
        Places = coordinates.Read(table, numbers);
    }

    /// <summary>The place of each row, in the file's order.</summary>
    public Locations Places { get; }

    internal RowTimes? RowTimes { get; }

    internal TimeColumn? Times => field ??= RowTimes?.Sorted();

    /// <summary>Whether each row also has a time.</summary>
    public bool HasTimes => RowTimes is not null;

    /// <summary>The columns that are neither the time nor a coordinate.</summary>
    internal int[] OtherColumns { get; }

    /// <summary>
    /// The rows, to be written back with mean and sd. Their times must be of the kind that the data's are.
    /// </summary>
    public Targets Targets(TimeColumn? data = null)
    {
        TimeColumn times = Times ?? throw table.Origin.Error("there is no time column; each point needs a time.");
        if (data is not null && data.HasDates != times.HasDates)
        {
            throw table.Origin.Error(
                $"the times are like {Origin.Quote(times.Label(0))}, and the data's like "
                    + $"{Origin.Quote(data.Label(0))}; both must be dates, or both numbers."
            );
        }

        if (data is not null && data.HasZones != times.HasZones && table.Origin.IsFirst("zones"))
        {
            table.Origin.Warn(
                WarningCodes.AmbiguousTime,
                null,
                "only one of this file and the data gives time zones; times without one were taken as UTC."
            );
        }

        return new Targets(times.Timeline, Places.Select(times.FileRows), Write);
    }

    private void Write(TableWriter writer, Estimates estimates)
    {
        var copy = new TableCopy(table, numbers, writer, Times);
        string Unused(string name) => table.Names.Contains(name) ? Unused("field_" + name) : name;
        writer.WriteHeader([
            .. table.Names.Select((name, i) => table.HasHeader ? name : $"column{i + 1}"),
            Unused("mean"),
            Unused("sd"),
        ]);
        int[] sorted = [.. Times!.InFileOrder()];
        for (int i = 0; i < sorted.Length; i++)
        {
            for (int column = 0; column < table.Width; column++)
            {
                copy.WriteCell(table.Rows[i], column);
            }

            writer.WriteEstimate(estimates, sorted[i]);
            writer.EndRow();
        }
    }
}
