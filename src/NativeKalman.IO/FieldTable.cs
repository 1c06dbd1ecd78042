using NativeKalman.IO.Columns;
using NativeKalman.IO.Input;
using NativeKalman.IO.Times;

namespace NativeKalman.IO;

/// <summary>
/// A field that was read from a table with a row for each measurement, or from series and their sites.
/// </summary>
public sealed class FieldTable
{
    // Rows become fixed sites if they fill at least one in this many of the pairs of a time and a site.
    private const int Sparsest = 5;

    private readonly SeriesTable series;
    private readonly PointsTable? points;

    private FieldTable(SeriesTable series, FieldSeries field, PointsTable? points)
    {
        this.series = series;
        this.points = points;
        Field = field;
    }

    /// <summary>The values, sorted by time.</summary>
    public FieldSeries Field { get; }

    /// <summary>The times of the rows of the field's series.</summary>
    public TimeColumn Times => series.Times;

    internal static FieldTable AtSites(SeriesTable series, Sites sites) =>
        new(series, new FieldSeries(series.Series, sites.Find(series.Series.Names)), null);

    internal static FieldTable FromRows(RawTable table)
    {
        var numbers = new NumberColumns(table);
        var points = new PointsTable(table, numbers, hasValues: true);
        RowTimes rows = points.RowTimes
            ?? throw table.Origin.Error("there is no time column; name it 'time', or give --time-column.");
        int column = ValueColumn(table, numbers, points.OtherColumns);
        if (
            points.Places.Dimension == 1
            && table.Options.Coordinates.Count == 0
            && points.OtherColumns.FirstOrDefault(other => other != column && numbers.IsNumeric(other), -1)
                is >= 0
                    and int spare
        )
        {
            table.Origin.Warn(
                WarningCodes.AmbiguousPlace,
                table.Names[spare],
                $"the field was read as a line; if {table.Describe(spare)} is a second axis, give --coordinates."
            );
        }

        Grouping byTime = rows.ByTime();
        var bySite = Grouping.By(points.Places);
        List<int> firstRows = bySite.FirstRows;
        int count = table.Rows.Count;
        if (
            byTime.Count > 1
            && bySite.Count * 2L <= count
            && (long)byTime.Count * bySite.Count <= Math.Min((long)Sparsest * count, TableLimits.Cells)
            && byTime.CountWith(bySite) == count
        )
        {
            TimeColumn distinct = rows.Select(byTime.FirstRows).FillSteps(bySite.Count);
            var map = CellMap.Long(table, column, distinct, byTime, row => bySite.OfRow[row], bySite.Count);
            var atSites = new SeriesTable(
                table,
                numbers,
                distinct,
                map,
                [.. firstRows.Select((_, i) => $"site{i + 1}")]
            );
            return new FieldTable(atSites, new FieldSeries(atSites.Series, points.Places.Select(firstRows)), points);
        }

        if (table.Options.FillSteps)
        {
            table.Origin.Note("the places change from row to row, so --fill-steps has nowhere to put in a value.");
        }

        TimeColumn times = points.Times!;
        var scattered = new SeriesTable(table, numbers, times, CellMap.Wide(table, times, [column]), ["value"]);
        var field = new FieldSeries(times.Timeline, points.Places.Select(times.FileRows), scattered.Series.Values.Span);
        return new FieldTable(scattered, field, points);
    }

    /// <summary>The file, row and column of a value of the field's series, or the file and row alone.</summary>
    public string Locate(int row, int? site = null) => series.Locate(row, site);

    /// <summary>The data's own times and places, to be written in the shape in which they came.</summary>
    public Targets Targets() => points?.Targets() ?? AtOwnSites(Times.Timeline, Times.InFileOrder(), Times.Label);

    /// <summary>Writes the table as it came, with other values, laid out as those of the field's series are.</summary>
    public void WriteReplaced(TableWriter writer, ReadOnlySpan<double> values) => series.WriteReplaced(writer, values);

    /// <summary>The next steps, at the places of <paramref name="at"/> or else at the data's.</summary>
    public Targets FutureTargets(int steps, PointsTable? at = null)
    {
        Timeline future = Times.Next(steps);
        IReadOnlyList<string> labels = Times.Labels(future);
        if (at is null && points is null)
        {
            return AtOwnSites(future, Enumerable.Range(0, steps), row => labels[row]);
        }

        Locations places = at?.Places ?? Field.Places;
        return IO.Targets.Grid(future, places.Select(Grouping.By(places).FirstRows), labels);
    }

    private static int ValueColumn(RawTable table, NumberColumns numbers, int[] others)
    {
        TableOptions options = table.Options;
        int column =
            options.ValueColumn is { } named ? table.Require(named, "--value-column")
            : options.Columns is [var one] ? table.Require(one, "--columns")
            : options.Columns.Count > 1 ? throw table.Origin.Error("a field has one column of values; name just one.")
            : table.Find(ColumnNames.Value);
        int[] numeric = [.. others.Where(other => other == column || numbers.IsNumeric(other))];
        column = column < 0 && numeric.Length == 1 ? numeric[0] : column;
        if (!others.Contains(column))
        {
            throw table.Origin.Error(
                numeric.Length == 0
                    ? "no column is left for the values; a field is time,x[,y[,z]],value or time,lon,lat,value."
                    : $"name the values with --value-column: "
                        + $"{Origin.List(numeric.Select(other => table.Names[other]))}."
            );
        }

        if (others.Length > 1)
        {
            table.Origin.Note(
                $"the values are {table.Describe(column)}; "
                    + $"skipped "
                    + $"{Origin.List(others.Where(other => other != column).Select(other => table.Names[other]))}."
            );
        }

        return column;
    }

    private Targets AtOwnSites(Timeline times, IEnumerable<int> rows, Func<int, string> label) =>
        IO.Targets.Pairs(times, Field.Places, (writer, estimates) =>
            writer.WriteRows(estimates, times, Field.Series.Names, rows, label)
        );
}
