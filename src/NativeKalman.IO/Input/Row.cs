using NativeKalman.IO.Storage;

namespace NativeKalman.IO.Input;

/// <summary>The cells of one row, unquoted and trimmed. A row that a reader gives lasts only until its next.</summary>
internal readonly struct Row(CellSource cells, int index, int count, int line)
{
    public int Count => count;

    /// <summary>The line of the file on which the row starts, from 1.</summary>
    public int Line => line;

    public bool IsBlank => UsedCount == 0;

    /// <summary>The number of cells up to the last that is not empty.</summary>
    public int UsedCount
    {
        get
        {
            int used = count;
            while (used > 0 && this[used - 1].IsEmpty)
            {
                used--;
            }

            return used;
        }
    }

    /// <summary>One cell; empty beyond the end of the row.</summary>
    public ReadOnlySpan<char> this[int column] => Text(column, default);

    public static Row Of(IEnumerable<string> cells, int line)
    {
        var text = new TextRow();
        foreach (string cell in cells)
        {
            text.Append(cell);
            text.EndCell();
        }

        return text.ToRow(line);
    }

    /// <summary>One cell, for loops over many: the buffer saves a stored cell an array.</summary>
    public ReadOnlySpan<char> Text(int column, Span<char> buffer) =>
        column < count ? cells.Text(index, column, buffer) : default;

    public string[] Cells()
    {
        string[] all = new string[count];
        for (int i = 0; i < count; i++)
        {
            all[i] = this[i].ToString();
        }

        return all;
    }

    /// <summary>A copy that lasts.</summary>
    public Row Keep() => Of(Cells(), line);
}
