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
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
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
        (ulong word, int at) = (0, 0);
        for (int column = 0; column < width; column++)
        {
            (ulong leastDigits, int leastForm, _, byte formBits, byte digitBits) = columns[column];
            for (int i = column; i < cells.Length; i += width)
            {
                Put(words, ref word, ref at, (ulong)(cells[i].Form - leastForm), formBits);
                Put(words, ref word, ref at, cells[i].Digits - leastDigits, digitBits);
            }
        }

        words[at >> 6] = word;
    }

    public Cell this[int row, int column]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            ref Column layout = ref columns[column];
            int at = layout.Start + (row * (layout.FormBits + layout.DigitBits));
            ulong bits = WordAt(at);
            ulong digits =
                layout.FormBits + layout.DigitBits <= 64 ? bits >> layout.FormBits : WordAt(at + layout.FormBits);
            return new Cell(
                layout.LeastForm + ((int)bits & ((1 << layout.FormBits) - 1)),
                layout.LeastDigits + (digits & layout.DigitMask)
            );
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Column Measure(ReadOnlySpan<Cell> cells, int column, int width, int start)
    {
        (int leastForm, int mostForm, ulong leastDigits, ulong mostDigits) = (int.MaxValue, 0, ulong.MaxValue, 0);
        for (int i = column; i < cells.Length; i += width)
        {
            Cell cell = cells[i];
            (leastForm, mostForm) = (Math.Min(leastForm, cell.Form), Math.Max(mostForm, cell.Form));
            (leastDigits, mostDigits) = (Math.Min(leastDigits, cell.Digits), Math.Max(mostDigits, cell.Digits));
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
    private static void Put(ulong[] words, ref ulong word, ref int at, ulong value, int bits)
    {
        word |= value << at;
        if ((at & 63) + bits >= 64)
        {
            words[at >> 6] = word;
            word = (value >> 1) >> ~at;
        }

        at += bits;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ulong WordAt(int at) => (words[at >> 6] >> at) | ((words[(at >> 6) + 1] << 1) << ~at);

    private readonly record struct Column(ulong LeastDigits, int LeastForm, int Start, byte FormBits, byte DigitBits)
    {
        public ulong DigitMask { get; } = DigitBits == 64 ? ulong.MaxValue : (1UL << DigitBits) - 1;
    }
}
