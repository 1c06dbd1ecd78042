namespace NativeKalman.IO.Input;

/// <summary>
/// The cells of one row, unquoted and trimmed. Neighbouring rows share their arrays: cell i is the text from
/// bounds[first + i] to bounds[first + i + 1].
/// </summary>
internal readonly struct Row(char[] text, int[] bounds, int first, int count, int line)
{
    public int Count => count;

    /// <summary>The line of the file on which the row starts, from 1.</summary>
    public int Line => line;

    /// <summary>The characters in all cells together.</summary>
    public int Length => bounds[first + count] - bounds[first];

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
    public ReadOnlySpan<char> this[int column] =>
        column < count
            ? text.AsSpan(bounds[first + column], bounds[first + column + 1] - bounds[first + column])
            : default;

    public static Row Of(IReadOnlyList<string> cells, int line)
    {
        int[] bounds = new int[cells.Count + 1];
        for (int i = 0; i < cells.Count; i++)
        {
            bounds[i + 1] = bounds[i] + cells[i].Length;
        }

        return new Row(string.Concat(cells).ToCharArray(), bounds, 0, cells.Count, line);
    }

    public string[] Cells()
    {
        string[] cells = new string[count];
        for (int i = 0; i < count; i++)
        {
            cells[i] = this[i].ToString();
        }

        return cells;
    }
}
