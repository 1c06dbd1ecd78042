using System.Globalization;
using System.Runtime.CompilerServices;
using System.Text;

namespace NativeKalman.IO.Storage;

/// <summary>Turns text into cells and back. It holds the forms that a table's cells have.</summary>
internal sealed class CellCodec
{
    /// <summary>The form of a double that never was text. The digits are its bits.</summary>
    public const int Binary = 1;

    /// <summary>The form of text that is kept whole. The digits say where, so equal texts may differ in them.</summary>
    public const int Verbatim = 2;

    /// <summary>A cell has room for this many digits, apart from zeros before them.</summary>
    public const int MostDigits = 19;

    // A table with more forms than this has free text, for which a form would take more room than the text.
    private const int MostForms = 1 << 15;
    private const int LongestPattern = 256;

    // Below this there is room for one more digit.
    private const ulong FullDigits = 1_000_000_000_000_000_000;

    // Verbatim text lies in pages. Its digits are the page, the start and the length, in fields of this many bits.
    private const int PageBits = 24;
    private const int PageLength = 1 << 18;

    private readonly List<CellForm> forms = [new(""), new("binary"), new("verbatim")];
    private readonly Dictionary<string, int> numbers = [];
    private readonly char[] pattern = new char[LongestPattern];

    private readonly List<byte[]> pages = [];
    private int pageUsed;

    public CellForm this[int form] => forms[form];

    public static Cell Encode(double value) =>
        double.IsNaN(value) ? default : new(Binary, BitConverter.DoubleToUInt64Bits(value));

    public ReadOnlySpan<char> Decode(Cell cell, Span<char> buffer)
    {
        if (cell.Form == Binary)
        {
            double value = BitConverter.UInt64BitsToDouble(cell.Digits);
            return value.TryFormat(buffer, out int length, default, CultureInfo.InvariantCulture)
                ? buffer[..length]
                : value.ToString(CultureInfo.InvariantCulture);
        }

        if (cell.Form == Verbatim)
        {
            const ulong Field = (1 << PageBits) - 1;
            ReadOnlySpan<byte> bytes = pages[(int)(cell.Digits >> (2 * PageBits))]
                .AsSpan((int)((cell.Digits >> PageBits) & Field), (int)(cell.Digits & Field));
            return Encoding.UTF8.TryGetChars(bytes, buffer, out int length)
                ? buffer[..length]
                : Encoding.UTF8.GetString(bytes);
        }

        return forms[cell.Form].Spell(cell.Digits, buffer);
    }

    /// <summary>The value of a cell that is plainly a finite number with this decimal mark or with none.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryGetNumber(Cell cell, char mark, out double value)
    {
        if (cell.Form == Binary)
        {
            value = BitConverter.UInt64BitsToDouble(cell.Digits);
            return double.IsFinite(value);
        }

        CellForm form = forms[cell.Form];
        value = form.Number(cell.Digits);
        return !double.IsNaN(value) && (form.Mark == mark || form.Mark == '\0');
    }

    /// <summary>An exponent stays in the form, as do the digits that do not fit.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Cell Encode(ReadOnlySpan<char> text)
    {
        if (text.IsEmpty)
        {
            return default;
        }

        if (text.Length > LongestPattern || text.Contains(CellForm.Slot))
        {
            return Keep(text);
        }

        Span<char> found = pattern.AsSpan(0, text.Length);
        text.CopyTo(found);
        ulong digits = 0;
        for (int i = 0; i < found.Length && digits < FullDigits; i++)
        {
            uint digit = (uint)(found[i] - '0');
            if (digit <= 9)
            {
                digits = (10 * digits) + digit;
                found[i] = CellForm.Slot;
            }
            else if (found[i] is 'e' or 'E' && i > 0 && found[i - 1] == CellForm.Slot)
            {
                break;
            }
        }

#if NET9_0_OR_GREATER
        if (!numbers.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(found, out int form))
#else
        if (!numbers.TryGetValue(found.ToString(), out int form))
#endif
        {
            if (forms.Count == MostForms)
            {
                return Keep(text);
            }

            form = forms.Count;
            forms.Add(new CellForm(found.ToString()));
            numbers.Add(forms[form].Pattern, form);
        }

        return new Cell(form, digits);
    }

    private Cell Keep(ReadOnlySpan<char> text)
    {
        int length = Encoding.UTF8.GetByteCount(text);
        if (pages.Count == 0 || pageUsed + length > pages[^1].Length)
        {
            pages.Add(new byte[Math.Max(PageLength, length)]);
            pageUsed = 0;
        }

        Encoding.UTF8.GetBytes(text, pages[^1].AsSpan(pageUsed));
        ulong place = ((ulong)(pages.Count - 1) << (2 * PageBits)) | ((ulong)pageUsed << PageBits) | (uint)length;
        pageUsed += length;
        return new Cell(Verbatim, place);
    }
}
