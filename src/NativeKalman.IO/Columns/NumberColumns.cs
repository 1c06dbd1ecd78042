using System.Runtime.CompilerServices;
using NativeKalman.IO.Cells;
using NativeKalman.IO.Input;
using NativeKalman.IO.Storage;

namespace NativeKalman.IO.Columns;

/// <summary>Reads the cells of a table as numbers, finding the decimal mark of each column.</summary>
internal sealed class NumberColumns(RawTable table)
{
    private const char Unknown = '\0';
    private const char Either = '?';

    // The first cells of a column that decide its kind, if they agree.
    private const int TellingCells = 100;

    private readonly char[] marks = new char[table.Width];
    private readonly char?[] evidence = new char?[table.Width];
    private readonly Census?[] censuses = new Census?[table.Width];
    private char? tableMark;

    /// <summary>The decimal mark that numbers added to this table should have.</summary>
    public char Mark => table.Options.DecimalMark ?? (marks.Contains(',') && !marks.Contains('.') ? ',' : '.');

    /// <summary>The decimal mark that a column has been read with, or else the table's.</summary>
    public char MarkOf(int column) => marks[column] == Unknown ? Mark : marks[column];

    /// <summary>Whether a column holds numbers or nothing. A few stray words do not make it one of text.</summary>
    public bool IsNumeric(int column) => Count(column) is var census && census.Numbers >= census.Words;

    public bool HasNumbers(int column) => IsNumeric(column) && FirstNumber(column) >= 0;

    /// <summary>The first row with a number in a column, or -1.</summary>
    public int FirstNumber(int column) => Count(column).FirstNumber;

    /// <summary>Whether the first cells of a column are whole numbers, as ids and counts are.</summary>
    public bool IsWhole(int column) =>
        table.FirstCell(column).Length > 0
        && table
            .Rows.Take(TellingCells)
            .All(row =>
                table.Missing.Matches(row[column])
                || (
                    NumberText.TryParse(row[column], '.', out double value)
                    && double.IsInteger(value)
                    && !row[column].Contains(',')
                )
            );

    /// <summary>A finite number, or NaN for a missing one.</summary>
    public double Read(Row row, int column) => Read(row, column, table.Missing);

    /// <summary>The same for some columns of a row of the table itself, where a plain number needs no text.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Read(int row, int[] columns, Span<double> values)
    {
        PackedBlock block = table.Cells.BlockOf(row, out int index);
        (CellCodec codec, MissingMarkers missing) = (table.Cells.Codec, table.Missing);
        for (int i = 0; i < columns.Length; i++)
        {
            Cell cell = block[index, columns[i]];
            values[i] =
                codec.TryGetNumber(cell, marks[columns[i]], out double value)
                    ? (missing.Matches(value) ? double.NaN : value)
                : codec[cell.Form].IsMissing ? double.NaN
                : Read(table.Rows[row], columns[i]);
        }
    }

    /// <summary>Whether a cell is a plain number with the mark that its column is known to have.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool TryReadPlain(int row, int column, out double value) =>
        table.Cells.Codec.TryGetNumber(table.Cells[row, column], marks[column], out value);

    /// <summary>A time or a coordinate, which must be there. The user's markers are for values alone.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double ReadRequired(int row, int column, string what) =>
        TryReadPlain(row, column, out double value) || !double.IsNaN(value = Read(table.Rows[row], column, null))
            ? value
            : throw table.Error(table.Rows[row], column, $"stands where {what} must be; fill it in or delete the row.");

    /// <summary>The numbers of a column, or null unless each cell is plainly one.</summary>
    public double[]? TryReadAll(int column)
    {
        double[] values = new double[table.Rows.Count];
        for (int i = 0; i < values.Length; i++)
        {
            if (
                !table.Cells.Codec.TryGetNumber(table.Cells[i, column], '.', out values[i])
                && table.Rows[i][column] is var cell
                && !NumberText.TryParse(cell, '.', out values[i])
                && !NumberText.TryParse(cell, ',', out values[i])
            )
            {
                return null;
            }
        }

        return values;
    }

    /// <summary>Warns of a value such as -9999 that stands apart from the rest of a series.</summary>
    public void WarnOfMarker(string series, ReadOnlySpan<double> values, Func<int, string> locate)
    {
        if (
            MissingMarkers.FindLikely(values) is { } marker
            && FormattableString.Invariant($"{marker}") is var text
            && table.Origin.IsFirst(text)
        )
        {
            table.Origin.Warn(
                WarningCodes.SuspectValue,
                series,
                $"{text} ({locate(values.IndexOf(marker))}) was read as a number; "
                    + $"if it marks a missing value, give --missing {text}."
            );
        }
    }

    // '.' or ',' if only that mark reads the cell; Either for 1,234 and 1.234; Unknown if it has no mark.
    private static char Evidence(ReadOnlySpan<char> cell) =>
        !cell.ContainsAny('.', ',')
            ? Unknown
            : (NumberText.TryParse(cell, '.', out _), NumberText.TryParse(cell, ',', out _)) switch
            {
                (true, true) => Either,
                (true, false) => '.',
                (false, true) => ',',
                _ => Unknown,
            };

    private double Read(Row row, int column, MissingMarkers? missing)
    {
        ReadOnlySpan<char> cell = row.Text(column, stackalloc char[CellSource.BufferLength]);
        if (missing?.Matches(cell) ?? MissingMarkers.IsStandard(cell))
        {
            return double.NaN;
        }

        if (marks[column] == Unknown && Evidence(cell) != Unknown)
        {
            marks[column] = table.Options.DecimalMark ?? Decide(row, column);
        }

        string orElse = missing is null ? "" : ", or name it with --missing if it marks a missing value";
        char mark = marks[column] == ',' ? ',' : '.';
        if (!NumberText.TryParse(cell, mark, out double value))
        {
            throw table.Error(
                row,
                column,
                NumberText.IsNumber(cell)
                        ? $"does not fit the decimal {(mark == ',' ? "comma" : "point")} that this column is read with."
                    : cell is CellKinds.Uncalculated
                        ? "stands for a formula with no stored result; open the workbook in a spreadsheet and save "
                            + "it again."
                    : $"is not a number; correct it{orElse}."
            );
        }

        return missing?.Matches(value) == true ? double.NaN
            : double.IsFinite(value) ? value
            : throw table.Error(row, column, $"is infinite; correct it{orElse}.");
    }

    private Census Count(int column)
    {
        if (censuses[column] is { } known)
        {
            return known;
        }

        (int numbers, int words, int first) = (0, 0, -1);
        var wordForms = new HashSet<int>();
        Span<char> buffer = stackalloc char[CellSource.BufferLength];
        for (int row = 0; row < table.Rows.Count && (numbers < TellingCells || words > 0); row++)
        {
            int form = table.Cells[row, column].Form;
            if (wordForms.Contains(form))
            {
                words++;
            }
            else if (table.Cells.Text(row, column, buffer) is var cell && !table.Missing.Matches(cell))
            {
                bool isNumber = NumberText.IsNumber(cell) || CellKinds.IsFailedFormula(cell);
                (numbers, words) = isNumber ? (numbers + 1, words) : (numbers, words + 1);
                first = first < 0 && isNumber ? row : first;
                if (!isNumber && form is not (CellCodec.Binary or CellCodec.Verbatim) && table.Cells.Codec[form].IsWord)
                {
                    wordForms.Add(form);
                }
            }
        }

        return censuses[column] = new Census(numbers, words, first);
    }

    private char ColumnEvidence(int column) => evidence[column] ??= FindEvidence(column);

    private char FindEvidence(int column)
    {
        Span<char> buffer = stackalloc char[CellSource.BufferLength];
        for (int row = 0; row < table.Rows.Count; row++)
        {
            Cell cell = table.Cells[row, column];
            CellForm form = table.Cells.Codec[cell.Form];
            if (
                (cell.Form == CellCodec.Verbatim || (form.IsNumber ? form.ShowsMark(cell.Digits) : !form.IsWord))
                && table.Cells.Text(row, column, buffer) is var text
                && Evidence(text) is ('.' or ',') and var mark
                && !table.Missing.Matches(text)
            )
            {
                return mark;
            }
        }

        return Unknown;
    }

    // The column speaks first, then the other columns if they agree, then the separator.
    private char Decide(Row row, int column)
    {
        if (ColumnEvidence(column) is not Unknown and var own)
        {
            return own;
        }

        if (Evidence(row[column]) is not Either and var plain)
        {
            return plain;
        }

        char written = row[column].Contains(',') ? ',' : '.';
        tableMark ??= table.Columns.Select(ColumnEvidence).Where(mark => mark != Unknown).Distinct().ToArray()
            is [var only]
            ? only
            : Unknown;
        if (written == tableMark || (written == '.' && table.Separator != ';' && tableMark != ','))
        {
            return written;
        }

        if (tableMark == '.' && table.Separator == ',')
        {
            return '.';
        }

        if (tableMark != Unknown || table.Separator != ';')
        {
            throw table.Error(
                row,
                column,
                "may hold a decimal mark or a mark between thousands, and its column does "
                    + "not tell which; give --decimal-mark point or --decimal-mark comma."
            );
        }

        if (table.Origin.IsFirst("decimal mark"))
        {
            table.Origin.Warn(
                WarningCodes.AmbiguousNumber,
                table.Names[column],
                $"{Origin.Quote(row[column])} (row {row.Line}, {table.Describe(column)}) was read as a "
                    + $"decimal; if the mark separates thousands, give --decimal-mark "
                    + $"{(written == ',' ? "point" : "comma")}."
            );
        }

        return written;
    }

    private sealed record Census(int Numbers, int Words, int FirstNumber);
}
