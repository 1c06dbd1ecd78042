using System.Numerics;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using NativeKalman.IO.Storage;

namespace NativeKalman.IO.Input;

/// <summary>The cells of one row as text, each followed by one character that is no part of it.</summary>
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
        Append(" ");
        AddStart(Length);
    }

    /// <summary>Takes a whole line in which every separator ends a cell.</summary>
    public void SetPlain(ReadOnlySpan<char> line, char separator)
    {
        Clear();
        Append(line);
        ReadOnlySpan<ushort> units = MemoryMarshal.Cast<char, ushort>(line);
        int at = 0;
        for (; at + Vector128<ushort>.Count <= units.Length; at += Vector128<ushort>.Count)
        {
            uint found = Vector128
                .Equals(Vector128.Create(units[at..]), Vector128.Create((ushort)separator))
                .ExtractMostSignificantBits();
            for (; found != 0; found &= found - 1)
            {
                AddStart(at + BitOperations.TrailingZeroCount(found) + 1);
            }
        }

        for (; at < line.Length; at++)
        {
            if (line[at] == separator)
            {
                AddStart(at + 1);
            }
        }

        AddStart(Length + 1);
    }

    public Row ToRow(int line) => new(this, 0, count, line);

    public override ReadOnlySpan<char> Text(int row, int column, Span<char> buffer) =>
        new ReadOnlySpan<char>(text, starts[column], starts[column + 1] - starts[column] - 1).Trim();

    private void AddStart(int start)
    {
        if (++count == starts.Length)
        {
            Array.Resize(ref starts, 2 * count);
        }

        starts[count] = start;
    }
}
