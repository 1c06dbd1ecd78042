using System.Numerics;
using System.Runtime.CompilerServices;

namespace NativeKalman.IO.Storage;

/// <summary>
/// Some rows of cells, a column at a time. Forms and digits are each kept as their distance from the least in their
/// column, in as few bits as the greatest needs.
/// </summary>
internal sealed class PackedBlock
{
    private readonly Column[] columns;
    private readonly ulong[] words;

    /// <param name="cells">The cells, row after row.</param>
    /// <param name="width">The cells in a row.</param>
    public PackedBlock(ReadOnlySpan<Cell> cells, int width)
    {
        int rows = cells.Length / width;
        columns = new Column[width];
        int bits = 0;
        for (int column = 0; column < width; column++)
        {
            columns[column] = Measure(cells, column, width, bits);
            bits += rows * (columns[column].FormBits + columns[column].DigitBits);
        }

        // A field is read from two words, so one more follows the last.
        words = new ulong[(bits / 64) + 2];
        for (int column = 0; column < width; column++)
        {
            Column layout = columns[column];
            for (int i = column, at = layout.Start; i < cells.Length; i += width)
            {
                Put(at, (ulong)(cells[i].Form - layout.LeastForm));
                Put(at + layout.FormBits, cells[i].Digits - layout.LeastDigits);
                at += layout.FormBits + layout.DigitBits;
            }
        }
    }

    public Cell this[int row, int column]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            ref Column layout = ref columns[column];
            int at = layout.Start + (row * (layout.FormBits + layout.DigitBits));
            return new Cell(
                layout.LeastForm + (int)Get(at, layout.FormBits),
                layout.LeastDigits + Get(at + layout.FormBits, layout.DigitBits)
            );
        }
    }

    private static Column Measure(ReadOnlySpan<Cell> cells, int column, int width, int start)
    {
        (int leastForm, ulong leastDigits) = cells[column];
        (int mostForm, ulong mostDigits) = cells[column];
        for (int i = column; i < cells.Length; i += width)
        {
            (leastForm, mostForm) = (Math.Min(leastForm, cells[i].Form), Math.Max(mostForm, cells[i].Form));
            (leastDigits, mostDigits) = (Math.Min(leastDigits, cells[i].Digits), Math.Max(mostDigits, cells[i].Digits));
        }

        return new Column(
            leastDigits,
            leastForm,
            start,
            BitsFor((ulong)(mostForm - leastForm)),
            BitsFor(mostDigits - leastDigits)
        );
    }

    private static byte BitsFor(ulong range) => (byte)(64 - BitOperations.LeadingZeroCount(range));

    // Shifts count modulo 64, so the share of the second word is shifted in two steps.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Put(int at, ulong value)
    {
        words[at >> 6] |= value << at;
        words[(at >> 6) + 1] |= (value >> 1) >> ~at;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ulong Get(int at, int bits)
    {
        ulong value = (words[at >> 6] >> at) | ((words[(at >> 6) + 1] << 1) << ~at);
        return bits == 64 ? value : value & ((1UL << bits) - 1);
    }

    private readonly record struct Column(ulong LeastDigits, int LeastForm, int Start, byte FormBits, byte DigitBits);
}
