using System.Collections;
using NativeKalman.IO.Cells;
using NativeKalman.IO.Columns;
using NativeKalman.IO.Storage;

namespace NativeKalman.IO.Input;

/// <summary>
/// The cells of a table in the file's order, before its columns are given meanings. For a stream, only its first rows.
/// </summary>
internal sealed class RawTable
{
    private const int CellsPerReport = 100_000;

    private readonly bool isWorkbook;
    private readonly bool[]? isText;

    // The lines of the empty rows between rows of data.
    private readonly List<int> emptyLines = [];

    public RawTable(TypedTable typed, Origin origin, TableOptions options)
        : this(origin, options, typed.Names, typed.Names.Length)
    {
        isText = typed.IsText;
        Cells = RequireRows(typed.Complete());
    }

    private RawTable(RowSource source, IEnumerable<Row> rows, IProgress<WorkProgress>? progress)
        : this(source.Origin, source.Options, source.Header.Names, source.Header.Width)
    {
        (isWorkbook, Separator) = (source.IsWorkbook, source.Separator);
        long characters = 0;
        long reports = 0;
        foreach (Row row in rows)
        {
            if (row.Count == 0)
            {
                emptyLines.Add(row.Line);
            }
            else
            {
                characters += Add(row) + source.StoreCleanRows(Cells);
                TableLimits.Require(Cells, characters, row.Line, Origin);
            }

            if (((long)Cells.RowCount * Width - 1) / CellsPerReport is var due && due > reports)
            {
                reports = due;
                progress?.Report(new WorkProgress($"Reading {Path.GetFileName(Origin.Name)}", source.ShareRead));
            }
        }

        RequireRows(Cells.Complete());
    }

    private RawTable(Origin origin, TableOptions options, string[]? names, int width)
    {
        (Origin, Options, Width, HasHeader) = (origin, options, width, names is not null);
        Names = names ?? [.. Enumerable.Repeat("", width)];
        Keys = Array.ConvertAll(Names, ColumnNames.Key);
        Missing = new MissingMarkers(options.Missing);
        Cells = new CellStore(width);
        Rows = new RowList(this);
    }

    public Origin Origin { get; }

    public TableOptions Options { get; }

    public char Separator { get; } = ',';

    public int Width { get; }

    public bool HasHeader { get; }

    /// <summary>The name of each column, which may be empty.</summary>
    public string[] Names { get; }

    /// <summary>The <see cref="ColumnNames.Key"/> of each name.</summary>
    public string[] Keys { get; }

    public MissingMarkers Missing { get; }

    public CellStore Cells { get; private set; }

    public IReadOnlyList<Row> Rows { get; }

    public IEnumerable<int> Columns => Enumerable.Range(0, Width);

    public static RawTable Read(RowSource source, IProgress<WorkProgress>? progress) =>
        source.Typed is { } typed ? new(typed, source.Origin, source.Options) : new(source, source.Rows(), progress);

    /// <summary>The rows that a source has read so far.</summary>
    public static RawTable Start(RowSource source) =>
        source.Typed is null ? new(source, source.FirstRows(), null) : Read(source, null);

    /// <summary>Whether the file's format says that a column is text.</summary>
    public bool IsText(int column) => isText?[column] ?? false;

    /// <summary>Makes the empty rows between rows of data count, as they must where a row stands for a step.</summary>
    public void RestoreEmptyRows()
    {
        if (emptyLines.Count > 0)
        {
            Origin.Warn(
                WarningCodes.EmptyRow,
                null,
                $"row {emptyLines[0]} is empty. With no time column an empty row is a "
                    + "step with nothing observed; delete it if it is not."
            );
            Cells = Cells.WithEmptyRows(emptyLines);
            emptyLines.Clear();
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
    public Grouping Group(params int[] columns) => columns.Select(GroupOne).Aggregate((all, next) => all.And(next));

    /// <summary>Whether a column has the same cell in every row.</summary>
    public bool IsConstant(int column) => Enumerable.Range(0, Rows.Count).All(row => AreSame(row, 0, column));

    /// <summary>Whether a column has the same cell in all rows of each group.</summary>
    public bool IsFixedBy(Grouping groups, int column) =>
        Enumerable.Range(0, Rows.Count).All(row => AreSame(row, groups.FirstRows[groups.OfRow[row]], column));

    /// <summary>The first cell of a column that is not missing.</summary>
    public string FirstCell(int column) =>
        Rows.Where(row => !Missing.Matches(row[column])).Select(row => row[column].ToString()).FirstOrDefault("");

    private int Add(Row row)
    {
        int characters = 0;
        for (int column = 0; column < Width; column++)
        {
            ReadOnlySpan<char> text = row[column];
            characters += text.Length;
            Cells.NextRow()[column] = Cells.Codec.Encode(text);
        }

        Cells.EndRow(row.Line);
        return characters;
    }

    private CellStore RequireRows(CellStore cells) =>
        cells.RowCount > 0 ? cells : throw Origin.Error("there is a header but no row of data.");

    private bool AreSame(int row, int other, int column) =>
        Cells[row, column] is var cell
        && (
            cell == Cells[other, column]
            || (cell.Form == CellCodec.Verbatim && Rows[row][column].SequenceEqual(Rows[other][column]))
        );

    private Grouping GroupOne(int column)
    {
        var verbatim = new Dictionary<string, Cell>();
        Cell Same(Cell cell, string text) => verbatim.TryAdd(text, cell) ? cell : verbatim[text];
        return Grouping.By(Rows.Count, row =>
            Cells[row, column] is var cell && cell.Form == CellCodec.Verbatim
                ? Same(cell, Rows[row][column].ToString())
                : cell
        );
    }

    private sealed class RowList(RawTable table) : IReadOnlyList<Row>
    {
        public int Count => table.Cells.RowCount;

        public Row this[int index] => new(table.Cells, index, table.Width, table.Cells.LineOf(index));

        public IEnumerator<Row> GetEnumerator() =>
            Enumerable.Range(0, Count).Select(index => this[index]).GetEnumerator();

        IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
    }
}
