using System.Text;

namespace NativeKalman.IO.Input;

/// <summary>
/// Rewrites lines as strict CSV. Sep takes any quotation mark to open or close a cell, so an inch mark in a name would
/// swallow the rows below it; here a mark opens a cell only at its start. Runs of blanks become one separator.
/// </summary>
internal sealed class RecordNormalizer(char separator)
{
    private readonly string ends = separator == ' ' ? " \t" : separator.ToString();
    private readonly string padding = separator == '\t' ? " " : " \t";

    /// <summary>The separator in the rewritten text.</summary>
    public char Separator { get; } = separator == ' ' ? '\t' : separator;

    /// <summary>Whether the last line ended inside a quoted cell, which the next line continues.</summary>
    public bool IsInQuotes { get; private set; }

    public void Append(ReadOnlySpan<char> line, StringBuilder text)
    {
        if (!IsInQuotes && separator != ' ' && !line.Contains('"'))
        {
            text.Append(line).Append('\n');
            return;
        }

        line = line.TrimEnd(padding);
        while (true)
        {
            line = AppendCell(line, text);
            if (line.IsEmpty)
            {
                text.Append('\n');
                return;
            }

            text.Append(Separator);
            line = line[1..];
        }
    }

    private static void AppendEscaped(ReadOnlySpan<char> plain, StringBuilder text)
    {
        int start = text.Length;
        text.Append(plain).Replace("\"", "\"\"", start, plain.Length);
    }

    // Returns the rest of the line, from the separator on.
    private ReadOnlySpan<char> AppendCell(ReadOnlySpan<char> line, StringBuilder text)
    {
        if (!IsInQuotes)
        {
            line = line.TrimStart(padding);
            IsInQuotes = line.StartsWith('"');
            line = IsInQuotes ? line[1..] : line;
            text.Append('"');
        }

        while (IsInQuotes)
        {
            int quote = line.IndexOf('"');
            if (quote < 0)
            {
                text.Append(line);
                return default;
            }

            IsInQuotes = line[(quote + 1)..].StartsWith('"');
            text.Append(line[..(IsInQuotes ? quote + 2 : quote)]);
            line = line[(IsInQuotes ? quote + 2 : quote + 1)..];
            if (!IsInQuotes && !line[..CellLength(line)].IsWhiteSpace())
            {
                // Keep the mark, so that "1"2 does not pass for 12.
                text.Append("\"\"");
            }
        }

        int length = CellLength(line);
        AppendEscaped(line[..length], text);
        text.Append('"');
        return line[length..];
    }

    private int CellLength(ReadOnlySpan<char> line)
    {
        int length = line.IndexOfAny(ends);
        if (length < 0)
        {
            return line.Length;
        }

        // Between blanks, a date and its time of day stay one cell.
        bool joinsClock =
            separator == ' '
            && length >= 6
            && char.IsAsciiDigit(line[length - 1])
            && line[..length].ContainsAny('-', '/', '.')
            && !line[..length].Contains(':')
            && line[length..] is [' ', >= '0' and <= '9', ':', ..] or [' ', >= '0' and <= '9', _, ':', ..];
        return joinsClock ? length + 1 + CellLength(line[(length + 1)..]) : length;
    }
}
