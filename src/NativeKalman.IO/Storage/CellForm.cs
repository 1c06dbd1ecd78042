using System.Globalization;
using System.Runtime.CompilerServices;
using System.Text;
using System.Text.RegularExpressions;
using NativeKalman.IO.Cells;

namespace NativeKalman.IO.Storage;

/// <summary>The text of cells apart from their digits, and the type that it gives them all.</summary>
internal sealed partial class CellForm
{
    /// <summary>What stands for a digit. No text that is read has it.</summary>
    public const char Slot = '\0';

    private readonly int slots;

    // The power of ten, with the sign, that gives a plain number from its digits; NaN if none does exactly.
    private readonly double divisor = double.NaN;

    // From these digits up, the mark may also be one between thousands: 1.000 to 999.999.
    private readonly ulong leastGrouped = ulong.MaxValue;

    public CellForm(string pattern)
    {
        Pattern = pattern;
        slots = pattern.AsSpan().Count(Slot);
        Match number = PlainNumber().Match(pattern);
        IsNumber = number.Success && slots > 0;
        IsWord = !IsNumber && !NumberText.IsNumber(pattern.Replace(Slot, '1'));
        IsMissing = MissingMarkers.IsStandard(pattern);
        Date = IsNumber ? null : IsoLayout.Of(pattern);
        if (IsNumber)
        {
            (Group power, int decimals) = (number.Groups["power"], number.Groups["decimals"].Length);
            Mark = number.Groups["mark"].Value.FirstOrDefault();
            int exponent = power.Success ? int.Parse(power.ValueSpan, CultureInfo.InvariantCulture) : 0;
            divisor = (pattern[0] == '-' ? -1 : 1) * DecimalNumber.ExactPowerOfTen(decimals - exponent);
            leastGrouped =
                decimals == 3 && slots is >= 4 and <= 6 && !power.Success
                    ? (ulong)Math.Pow(10, slots - 1)
                    : leastGrouped;
        }
    }

    public string Pattern { get; }

    /// <summary>Whether its cells are plain numbers: a sign, digits, one decimal mark and an exponent.</summary>
    public bool IsNumber { get; }

    /// <summary>Whether none of its cells is a number of any kind.</summary>
    public bool IsWord { get; }

    /// <summary>Whether it is one of the usual markers of a missing value.</summary>
    public bool IsMissing { get; }

    /// <summary>How to read its cells as dates, if they are those of ISO 8601.</summary>
    public IsoLayout? Date { get; }

    /// <summary>The pattern in UTF-8, if any digits in its slots give a cell of this form; otherwise null.</summary>
    public byte[]? Bytes =>
        field ??=
            slots <= CellCodec.MostDigits && !Pattern.AsSpan().ContainsAnyInRange('0', '9')
                ? Encoding.UTF8.GetBytes(Pattern)
                : null;

    public byte[]? QuotedBytes => field ??= Bytes is { } plain ? [(byte)'"', .. plain, (byte)'"'] : null;

    /// <summary>The decimal mark of a plain number; NUL if it has none.</summary>
    public char Mark { get; }

    /// <summary>
    /// Whether a plain number shows that its mark is the decimal one, as 0.125 does and 1.125 does not.
    /// </summary>
    public bool ShowsMark(ulong digits) => Mark != '\0' && digits < leastGrouped;

    /// <summary>The value of a plain number; NaN if it is none, or needs the general parser.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Number(ulong digits) => DecimalNumber.Divide(digits, divisor);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ReadOnlySpan<char> Spell(ulong digits, Span<char> buffer)
    {
        if (slots == 0)
        {
            return Pattern;
        }

        Span<char> text = Pattern.Length <= buffer.Length ? buffer[..Pattern.Length] : new char[Pattern.Length];
        for (int i = text.Length - 1; i >= 0; i--)
        {
            if (Pattern[i] == Slot)
            {
                (digits, ulong last) = Math.DivRem(digits, 10);
                text[i] = (char)('0' + last);
            }
            else
            {
                text[i] = Pattern[i];
            }
        }

        return text;
    }

    [GeneratedRegex(@"^[-+]?\x00*((?<mark>[.,])(?<decimals>\x00*))?([eE](?<power>[-+]?[0-9]{1,3}))?\z")]
    private static partial Regex PlainNumber();
}
