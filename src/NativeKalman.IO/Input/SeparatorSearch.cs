using NativeKalman.IO.Cells;
using NativeKalman.IO.Columns;

namespace NativeKalman.IO.Input;

/// <summary>Finds the separator that turns most of a sample into numbers and dates.</summary>
internal static class SeparatorSearch
{
    private const int HeaderRows = 20;
    private const int ScoredColumns = 50;

    // Names and dates hold spaces too, so a space must score this many times as much as any other separator.
    private const int SpaceHandicap = 2;

    public static char Find(IReadOnlyList<string> sample, TableOptions options)
    {
        if (options.Separator is { } given)
        {
            return given;
        }

        if (
            sample.Count > 0
            && sample[0].Trim('"') is ['s', 'e', 'p', '=', (',' or ';' or '\t' or '|') and var declared]
        )
        {
            return declared;
        }

        // Decimal commas and separating commas can share a file only through quotes.
        bool allowsComma =
            options.DecimalMark != ','
            || sample.Any(line => line.Contains('"'))
            || sample.Any(line => line.Contains(',') && line.Any(char.IsLetter) && !line.AsSpan().ContainsAny(";\t| "));
        string[] lines = [.. sample.Where(line => !line.StartsWith("# ", StringComparison.Ordinal))];
        (char best, long most) = (allowsComma ? ',' : ';', 0);
        foreach (char candidate in allowsComma ? "\t;|, " : "\t;| ")
        {
            // A space never wins against a plain header.
            long score = candidate == ' ' && most > 0 && HasHeader(lines, best) ? 0 : Score(lines, candidate);
            (best, most) = score > (candidate == ' ' ? SpaceHandicap * most : most) ? (candidate, score) : (best, most);
        }

        return best;
    }

    /// <summary>
    /// Null unless the lines may be one column with decimal commas as well as two of whole numbers, the first of which
    /// is no time. Otherwise whether a single name stands above them.
    /// </summary>
    public static bool? IsNamedColumnOfDecimals(List<string> sample)
    {
        static bool IsCell(string line) =>
            MissingMarkers.IsStandard(line.Trim())
            || (!line.Contains('.') && NumberText.TryParse(line.Trim(), ',', out _));
        int above = sample.FindLastIndex(line => !IsCell(line));
        double[] wholes =
        [
            .. sample
                .Skip(above + 1)
                .Where(line => line.Contains(','))
                .Select(line =>
                    NumberText.TryParse(line.Split(',')[0].Trim(), '.', out double whole) ? whole : double.NaN
                ),
        ];
        bool hasName = above >= 0 && !sample[above].StartsWith('#');
        return
            wholes.Zip(wholes.Skip(1)).Any(pair => pair.First > pair.Second)
            && !(hasName && sample[above].Contains(','))
            ? hasName
            : null;
    }

    private static bool HasHeader(string[] lines, char separator) =>
        DelimitedRows.TrySplit(lines, separator) is [.., var last] and var rows
        && rows.Take(HeaderRows).Any(row => row.Count == last.Count && row.Cells().Any(ColumnNames.IsKnown));

    // The characters that fall in cells with a value. A line that is not split at all has no say.
    private static long Score(string[] lines, char separator)
    {
        long score = 0;
        int split = 0;
        List<Row> rows = lines.Any(line => line.Contains(separator)) ? DelimitedRows.TrySplit(lines, separator) : [];
        rows.RemoveAll(row => row.IsBlank);
        foreach (Row row in rows.Where(row => row.Count > 1))
        {
            split++;
            for (int column = 0; column < Math.Min(row.Count, ScoredColumns); column++)
            {
                score += CellKinds.Of(row[column]) == CellKind.Value ? row[column].Length : 0;
            }
        }

        // A title above a single column must not make the space a separator.
        return separator == ' ' && 2 * split < rows.Count && rows[^1].Count == 1 ? 0 : score;
    }
}
