namespace NativeKalman.Cli.Tables;

/// <summary>Reads the tables that a command names, with its options. The path "-" is standard input.</summary>
internal sealed class TableReader(
    TableOptions options,
    string? sitesPath,
    Func<Stream> standardInput,
    IProgress<WorkProgress>? progress = null,
    CancellationToken cancellationToken = default
)
{
    private const string StandardName = "standard input";

    /// <summary>The options that also hold for a table beside DATA, whose layout is its own.</summary>
    private TableOptions SideOptions =>
        new()
        {
            DateOrder = options.DateOrder,
            ExcelDates = options.ExcelDates,
            DecimalMark = options.DecimalMark,
            Encoding = options.Encoding,
            Coordinates = options.Coordinates,
            OnNote = options.OnNote,
            OnWarning = options.OnWarning,
        };

    /// <summary>Reads all numeric series; or those of a model, in its order and under its names.</summary>
    public SeriesTable ReadSeries(string path, IReadOnlyList<string>? modelSeries = null) =>
        Load(path, options).ToSeriesTable(modelSeries);

    /// <summary>All series, or the named ones, of a table beside DATA.</summary>
    public SeriesTable ReadSideSeries(string path, IReadOnlyList<string>? names = null) =>
        Load(path, SideOptions).ToSeriesTable(names);

    public SubjectTable ReadSubjects(string path, string column, IReadOnlyList<string>? modelSeries) =>
        Load(path, options).ToSubjects(column, modelSeries);

    /// <summary>The times of a table beside DATA, which are the same for every subject.</summary>
    public TimeColumn ReadTimes(string path, string? subjectColumn = null) =>
        Load(path, SideOptions) is var table && table.ColumnNames.Contains(subjectColumn)
            ? throw new InvalidDataException(
                $"{path} has a column {subjectColumn}, but its times are for every subject; list times alone."
            )
            : table.ToTimes();

    public FieldTable ReadField(string path) =>
        Load(path, options).ToFieldTable(sitesPath is null ? null : ReadSites(sitesPath));

    public Sites ReadSites(string path) => Load(path, SideOptions).ToSites();

    public PointsTable ReadPoints(string path) => Load(path, SideOptions).ToPoints();

    /// <summary>Opens a table to read a row at a time. On a pipe this waits for the first row of data.</summary>
    public SeriesRows OpenStream(string path, IReadOnlyList<string>? modelSeries = null) =>
        path == FileOption.Standard
            ? SeriesRows.Open(standardInput(), StandardName, options, modelSeries, cancellationToken)
            : SeriesRows.Open(path, options, modelSeries, cancellationToken);

    private Table Load(string path, TableOptions layout) =>
        path == FileOption.Standard
            ? Table.Read(standardInput(), StandardName, layout, progress, cancellationToken)
            : Table.Read(path, layout, progress, cancellationToken);
}
