using System.Globalization;
using NativeKalman.IO.Storage;

namespace NativeKalman.IO.Input;

/// <summary>
/// Gathers a table whose source names and types its columns. Values become the cells that a clean CSV file would have,
/// so the columns then mean what they would mean there. A row's line is the number of its record.
/// </summary>
internal sealed class TypedTable
{
    private readonly Origin origin;
    private readonly CellStore cells;
    private readonly bool[] showsClock;
    private int column;

    public TypedTable(string[] names, Origin origin)
    {
        if (names.Length is 0 or > TableLimits.Columns)
        {
            throw origin.Error($"there are {names.Length} columns; a table has 1 to {TableLimits.Columns}.");
        }

        (Names, this.origin) = (names, origin);
        cells = new CellStore(names.Length);
        IsText = new bool[names.Length];
        showsClock = new bool[names.Length];
    }

    public string[] Names { get; }

    /// <summary>Whether a column's values came as text, so that a copy must not make numbers of them.</summary>
    public bool[] IsText { get; }

    /// <summary>Says that a column's dates have times of day, so that its midnights are written with theirs.</summary>
    public void ShowClock(int dates) => showsClock[dates] = true;

    public void AddMissing() => Add(default);

    public void AddNumber(double value) => Add(CellCodec.Encode(value));

    public void AddText(ReadOnlySpan<char> text)
    {
        IsText[column] = true;
        Add(
            text.Length <= TableLimits.RowLength
                ? cells.Codec.Encode(text.Trim())
                : throw origin.Error(
                    cells.RowCount + 1,
                    $"a cell is longer than the limit of {TableLimits.RowLength} characters."
                )
        );
    }

    /// <summary>Adds a whole number, a decimal or a time of day.</summary>
    public void AddFormatted<T>(T value, string? format = null)
        where T : ISpanFormattable
    {
        Span<char> buffer = stackalloc char[CellSource.BufferLength];
        Add(
            value.TryFormat(buffer, out int length, format, CultureInfo.InvariantCulture)
                ? cells.Codec.Encode(buffer[..length])
                : cells.Codec.Encode(value.ToString(format, CultureInfo.InvariantCulture))
        );
    }

    /// <summary>Adds a date as the clock shows it, and its zone, such as Z or +01:00, if it has one.</summary>
    public void AddDate(DateTime clock, string zone = "")
    {
        const int DayLength = 10;
        showsClock[column] |= clock.TimeOfDay != TimeSpan.Zero || zone.Length > 0;

        // The round-trip format always has seven decimals, of which the zeros at the end are dropped.
        Span<char> text = stackalloc char[CellSource.BufferLength];
        DateTime
            .SpecifyKind(clock, DateTimeKind.Unspecified)
            .TryFormat(text, out int length, "O", CultureInfo.InvariantCulture);
        length = showsClock[column] ? text[..length].TrimEnd('0').TrimEnd('.').Length : DayLength;
        zone.CopyTo(text[length..]);
        Add(cells.Codec.Encode(text[..(length + zone.Length)]));
    }

    public void AddTruth(bool value) => Add(cells.Codec.Encode(value ? "true" : "false"));

    public CellStore Complete() => cells.Complete();

    private void Add(Cell cell)
    {
        cells.NextRow()[column] = cell;
        if (++column == Names.Length)
        {
            cells.EndRow(cells.RowCount + 1);
            TableLimits.Require(cells, 0, cells.RowCount, origin);
            column = 0;
        }
    }
}
