using NativeKalman.Cli.Tables.Columns;
using NativeKalman.Cli.Tables.Input;

namespace NativeKalman.Cli.Tables;

/// <summary>
/// The one way in for every table. The path "-" is standard input. Bad input is an
/// <see cref="InvalidDataException"/> of one line that names the file, and the row and column where there are such.
/// </summary>
internal sealed class TableReader(
    TableOptions options,
    ITableMessages messages,
    Func<Stream>? standardInput = null,
    IProgress<WorkProgress>? progress = null,
    CancellationToken cancellationToken = default
)
{
    /// <summary>Reads all numeric series; or those of a model, in its order and under its names.</summary>
    public SeriesTable ReadSeries(string path, IReadOnlyList<string>? modelSeries = null) =>
        SeriesReader.Read(Load(path, options), modelSeries);

    /// <summary>All series, or the named ones, of a table beside DATA, whose layout is its own.</summary>
    public SeriesTable ReadSideSeries(string path, IReadOnlyList<string>? names = null) =>
        SeriesReader.Read(Load(path, options.ForSideTable()), names);

    public FieldTable ReadField(string path) =>
        options.Sites is { } sites
            ? FieldTable.AtSites(ReadSeries(path), ReadSites(sites))
            : FieldTable.FromRows(Load(path, options));

    public Sites ReadSites(string path) => new(Load(path, options.ForSideTable()));

    public PointsTable ReadPoints(string path)
    {
        Table table = Load(path, options.ForSideTable());
        return new PointsTable(table, new NumberColumns(table));
    }

    /// <summary>Opens a table to read a row at a time. On a pipe this waits for the first row of data.</summary>
    public SeriesStream OpenStream(string path, IReadOnlyList<string>? modelSeries = null)
    {
        RowSource source = Open(path, options, isStream: true);
        try
        {
            return new SeriesStream(source, modelSeries);
        }
        catch
        {
            source.Dispose();
            throw;
        }
    }

    private Table Load(string path, TableOptions tableOptions)
    {
        using RowSource source = Open(path, tableOptions, isStream: false);
        return new Table(source, progress is null ? source.Rows() : WithProgress(source));
    }

    private IEnumerable<Row> WithProgress(RowSource source)
    {
        string stage = $"Reading {Path.GetFileName(source.Origin.Name)}";
        long cells = 0;
        foreach (Row row in source.Rows())
        {
            if ((cells += row.Count) > 100_000)
            {
                progress!.Report(new WorkProgress(stage, source.ShareRead));
                cells = 0;
            }

            yield return row;
        }
    }

    private RowSource Open(string path, TableOptions tableOptions, bool isStream)
    {
        var origin = new Origin(path == "-" ? "standard input" : path, messages);
        Stream stream =
            path == "-" ? (standardInput ?? Console.OpenStandardInput)() : InputStream.OpenFile(path, origin);
        return new RowSource(stream, tableOptions, origin, isStream && !stream.CanSeek, cancellationToken);
    }
}
