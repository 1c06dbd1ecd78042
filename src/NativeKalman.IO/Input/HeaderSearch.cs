using NativeKalman.IO.Cells;
using NativeKalman.IO.Columns;

namespace NativeKalman.IO.Input;

/// <summary>Tells the header from titles, comments, units and data, by how each differs from the rows below.</summary>
internal sealed partial class HeaderSearch
{
    // This many of the last rows of the sample stand for the data.
    private const int BodyRows = 50;

    private readonly List<Row> sample;
    private readonly TableOptions options;
    private readonly Origin origin;
    private readonly MissingMarkers missing;

    // The indices in the sample of the rows that are neither empty nor comments.
    private readonly int[] filled;

    // The lower half of those rows, which stands for the data.
    private readonly Row[] body;
    private readonly int[] valueColumns;
    private readonly int usedWidth;
    private readonly int cellCount;

    // Where the data have no such cells, 007 is an id and not a number.
    private readonly bool zerosMarkNames;

    private HeaderSearch(List<Row> sample, TableOptions options, char separator, Origin origin)
    {
        this.sample = sample;
        this.options = options;
        this.origin = origin;
        missing = new MissingMarkers(options.Missing);
        filled = [.. Enumerable.Range(0, sample.Count).Where(i => !sample[i].IsBlank && !Header.IsComment(sample[i]))];
        if (filled.Length == 0)
        {
            throw origin.Error("the file is empty.");
        }

        Row[] lower = [.. filled[(filled.Length / 2)..].Select(i => sample[i]).TakeLast(BodyRows)];
        Row[] valued = [.. lower.Where(row => row.Cells().Any(cell => Kind(cell) == CellKind.Value))];
        lower = valued.Length > 0 ? valued : lower;
        cellCount = lower.CountBy(row => row.Count).OrderBy(count => count.Value).Last().Key;
        body = [.. lower.Where(row => row.Count == cellCount)];

        // Loggers name their column of record numbers #, which then starts no comment.
        int numbered =
            separator == ' '
                ? -1
                : sample.FindIndex(row => row[0] is "#" && row.Count == cellCount && row.UsedCount > 1);
        filled = numbered >= 0 && numbered < filled[^1] ? [.. filled.Append(numbered).Order()] : filled;
        zerosMarkNames = filled.Length > 1 && !lower.Any(row => row.Cells().Any(cell => HasLeadingZero(cell)));
        usedWidth = body.Max(row => row.UsedCount);
        valueColumns =
        [
            .. Enumerable
                .Range(0, usedWidth)
                .Where(column =>
                    body.Count(row => Kind(row[column]) == CellKind.Value)
                    >= Math.Max(1, body.Count(row => Kind(row[column]) == CellKind.Text))
                ),
        ];
    }

    public static Header Find(List<Row> sample, TableOptions options, char separator, Origin origin) =>
        new HeaderSearch(sample, options, separator, origin).Find(separator);

    private Header Find(char separator)
    {
        int at = options.HeaderLine switch
        {
            null => Search(separator),
            0 => -1,
            int line => sample.FindIndex(row => row.Line == line && !row.IsBlank) is >= 0 and int found
                ? found
                : throw origin.Error($"--header-line is {line}, but no row of names starts on that line."),
        };
        if (at < 0)
        {
            return WithoutHeader(separator);
        }

        if (options.HeaderLine is null && Stacked(at) is { } stacked)
        {
            return stacked;
        }

        if (options.HeaderLine is null && filled.Any(i => i < at && !sample[i][0].StartsWith("sep=")))
        {
            origin.Note($"the header is row {sample[at].Line}; the rows above it were skipped.");
        }

        int first = SkipToData(at);
        string[] names = Names(sample[at], separator);
        return new Header(names, names.Length, first);
    }

    private int Search(char separator)
    {
        if (
            CommentedHeader() is >= 0 and int comment
            && Uncommented(sample[comment]).Any(ColumnNames.IsKnown)
            && ValueCount(sample[filled[0]]) > 0
            && !HasKnownName(sample[filled[0]])
        )
        {
            return comment;
        }

        // Export details such as "Rows,120" can pass for data, but they do not fill the width.
        int[] above = [.. filled.TakeWhile(i => !IsData(sample[i]) || sample[i].UsedCount < usedWidth)];
        int known = above.LastOrDefault(
            i =>
                IsWide(sample[i])
                && HasKnownName(sample[i])
                && !IsData(sample[i])
                && !IsUnobserved(sample[i])
                && (ValueCount(sample[i]) == 0 || i == above.First(j => IsWide(sample[j]) && HasKnownName(sample[j]))),
            -1
        );
        if (valueColumns.Length == 0)
        {
            return filled.FirstOrDefault(i => HasKnownName(sample[i]), filled[0]);
        }

        int[] candidates =
        [
            .. above.TakeWhile(i => !IsData(sample[i])).Where(i => IsWide(sample[i]) && !IsUnobserved(sample[i])),
        ];
        int[] wordy = [.. candidates.Where(i => ValueCount(sample[i]) == 0).TakeLast(3)];
        if (known >= 0 && (ValueCount(sample[known]) == 0 || !wordy.Any(i => i > known && !IsUnits(sample[i], true))))
        {
            return above.First(i =>
                i == known || (i == known - 1 && HasKnownName(sample[i]) && IsUnits(sample[known], true))
            );
        }

        if (wordy.Length > 0)
        {
            // A title has one cell, and groups and units repeat or have gaps. An empty line ends a preamble.
            // Spaces split a title into words, so there the lowest row is the likeliest.
            return wordy
                .OrderBy(i => IsUnits(sample[i], true))
                .ThenByDescending(i => usedWidth == 1 ? i : 0)
                .ThenByDescending(i => sample[i].Cells().Where(cell => cell.Length > 0).Distinct().Count())
                .ThenByDescending(i => separator == ' ' ? i : sample.FindLastIndex(i, row => row.IsBlank))
                .First();
        }

        // Names may be numbers, as site ids are. Then the first cell gives the header away.
        int numbered = candidates
            .Where(i => sample[i].Count >= usedWidth && Kind(FirstName(sample[i])) == CellKind.Text)
            .OrderByDescending(i => sample.FindLastIndex(i, row => row.IsBlank))
            .FirstOrDefault(-1);
        if (numbered < 0)
        {
            return IsNumberedByPandas(sample[filled[0]]) ? filled[0] : CommentedHeader();
        }

        Row header = sample[numbered];
        if (!ColumnNames.SoundsLikeTime(FirstName(header)) && !(HasIds(header) && DateText.IsDate(body[0][0])))
        {
            origin.Warn(
                WarningCodes.AmbiguousHeader,
                null,
                $"row {header.Line} has numbers, but was taken for the header because of "
                    + $"{Origin.Quote(FirstName(header))}; "
                    + $"correct that cell if the row is data, or confirm it with --header-line {header.Line}."
            );
        }

        return numbered;
    }

    private void Say(bool isSure, string message)
    {
        if (isSure)
        {
            origin.Note(message);
        }
        else
        {
            origin.Warn(WarningCodes.AmbiguousHeader, null, message);
        }
    }

    private static string FirstName(Row row) => row[row[0].IsEmpty ? 1 : 0].ToString();

    private static bool HasIds(Row row) => row.Cells()[1..].All(cell => cell.All(char.IsAsciiDigit));

    // An empty first cell is a missing value, unless an index stands below it.
    private bool IsNumberedByPandas(Row row)
    {
        string[] below = [.. filled.Skip(1).Select(i => sample[i][0].ToString())];
        double[] numbers =
        [
            .. below.Select(cell => NumberText.TryParse(cell, '.', out double value) ? value : double.NaN),
        ];
        return row.Count > 1
            && row[0].IsEmpty
            && below.Length > 0
            && HasIds(row)
            && (
                below.All(cell => DateText.IsDate(cell))
                || numbers.Zip(numbers.Skip(1)).All(pair => pair.First < pair.Second)
            );
    }

    // NumPy writes its header as a comment, and the National Data Buoy Center puts a comment of units below it.
    private int CommentedHeader()
    {
        int last = filled[0] - 1;
        return !IsCommentedNames(last) ? -1
            : IsCommentedNames(last - 1) && SpellsUnits(Uncommented(sample[last])) ? last - 1
            : last;
    }

    private bool IsCommentedNames(int i) =>
        i >= 0
        && sample[i][0].StartsWith('#')
        && Uncommented(sample[i]) is var names
        && names.Length == cellCount
        && names.All(name => Kind(name) == CellKind.Text)
        && (cellCount == usedWidth || names.Any(ColumnNames.IsKnown))
        && (names.Length > 1 || !names[0].Contains(' '));

    private Header WithoutHeader(char separator)
    {
        int first = options.HeaderLine is null
            ? filled.FirstOrDefault(
                i => sample[i].Count >= cellCount || (ValueCount(sample[i]) > 0 && Kind(sample[i][0]) != CellKind.Text),
                filled[0]
            )
            : filled[0];
        if (first > filled[0])
        {
            Row above = sample[filled.Last(i => i < first)];
            bool isTitle =
                above.Count == 1 || sample[first - 1].IsBlank || (separator == ' ' && above.Count < cellCount - 1);
            if (
                !isTitle
                || (
                    separator == ','
                    && cellCount == 2
                    && options.Separator is null
                    && body.All(row => !row[0].Contains('.') && !row[1].ContainsAnyExceptInRange('0', '9'))
                )
            )
            {
                throw origin.Error(
                    sample[first].Line,
                    $"there are {sample[first].Count} cells but {above.Count} in row "
                        + $"{above.Line} above. If commas mark decimals, give --decimal-mark comma; "
                        + $"else mend the header."
                );
            }
        }

        if (options.HeaderLine is null)
        {
            Say(
                isSure: !MayBeIds(sample[first]),
                $"there is no header, so the data start in row {sample[first].Line}; "
                    + $"if that row holds names, give --header-line {sample[first].Line}."
            );
        }

        return new Header(
            null,
            filled
                .Where(i => i >= first && sample[i].Count == cellCount)
                .Select(i => sample[i].UsedCount)
                .DefaultIfEmpty(usedWidth)
                .Max(),
            first
        );
    }

    // Distinct whole numbers, above numbers that are not whole or are shorter.
    private bool MayBeIds(Row row)
    {
        string[] cells = [.. valueColumns.Select(column => row[column].ToString())];
        return cells.Length > 1
            && cells.Distinct().Count() == cells.Length
            && cells.All(cell => cell.Length > 2 && cell.All(char.IsAsciiDigit))
            && 2
                * body.Count(below =>
                    valueColumns.Any(column =>
                        below[column].ContainsAny('.', ',') || below[column].Length < row[column].Length - 1
                    )
                )
                > body.Length;
    }

    private string[] Names(Row row, char separator)
    {
        List<string> names =
        [
            .. Header.IsComment(row) && !filled.Any(i => sample[i].Line == row.Line) ? Uncommented(row) : row.Cells(),
        ];
        if (separator == ' ' && names.Count == cellCount + 1 && body[0][0].Contains(' '))
        {
            // The date and the time of day have a name each, but were kept as one cell.
            names.RemoveAt(1);
        }
        else if (names.Count == cellCount - 1 && usedWidth == cellCount && HasRowNames(row))
        {
            origin.Note("the header is one name short, so column 1 was taken for row names, as R writes them.");
            names.Insert(0, "");
        }

        int width = Math.Max(names.FindLastIndex(name => name.Length > 0) + 1, Math.Min(names.Count, usedWidth));
        return [.. names.Take(width).Select(FormulaGuard.Remove)];
    }

    // R's write.table leaves the column of row names out of the header. They are distinct words, or count upwards.
    private bool HasRowNames(Row header) =>
        body.DistinctBy(row => row[0].ToString()).Count() == body.Length
        && (
            filled
                .Select(i => sample[i])
                .Where(row => row.Line > header.Line)
                .Select((row, i) => row[0].SequenceEqual($"{i + 1}"))
                .All(counts => counts) && (header.Count > 1 || body.Any(row => row[1].Contains('.')))
            || (
                !header.Cells().Any(ColumnNames.IsKnown)
                && header.Count > 1
                && body.All(row => !NumberText.IsNumber(row[0]))
            )
        );

    private static string[] Uncommented(Row row)
    {
        string[] cells = row.Cells();
        cells[0] = cells[0].TrimStart('#').Trim();
        return cells[0].Length == 0 && cells.Length > 1 ? cells[1..] : cells;
    }

    private static bool HasKnownName(Row row) => row.Cells().Any(ColumnNames.IsKnown);

    private bool IsWide(Row row) =>
        row.Count >= usedWidth - 1
        && (
            row.UsedCount > 1
            || usedWidth == 1
            || (HasKnownName(row) && row.UsedCount == usedWidth)
            || (row.Count == 1 && cellCount == 2 && HasRowNumbers())
        );

    private bool HasRowNumbers() => filled.Length > 1 && sample[filled[1]][0] is "1" && HasRowNames(sample[filled[0]]);

    private bool IsData(Row row) =>
        row.Count >= usedWidth
        && ValueCount(row) > 0
        && valueColumns.All(column => Kind(row[column]) != CellKind.Text)
        && !(valueColumns[0] > 0 && ColumnNames.IsKnown(row[0].ToString()) && !HasKnownName(body[^1]));

    // In a single column a word is a fault unless it is bracketed: nothing else there tells it from a value.
    private bool IsUnits(Row row, bool bracketed = false) =>
        ValueCount(row) == 0
        && valueColumns.Any(column => Kind(row[column]) == CellKind.Text)
        && (
            (!bracketed && usedWidth > 1 && valueColumns.Length > 1)
            || valueColumns.All(column => row[column] is [] or ['(', .., ')'] or ['[', .., ']'])
        );

    private bool IsUnobserved(Row row) => valueColumns.All(column => Kind(row[column]) == CellKind.Missing);

    private int ValueCount(Row row) => valueColumns.Count(column => Kind(row[column]) == CellKind.Value);

    private CellKind Kind(ReadOnlySpan<char> cell) =>
        missing.Matches(cell) ? CellKind.Missing
        : zerosMarkNames && HasLeadingZero(cell) ? CellKind.Text
        : CellKinds.Of(cell);

    private static bool HasLeadingZero(ReadOnlySpan<char> cell) =>
        cell is ['0', _, _, ..] && !cell.ContainsAnyExceptInRange('0', '9');
}
