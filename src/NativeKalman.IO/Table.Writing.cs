using NativeKalman.Persistence;

namespace NativeKalman.IO;

public sealed partial class Table
{
    // Names that promise a format which is not written.
    private static readonly string[] OtherFormats = [".xlsx", ".xls", ".ods", ".gz", ".zip", ".nc", ".json"];

    /// <summary>
    /// Writes time,NAME,... as Parquet if the path ends in .parquet, and otherwise as CSV. An existing file is replaced
    /// only once the new one is whole.
    /// </summary>
    public static void Write(string path, TimeSeries series) => Write(path, writer => writer.WriteSeries(series));

    /// <summary>
    /// Writes time,NAME,NAME_sd,... in the same way; for points of a field, time, place, mean and sd.
    /// </summary>
    public static void Write(string path, Estimates estimates) =>
        Write(path, writer => writer.WriteEstimates(estimates));

    private static void Write(string path, Action<TableWriter> write)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        if (OtherFormats.Contains(Path.GetExtension(path), StringComparer.OrdinalIgnoreCase))
        {
            throw new ArgumentException(
                $"{path} cannot be written; a table is written as CSV or .parquet.",
                nameof(path)
            );
        }

        using var file = new AtomicFile(path);
        var writer = TableWriter.For(path, file.Stream);
        write(writer);
        writer.Complete();
        file.Commit();
    }
}
