using System.Globalization;
using System.Text;

namespace NativeKalman.Cli;

/// <summary>Keeps names from users' files from steering a terminal.</summary>
internal static class PlainText
{
    /// <summary>The text with line ends as spaces, and other control characters spelt out.</summary>
    public static string OneLine(string text) =>
        string.Concat(
            text.ReplaceLineEndings(" ")
                .Select(c =>
                    char.IsControl(c) || c is (>= '\u202A' and <= '\u202E') or (>= '\u2066' and <= '\u2069')
                        ? $"\\u{(int)c:x4}"
                        : c.ToString()
                )
        );

    /// <summary>The columns that a terminal gives the text: two for East Asian characters, none for accents.</summary>
    public static int Width(string text) =>
        text.EnumerateRunes()
            .Sum(rune =>
                rune.Value switch
                {
                    _ when Rune.GetUnicodeCategory(rune) is UnicodeCategory.NonSpacingMark or UnicodeCategory.Format =>
                        0,
                    (>= 0x2E80 and <= 0xA4CF) or (>= 0xAC00 and <= 0xD7A3) or (>= 0xFF01 and <= 0xFF60) or >= 0x1F300 =>
                        2,
                    _ => 1,
                }
            );
}
