using System.Data;
using NativeKalman.IO.Columns;
using NativeKalman.IO.Input;

namespace NativeKalman.IO;

/// <summary>
/// The cells of a file, which can then be taken as series, a field, sites or points. The format, the header and the
/// meaning of the columns are found from the content, and <see cref="Notes"/> and <see cref="Warnings"/> say what was
/// decided. Bad input is a <see cref="TableException"/>. A table is for one thread at a time.
/// </summary>
public sealed partial class Table
{
    private readonly RawTable cells;

    private Table(RawTable cells) => this.cells = cells;

    /// <summary>The name of each column, which is empty where the file gives none.</summary>
    public IReadOnlyList<string> ColumnNames => cells.Names.AsReadOnly();

    /// <summary>Where the file may mean something other than what was read. Each conversion may add to them.</summary>
    public IReadOnlyList<CodedWarning> Warnings => cells.Origin.Warnings;

    /// <summary>What was skipped or inferred with little doubt. Each conversion may add to them.</summary>
    public IReadOnlyList<string> Notes => cells.Origin.Notes;

    /// <summary>Reads a file of text, gzipped text, a workbook or Parquet, whatever its name ends in.</summary>
    public static Table Read(
        string path,
        TableOptions? options = null,
        IProgress<WorkProgress>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        using FileStream file = InputStream.OpenFile(path);
        return Read(file, path, options, progress, cancellationToken);
    }

    /// <summary>Reads a stream to its end, and leaves it open. Messages call it <paramref name="name"/>.</summary>
    public static Table Read(
        Stream stream,
        string name,
        TableOptions? options = null,
        IProgress<WorkProgress>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        using var source = new RowSource(stream, name, options ?? new(), isLive: false, cancellationToken);
        return new Table(RawTable.Read(source, progress));
    }

    /// <summary>Reads the remaining records of a query or the like, and leaves the reader open.</summary>
    public static Table Read(
        IDataReader reader,
        TableOptions? options = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(reader);
        options ??= new();
        var origin = new Origin("data reader", options);
        return new Table(new RawTable(DataReaderInput.Read(reader, origin, cancellationToken), origin, options));
    }

    /// <summary>The series of a wide or a long table, sorted by time.</summary>
    /// <param name="names">The series of a model, to be read in its order; null for all that are numeric.</param>
    public TimeSeries ToTimeSeries(IReadOnlyList<string>? names = null) => ToSeriesTable(names).Series;

    /// <summary>The field of a table with a row for each measurement, or with a series for each site.</summary>
    /// <param name="sites">The place of each series; null if the rows give their own.</param>
    public FieldSeries ToFieldSeries(Sites? sites = null) => ToFieldTable(sites).Field;

    /// <summary>As <see cref="ToTimeSeries"/>, with the way back to the cells for messages and copies.</summary>
    public SeriesTable ToSeriesTable(IReadOnlyList<string>? names = null) => SeriesReader.Read(cells, names);

    /// <summary>As <see cref="ToFieldSeries"/>, with the way back to the cells for messages and copies.</summary>
    public FieldTable ToFieldTable(Sites? sites = null) =>
        sites is null ? FieldTable.FromRows(cells) : FieldTable.AtSites(ToSeriesTable(), sites);

    /// <summary>The series of each subject of a study, from a table with a column for each series.</summary>
    /// <param name="column">The column that names each row's subject.</param>
    /// <param name="names">The series of a model, to be read in its order; null for all that are numeric.</param>
    public SubjectTable ToSubjects(string column, IReadOnlyList<string>? names = null) =>
        new(cells, column ?? throw new ArgumentNullException(nameof(column)), names);

    /// <summary>The times of a table that lists them in its only column or its time column, sorted.</summary>
    public TimeColumn ToTimes()
    {
        var numbers = new NumberColumns(cells);
        TimeSource source =
            cells.Width == 1
                ? new([0]) { IsExcel = cells.Options.ExcelDates }
                : new TimeSearch(cells, numbers, []).Find(needsTime: true);
        return source.Columns.Length > 0
            ? new Times.RowTimes(cells, numbers, source).Sorted()
            : throw cells.Origin.Error("there is no time column.");
    }

    /// <summary>The named places of a table such as id,lon,lat.</summary>
    public Sites ToSites() => new(cells);

    /// <summary>The places, and the times if it has them, of a table such as time,x,y.</summary>
    public PointsTable ToPoints() => new(cells, new NumberColumns(cells));
}
