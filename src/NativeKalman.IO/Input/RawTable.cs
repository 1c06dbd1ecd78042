using NativeKalman.IO.Cells;
using NativeKalman.IO.Columns;

namespace NativeKalman.IO.Input;

/// <summary>The cells of a table as text, in the file's order. For a stream, only its first rows.</summary>
internal sealed class RawTable
{
    private readonly List<Row> withBlanks;
    private readonly bool isWorkbook;

    public RawTable(RowSource source, IEnumerable<Row> rows)
    {
        isWorkbook = source.IsWorkbook;
        Origin = source.Origin;
        Options = source.Options;
        Separator = source.Separator;
        Width = source.Header.Width;
        HasHeader = source.Header.Names is not null;
        Names = source.Header.Names ?? [.. Enumerable.Repeat("", Width)];
        Keys = Array.ConvertAll(Names, ColumnNames.Key);
        Missing = new MissingMarkers(Options.Missing);
        withBlanks = [];
        long characters = 0;
        foreach (Row row in rows)
        {
            withBlanks.Add(row);
            characters += row.Length;
            if (
                withBlanks.Count > TableLimits.Rows
                || (long)withBlanks.Count * Width > TableLimits.Cells
                || characters > TableLimits.Characters
            )
            {
                throw Origin.Error(
                    row.Line,
                    $"the table passes the limit of {TableLimits.Rows} rows, "
                        + $"{TableLimits.Cells} cells or {TableLimits.Characters} characters; split it."
                );
            }
        }

        Rows = withBlanks.Exists(row => row.Count == 0) ? withBlanks.FindAll(row => row.Count > 0) : withBlanks;
        if (Rows.Count == 0)
        {
            throw Origin.Error("there is a header but no row of data.");
        }
    }

    public Origin Origin { get; }

    public TableOptions Options { get; }

    public char Separator { get; }

    public int Width { get; }

    public bool HasHeader { get; }

    /// <summary>The name of each column, which may be empty.</summary>
    public string[] Names { get; }

    /// <summary>The <see cref="ColumnNames.Key"/> of each name.</summary>
    public string[] Keys { get; }

    public MissingMarkers Missing { get; }

    public List<Row> Rows { get; private set; }

    public IEnumerable<int> Columns => Enumerable.Range(0, Width);

    /// <summary>Makes the empty rows between rows of data count, as they must where a row stands for a step.</summary>
    public void RestoreEmptyRows()
    {
        if (withBlanks.Count > Rows.Count)
        {
            Origin.Warn(
                WarningCodes.EmptyRow,
                null,
                $"row {withBlanks.Find(row => row.Count == 0).Line} is empty. With no time column an empty row is a "
                    + "step with nothing observed; delete it if it is not."
            );
            Rows = withBlanks;
        }
    }

    /// <summary>A column as a message names it.</summary>
    public string Describe(int column) =>
        Names[column].Length > 0 ? $"column {Origin.Quote(Names[column])}" : $"column {column + 1}";

    public string Describe(int[] columns) => string.Join(" and ", columns.Select(Describe));

    public string Locate(Row row, int? column = null) =>
        TableException.Place(Origin.Name, row.Line, column is { } known ? Describe(known) : null);

    /// <summary>The error for one cell: its place, its text and then <paramref name="problem"/>.</summary>
    public TableException Error(Row row, int column, string problem) =>
        ErrorAt(
            row,
            column,
            (row[column].IsEmpty ? "an empty cell" : Origin.Quote(row[column]))
                + (isWorkbook ? $" in cell {WorkbookRows.ColumnLetters(column)}{row.Line} " : " ")
                + problem
        );

    /// <summary>The error for a row, and for one of its cells if there is a column.</summary>
    public TableException ErrorAt(Row row, int? column, string problem) =>
        column is { } known
            ? new(Origin.Name, row.Line, Describe(known), problem)
            {
                Column = known + 1,
                ColumnName = Names[known] is "" ? null : Names[known],
            }
            : Origin.Error(row.Line, problem);

    /// <summary>The column that an option names, by name or by its number from 1.</summary>
    public int Require(string name, string option)
    {
        int column = new NameIndex(Names, Origin).Find(name);
        return column >= 0 ? column
            : int.TryParse(name, out int number) && number >= 1 && number <= Width ? number - 1
            : throw Origin.Error(
                $"{option} names {Origin.Quote(name)}, but "
                    + (HasHeader ? $"the columns are {Origin.List(Names)}." : $"the columns are numbered 1 to {Width}.")
            );
    }

    /// <summary>
    /// The one column whose name, as a key, is among <paramref name="keys"/>; earlier keys win. Or -1.
    /// </summary>
    public int Find(IEnumerable<string> keys)
    {
        foreach (string key in keys)
        {
            int[] found = [.. Columns.Where(column => Keys[column] == key)];
            int[] exact = [.. found.Where(column => Names[column] == key)];
            if (found.Length > 0)
            {
                return found.Length == 1 ? found[0]
                    : exact.Length == 1 ? exact[0]
                    : throw Origin.Error(
                        $"columns {found[0] + 1} and {found[1] + 1} are both named {Origin.Quote(key)}; rename one."
                    );
            }
        }

        return -1;
    }

    /// <summary>Whether any two rows agree in all these columns.</summary>
    public bool Repeats(params int[] columns) => Group(columns).Count < Rows.Count;

    /// <summary>The groups of rows that agree in all these columns.</summary>
    public Grouping Group(params int[] columns) =>
        columns
            .Select(column => Grouping.By(Rows.Count, row => Rows[row][column].ToString()))
            .Aggregate((all, next) => all.And(next));

    /// <summary>Whether a column has the same cell in every row.</summary>
    public bool IsConstant(int column) => Enumerable.Range(0, Rows.Count).All(row => AreSame(row, 0, column));

    /// <summary>Whether a column has the same cell in all rows of each group.</summary>
    public bool IsFixedBy(Grouping groups, int column) =>
        Enumerable.Range(0, Rows.Count).All(row => AreSame(row, groups.FirstRows[groups.OfRow[row]], column));

    public bool AreSame(int row, int other, int column) => Rows[row][column].SequenceEqual(Rows[other][column]);

    /// <summary>The first cell of a column that is not missing.</summary>
    public string FirstCell(int column) =>
        Rows.Where(row => !Missing.Matches(row[column])).Select(row => row[column].ToString()).FirstOrDefault("");
}
