using System.Numerics;
using System.Runtime.CompilerServices;

namespace NativeKalman.IO.Storage;

/// <summary>
/// The cells of a table in packed, typed columns, with the line of each row. Rows are added at the end, and can
/// be read after <see cref="Complete"/>.
/// </summary>
internal sealed class CellStore : CellSource
{
    // The cells of an unfinished block should stay in the processor's cache, and a block should outweigh its layout.
    private const int CellsPerBlock = 1 << 15;
    private const int LeastRowsPerBlock = 64;

    private readonly List<PackedBlock> blocks = [];
    private readonly int blockShift;

    // The unfinished block. After its cells each row has one for its line, counted from the row's own number.
    private Cell[] pending;
    private int pendingCount;

    public CellStore(int width, CellCodec? codec = null)
    {
        (Width, Codec) = (width, codec ?? new CellCodec());
        blockShift = BitOperations.Log2((uint)Math.Max(LeastRowsPerBlock, CellsPerBlock / (width + 1)));
        pending = new Cell[width + 1];
    }

    public CellCodec Codec { get; }

    public int Width { get; }

    public int RowCount { get; private set; }

    public Cell this[int row, int column]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => BlockOf(row, out int index)[index, column];
    }

    /// <summary>The block that holds a row, and the row's index in it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public PackedBlock BlockOf(int row, out int index)
    {
        index = row & ((1 << blockShift) - 1);
        return blocks[row >> blockShift];
    }

    /// <summary>The cells of the row that <see cref="EndRow"/> will add, to be written.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<Cell> NextRow() => pending.AsSpan(pendingCount, Width);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void EndRow(int line)
    {
        pending[pendingCount + Width] = new Cell(0, (uint)(line - RowCount));
        pendingCount += Width + 1;
        if ((++RowCount & ((1 << blockShift) - 1)) == 0)
        {
            Pack();
        }
        else if (pendingCount == pending.Length)
        {
            Array.Resize(ref pending, 2 * pending.Length);
        }
    }

    public CellStore Complete()
    {
        if (pendingCount > 0)
        {
            Pack();
        }

        pending = [];
        return this;
    }

    public int LineOf(int row) => row + (int)this[row, Width].Digits;

    public override ReadOnlySpan<char> Text(int row, int column, Span<char> buffer) =>
        Codec.Decode(this[row, column], buffer);

    /// <summary>The same cells, with an empty row at each of some lines, which are in order.</summary>
    public CellStore WithEmptyRows(IReadOnlyList<int> lines)
    {
        var longer = new CellStore(Width, Codec);
        for (int row = 0, next = 0; row < RowCount; )
        {
            bool isEmpty = next < lines.Count && lines[next] < LineOf(row);
            for (int column = 0; column < Width; column++)
            {
                longer.NextRow()[column] = isEmpty ? default : this[row, column];
            }

            longer.EndRow(isEmpty ? lines[next++] : LineOf(row++));
        }

        return longer.Complete();
    }

    private void Pack()
    {
        blocks.Add(new PackedBlock(pending.AsSpan(0, pendingCount), Width + 1));
        pendingCount = 0;
    }
}
