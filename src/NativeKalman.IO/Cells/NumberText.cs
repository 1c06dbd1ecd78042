using System.Globalization;

namespace NativeKalman.IO.Cells;

/// <summary>Reads a number with a given decimal mark, whatever the machine's locale.</summary>
internal static class NumberText
{
    private const int Longest = 400;
    private const string Spaces = " '\u2019\u00a0\u2009\u202f";

    /// <summary>Whether the text is a number with either decimal mark.</summary>
    public static bool IsNumber(ReadOnlySpan<char> text) => TryParse(text, '.', out _) || TryParse(text, ',', out _);

    /// <summary>
    /// The other mark, a space or an apostrophe may stand between groups of exactly three digits. The value may be
    /// infinite, but never NaN.
    /// </summary>
    public static bool TryParse(ReadOnlySpan<char> text, char mark, out double value) =>
        (mark == '.' && TryParsePlain(text, out value)) || TryParseRewritten(text, mark, out value);

    private static bool TryParsePlain(ReadOnlySpan<char> text, out double value) =>
        double.TryParse(text, NumberStyles.Float, NumberFormatInfo.InvariantInfo, out value) && !double.IsNaN(value);

    private static bool TryParseRewritten(ReadOnlySpan<char> text, char mark, out double value)
    {
        value = double.NaN;
        if (text.IsEmpty || text.Length > Longest)
        {
            return false;
        }

        bool isNegative = text[0] is '-' or '\u2212';
        text = isNegative || text[0] == '+' ? text[1..] : text;
        if (text is "\u221e" || text.Equals("inf", StringComparison.OrdinalIgnoreCase))
        {
            value = isNegative ? double.NegativeInfinity : double.PositiveInfinity;
            return true;
        }

        Span<char> plain = stackalloc char[text.Length + 1];
        plain[0] = isNegative ? '-' : '+';
        int length = 1;
        char other = mark == '.' ? ',' : '.';
        int digits = Digits(text);
        if (
            digits is >= 1 and <= 3
            && text[0] != '0'
            && digits < text.Length
            && text[digits] is var group
            && (group == other || Spaces.Contains(group))
        )
        {
            while (digits < text.Length && text[digits] == group && Digits(text[(digits + 1)..]) == 3)
            {
                text[..digits].CopyTo(plain[length..]);
                length += digits;
                text = text[(digits + 1)..];
                digits = 3;
            }
        }

        if (text.Contains(other))
        {
            return false;
        }

        foreach (char c in text)
        {
            // Fortran writes the exponent of a double with D.
            plain[length++] =
                c == mark ? '.'
                : c == '\u2212' ? '-'
                : c == 'D' && text.Contains(mark) ? 'E'
                : c;
        }

        return TryParsePlain(plain[..length], out value);
    }

    private static int Digits(ReadOnlySpan<char> text) =>
        text.IndexOfAnyExceptInRange('0', '9') is >= 0 and int count ? count : text.Length;
}
