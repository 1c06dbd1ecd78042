namespace NativeKalman.IO;

/// <summary>A table that cannot be read or used as asked. The message is one line, and starts with the place.</summary>
public sealed class TableException : IOException
{
    internal TableException(string file, int? line, string? column, string problem)
        : base($"{Place(file, line, column)}: {problem}") => (File, Line, Problem) = (file, line, problem);

    /// <summary>The table's path, or the name that was given to its stream.</summary>
    public string File { get; }

    /// <summary>
    /// The line of a text file or the row of a sheet, from 1; in Parquet and data readers, the record. Null if the
    /// fault is in no one row.
    /// </summary>
    public int? Line { get; }

    /// <summary>The number of the column, from 1; null if the fault is in no one column.</summary>
    public int? Column { get; internal init; }

    /// <summary>The name of that column, if it has one.</summary>
    public string? ColumnName { get; internal init; }

    /// <summary>What is wrong and how to mend it, without the place.</summary>
    public string Problem { get; }

    internal static string Place(string file, int? line, string? column) =>
        file + (line is null ? "" : $", row {line}") + (column is null ? "" : $", {column}");
}
