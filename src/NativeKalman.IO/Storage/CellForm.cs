using System.Globalization;
using System.Text.RegularExpressions;
using NativeKalman.IO.Cells;

namespace NativeKalman.IO.Storage;

/// <summary>The text of cells apart from their digits, and the type that it gives them all.</summary>
internal sealed partial class CellForm
{
    /// <summary>What stands for a digit. No text that is read has it.</summary>
    public const char Slot = '\0';

    private readonly int slots;
    private readonly int exponent;
    private readonly bool isNegative;

    // From these digits up, the mark may also be one between thousands: 1.000 to 999.999.
    private readonly ulong leastGrouped = ulong.MaxValue;

    public CellForm(string pattern)
    {
        Pattern = pattern;
        slots = pattern.AsSpan().Count(Slot);
        Match number = PlainNumber().Match(pattern);
        IsNumber = number.Success && slots > 0;
        IsWord = !IsNumber && !NumberText.IsNumber(pattern.Replace(Slot, '1'));
        if (IsNumber)
        {
            (Group power, int decimals) = (number.Groups["power"], number.Groups["decimals"].Length);
            Mark = number.Groups["mark"].Value.FirstOrDefault();
            isNegative = pattern[0] == '-';
            exponent = (power.Success ? int.Parse(power.ValueSpan, CultureInfo.InvariantCulture) : 0) - decimals;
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

    /// <summary>The decimal mark of a plain number; NUL if it has none.</summary>
    public char Mark { get; }

    /// <summary>
    /// Whether a plain number shows that its mark is the decimal one, as 0.125 does and 1.125 does not.
    /// </summary>
    public bool ShowsMark(ulong digits) => Mark != '\0' && digits < leastGrouped;

    /// <summary>The value of a plain number, unless it needs the general parser.</summary>
    public bool TryGetNumber(ulong digits, out double value)
    {
        bool found = DecimalNumber.TryRound(digits, exponent, out value);
        value = isNegative ? -value : value;
        return found && IsNumber;
    }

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
