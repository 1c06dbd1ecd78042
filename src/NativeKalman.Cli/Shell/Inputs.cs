using NativeKalman.Cli.Tables;
using NativeKalman.Persistence;

namespace NativeKalman.Cli;

/// <summary>The files that a run reads.</summary>
internal sealed class Inputs(Invocation call)
{
    private Func<int, int?, string?>? locate;

    /// <summary>Reads any table with the run's options.</summary>
    public TableReader Tables => field ??= Reader(CommonOptions.Tables.Bind(call.Parsed));

    public string DataPath => call.Parsed.GetRequiredValue(CommonOptions.Data);

    /// <summary>Spells the time of a row as DATA does, once that has been read.</summary>
    public Func<int, string>? TimeLabel { get; private set; }

    /// <summary>DATA's name, for a title.</summary>
    public string DataName => DataPath == FileOption.Standard ? "standard input" : Path.GetFileName(DataPath);

    /// <summary>DATA as series: those of a model and in its order, if they are given.</summary>
    public SeriesTable ReadSeries(IReadOnlyList<string>? modelSeries = null) => ReadSeries(Tables, modelSeries);

    /// <summary>DATA with the run's options changed.</summary>
    public SeriesTable ReadSeries(Func<TableOptions, TableOptions> change, IReadOnlyList<string>? modelSeries) =>
        ReadSeries(Reader(change(CommonOptions.Tables.Bind(call.Parsed))), modelSeries);

    /// <summary>The same as the subjects that a column names.</summary>
    public SubjectTable ReadSubjects(
        string column,
        Func<TableOptions, TableOptions> change,
        IReadOnlyList<string>? modelSeries
    ) =>
        Reading(() =>
            Reader(change(CommonOptions.Tables.Bind(call.Parsed))).ReadSubjects(DataPath, column, modelSeries)
        );

    /// <summary>DATA as a model's series and then its regressors, in which no value may be missing.</summary>
    public SeriesTable ReadSeries(IReadOnlyList<string> modelSeries, IReadOnlyList<string> regressors)
    {
        SeriesTable table = ReadSeries([.. modelSeries, .. regressors]);
        if (regressors.Count > 0)
        {
            // This names the cell of a missing one.
            _ = table.Regressors(regressors.Count);
        }

        return table;
    }

    /// <summary>DATA as a field.</summary>
    public FieldTable ReadField()
    {
        FieldTable table = Reading(() => Tables.ReadField(DataPath));
        TimeLabel = table.Times.Label;
        locate = (row, series) => row < table.Field.Series.RowCount ? table.Locate(row, series) : null;
        return table;
    }

    /// <summary>A model file, such as that of --start.</summary>
    public TModel ReadModel<TModel>(string path)
        where TModel : IModel => ReadJson(path, ModelFile.Load<TModel>, "a model file");

    /// <summary>Any JSON file, such as a mesh.</summary>
    public T ReadJson<T>(string path, Func<Stream, string, T> read, string expected = "a JSON file")
    {
        if (path == FileOption.Standard)
        {
            return read(call.Host.RequiredInput(), "standard input");
        }

        using FileStream file =
            Directory.Exists(path) ? throw new IOException($"{path} is a folder; give {expected}.")
            : File.Exists(path) ? File.OpenRead(path)
            : throw new FileNotFoundException(null, path);
        return read(file, path);
    }

    /// <summary>The place in DATA of a row and a series that the library speaks of, if it has one.</summary>
    public string? Locate(int row, int? series) => row < 0 ? null : locate?.Invoke(row, series);

    private TableReader Reader(TableOptions options) =>
        new(
            options with
            {
                OnNote = call.Messages.Note,
                OnWarning = warning => call.Messages.Warn([warning]),
            },
            CommonOptions.Tables.SitesPath(call.Parsed),
            call.Host.RequiredInput,
            call.Progress,
            call.Cancellation
        );

    private SeriesTable ReadSeries(TableReader reader, IReadOnlyList<string>? modelSeries)
    {
        SeriesTable table = Reading(() => reader.ReadSeries(DataPath, modelSeries));
        TimeLabel = table.Times.Label;
        locate = (row, series) => row < table.Series.RowCount ? table.Locate(row, series) : null;
        return table;
    }

    private T Reading<T>(Func<T> read)
    {
        call.Progress?.Report(new WorkProgress($"Reading {DataName}", 0));
        T table = read();
        call.Progress?.Report(new WorkProgress("Computing", 0));
        return table;
    }
}
