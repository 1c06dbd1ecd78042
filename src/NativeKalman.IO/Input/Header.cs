using NativeKalman.IO.Cells;
using NativeKalman.IO.Columns;

namespace NativeKalman.IO.Input;

/// <summary>The names of a table's columns, and the place in a sample of its first rows where the data start.</summary>
/// <param name="Names">A name, perhaps empty, for each column; null if the table has no header.</param>
/// <param name="Width">The number of columns.</param>
/// <param name="FirstData">The index in the sample of the first row of data.</param>
internal sealed record Header(string[]? Names, int Width, int FirstData)
{
    /// <summary>Whether a stream has given enough to find the header: its last row must be one of data.</summary>
    public static bool IsSettled(IReadOnlyList<Row> rows, TableOptions options)
    {
        Row[] filled = [.. rows.Where(row => !row.IsBlank && !IsComment(row))];
        if (filled.Length == 0 || options.HeaderLine is not null)
        {
            return filled.Length > 0 && filled[^1].Line > options.HeaderLine;
        }

        Row last = filled[^1];
        bool hasValue = last.Cells().Any(cell => CellKinds.Of(cell) == CellKind.Value);
        return hasValue
            && !last.Cells().Any(ColumnNames.IsKnown)
            && (CellKinds.Of(last[0]) == CellKind.Value || (filled.Length > 1 && filled[^2].Count == last.Count));
    }

    /// <summary>Whether a row starts with # or with a code fence, other than in a spreadsheet's error value.</summary>
    public static bool IsComment(Row row) =>
        row[0] is ['`', '`', '`', ..]
        || (row[0] is ['#', ..] first && !first.EndsWith("N/A") && !CellKinds.IsFailedFormula(first));
}
