using NativeKalman.IO.Storage;

namespace NativeKalman.IO.Input;

/// <summary>The cells of one row as text.</summary>
internal sealed class TextRow : CellSource
{
    private char[] text = new char[64];

    // Where each cell starts, and after them where the next would.
    private int[] starts = new int[16];
    private int count;

    public int Length { get; private set; }

    public void Clear() => (count, Length) = (0, 0);

    /// <summary>Adds text to the cell that is being written.</summary>
    public void Append(ReadOnlySpan<char> more)
    {
        if (Length + more.Length > text.Length)
        {
            Array.Resize(ref text, 2 * (Length + more.Length));
        }

        more.CopyTo(text.AsSpan(Length));
        Length += more.Length;
    }

    public void EndCell()
    {
        if (++count == starts.Length)
        {
            Array.Resize(ref starts, 2 * count);
        }

        starts[count] = Length;
    }

    public Row ToRow(int line) => new(this, 0, count, line);

    public override ReadOnlySpan<char> Text(int row, int column, Span<char> buffer) =>
        new ReadOnlySpan<char>(text, starts[column], starts[column + 1] - starts[column]).Trim();
}
