using System.Buffers;
using System.Runtime.CompilerServices;
using System.Text.Unicode;
using NativeKalman.IO.Storage;

namespace NativeKalman.IO.Input;

/// <summary>
/// The direct path: one pass from the bytes of clean lines to stored cells. It stops before any line that needs a
/// decision, such as a comment, a short row or a quote inside a cell, and leaves that to <see cref="DelimitedRows"/>.
/// </summary>
internal sealed class CleanLines(CellStore store, char separator)
{
    // Up to this length a number's digits fit in a cell.
    private const int LongestNumber = 19;
    private const int Places = LongestNumber + 1;

    private readonly SearchValues<byte> stops = SearchValues.Create([
        (byte)separator,
        (byte)'\n',
        (byte)'\r',
        (byte)'"',
        0,
    ]);
    private readonly char[] text = new char[256];

    // The form of each shape of number that has been met, by its sign, its length and the place of its mark.
    private readonly int[] numberForms = new int[2 * 2 * Places * Places];

    // The form of the cell above, in each column in which that was no plain number.
    private readonly (int Form, byte[]? Pattern)[] above = new (int, byte[]?)[store.Width];

    /// <summary>Stores lines from the start of the bytes, which end with a line feed.</summary>
    /// <returns>The bytes that were taken.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Take(ReadOnlySpan<byte> bytes, ref int line)
    {
        int taken = 0;
        while (taken < bytes.Length && bytes[taken] is not ((byte)'#' or (byte)'`'))
        {
            Span<Cell> row = store.NextRow();
            int at = taken;
            int forms = 0;
            for (int column = 0; column < row.Length; column++)
            {
                int end = above[column].Pattern is { } pattern
                    ? LikeAbove(bytes, at, pattern, above[column].Form, out row[column])
                    : -1;
                end = end < 0 ? Number(bytes, at, out row[column]) : end;
                if (end < 0 || !EndsCell(bytes[end]))
                {
                    end = Any(bytes, at, column, out row[column]);
                }

                if (end < 0 || bytes[end] == separator != column < row.Length - 1)
                {
                    return taken;
                }

                forms |= row[column].Form;
                at = end + 1;
            }

            at += bytes[at - 1] == '\r' ? 1 : 0;
            if (forms == 0 || bytes[at - 1] != '\n' || at - taken > TableLimits.RowLength)
            {
                return taken;
            }

            store.EndRow(++line);
            taken = at;
        }

        return taken;
    }

    // This and the next two give the index after the cell, or -1.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int LikeAbove(ReadOnlySpan<byte> bytes, int start, byte[] pattern, int form, out Cell cell)
    {
        cell = default;
        if (start + pattern.Length >= bytes.Length)
        {
            return -1;
        }

        ReadOnlySpan<byte> found = bytes.Slice(start, pattern.Length);
        ulong digits = 0;
        for (int i = 0; i < found.Length; i++)
        {
            uint digit = (uint)(found[i] - '0');
            if (pattern[i] == CellForm.Slot ? digit > 9 : found[i] != pattern[i])
            {
                return -1;
            }

            digits = pattern[i] == CellForm.Slot ? (10 * digits) + digit : digits;
        }

        cell = new Cell(form, digits);
        return start + pattern.Length;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Number(ReadOnlySpan<byte> bytes, int start, out Cell cell)
    {
        int sign = bytes[start] == '-' ? 1 : 0;
        int first = start + sign;
        int at = first;
        ulong digits = 0;
        for (uint digit; (digit = (uint)(bytes[at] - '0')) <= 9; at++)
        {
            digits = (10 * digits) + digit;
        }

        int whole = at - first;
        int comma = bytes[at] == ',' && separator != ',' ? 1 : 0;
        if (bytes[at] == '.' || comma == 1)
        {
            for (uint digit; (digit = (uint)(bytes[++at] - '0')) <= 9; )
            {
                digits = (10 * digits) + digit;
            }
        }

        cell = default;
        if (at - first > LongestNumber)
        {
            return -1;
        }

        ref int form = ref numberForms[(((((2 * sign) + comma) * Places) + at - first) * Places) + whole];
        if (form == 0 && at > start)
        {
            form = Encode(bytes[start..at]) is { Form: not CellCodec.Verbatim } known ? known.Form : 0;
            return -1;
        }

        cell = new Cell(form, digits);
        return at;
    }

    // Any cell without a quote inside it. Unless it is a number, its form is expected in the next row too.
    private int Any(ReadOnlySpan<byte> bytes, int start, int column, out Cell cell)
    {
        bool isQuoted = bytes[start] == '"';
        int first = isQuoted ? start + 1 : start;
        int end = first + (isQuoted ? bytes[first..].IndexOfAny("\"\r\n\0"u8) : bytes[first..].IndexOfAny(stops));
        int after = isQuoted ? end + 1 : end;
        if ((isQuoted && bytes[end] != '"') || !EndsCell(bytes[after]) || Encode(bytes[first..end]) is not { } found)
        {
            cell = default;
            return -1;
        }

        cell = found;
        CellForm form = store.Codec[cell.Form];
        if (column == 0 && (cell.Form == CellCodec.Verbatim || form.Pattern is ['#' or '`', ..]))
        {
            return -1;
        }

        byte[]? pattern =
            form.IsNumber && !isQuoted ? null
            : isQuoted ? form.QuotedBytes
            : form.Bytes;
        above[column] = (
            cell.Form,
            cell.Form is 0 or CellCodec.Verbatim || (!isQuoted && form.Pattern.Contains(separator)) ? null : pattern
        );
        return after;
    }

    // Null for what the general path must decode: long cells, other encodings, and the marks that it trims off lines.
    private Cell? Encode(ReadOnlySpan<byte> bytes) =>
        Utf8.ToUtf16(bytes, text, out _, out int length, replaceInvalidSequences: false) == OperationStatus.Done
        && !text.AsSpan(0, length).ContainsAny('\ufeff', '\x1a')
            ? store.Codec.Encode(text.AsSpan(0, length).Trim())
            : null;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool EndsCell(byte next) => next == separator || next is (byte)'\n' or (byte)'\r';
}
