using System.Globalization;
using System.Text;

namespace NativeKalman.Reports;

/// <summary>Keeps names from users' files from steering a terminal.</summary>
internal static class PlainText
{
    /// <summary>The text with line ends as spaces, and other control characters spelt out.</summary>
    public static string OneLine(string text) => SpellOut(text.ReplaceLineEndings(" "), keepLayout: false);

    /// <summary>The text with control characters spelt out, but for tabs and line ends.</summary>
    public static string Lines(string text) =>
        SpellOut(text.Replace("\r\n", "\n", StringComparison.Ordinal), keepLayout: true);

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

    private static string SpellOut(string text, bool keepLayout)
    {
        var safe = new StringBuilder(text.Length);
        foreach (char c in text)
        {
            // The two ranges are those that reverse the direction of writing.
            bool steers = char.IsControl(c) || c is (>= '\u202A' and <= '\u202E') or (>= '\u2066' and <= '\u2069');
            _ =
                steers && !(keepLayout && c is ('\n' or '\t'))
                    ? safe.Append(CultureInfo.InvariantCulture, $"\\u{(int)c:x4}")
                    : safe.Append(c);
        }

        return safe.ToString();
    }
}
