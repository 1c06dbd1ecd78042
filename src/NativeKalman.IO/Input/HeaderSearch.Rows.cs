using System.Text.RegularExpressions;
using NativeKalman.IO.Cells;
using NativeKalman.IO.Columns;

namespace NativeKalman.IO.Input;

// The rows between the names and the data: further levels of names, units and codes.
internal sealed partial class HeaderSearch
{
    private const int MostRowsOfUnits = 2;
    private const int MostRowsOfCodes = 3;

    /// <summary>The header if it has several rows, of which <paramref name="at"/> is one; otherwise null.</summary>
    private Header? Stacked(int at)
    {
        int top = at;
        while (top > 0 && at - top < StackedHeader.MostLevels - 1 && IsLevel(top - 1))
        {
            top--;
        }

        int[] below = [.. filled.SkipLast(1).Where(i => i > top).Take(StackedHeader.MostLevels)];
        int index = below.FirstOrDefault(IsIndexName, -1);
        if (index < 0 && !StackedHeader.HasRepeats(sample[at].Cells()))
        {
            return null;
        }

        int end =
            index >= 0
                ? index
                : at + 1 + below.Where(i => i > at).TakeWhile(i => IsLevel(i) && ValueCount(sample[i]) == 0).Count();
        Row[] levels = [.. Enumerable.Range(top, end - top).Where(IsLevel).Select(i => sample[i])];
        int width = levels.Select(level => level.UsedCount).Append(usedWidth).Max();
        if (levels.Length < 2 || StackedHeader.Join(levels, index < 0 ? null : sample[index], width) is not { } names)
        {
            return null;
        }

        int first = Math.Max(end, index + 1);
        origin.Note($"the header is rows {sample[top].Line} to {sample[first - 1].Line}.");
        return new Header(names, names.Length, first);
    }

    private bool IsLevel(int i) => sample[i].Count == cellCount && sample[i].UsedCount > 1 && filled.Contains(i);

    // Words where the data have their times, and nothing above the values.
    private bool IsIndexName(int i) =>
        sample[i] is var row
        && row.Count == cellCount
        && row.UsedCount < usedWidth
        && valueColumns.Count(column => column < row.UsedCount) == 1
        && row.Cells()[..row.UsedCount].All(cell => Kind(cell) == CellKind.Text);

    /// <summary>The first row of data below the header, after any rows of units or codes.</summary>
    private int SkipToData(int at)
    {
        int first =
            at
            + 1
            + sample.Skip(at + 1).TakeWhile(row => Header.IsComment(sample[at]) && Header.IsComment(row)).Count();
        int[] below = [.. filled.SkipLast(1).Where(i => i > at)];
        foreach (int units in below.Take(MostRowsOfUnits).TakeWhile(i => IsUnits(sample[i])))
        {
            Say(
                isSure: HasKnownName(sample[at]) || IsUnits(sample[units], true),
                $"row {sample[units].Line} has no numbers and was skipped as a row of units; "
                    + "--header-line can name it instead."
            );
            first = units + 1;
        }

        foreach (int codes in below.Where(i => i >= first).Take(MostRowsOfCodes).TakeWhile(i => IsCodes(sample[i])))
        {
            string label = sample[codes][0].ToString();
            Say(
                isSure: label.EndsWith(':') || ColumnNames.CodeRow.Contains(ColumnNames.Key(label)),
                $"row {sample[codes].Line} has {Origin.Quote(label)} in place of a date and was skipped; "
                    + "correct that cell if the row is data."
            );
            first = codes + 1;
        }

        return first;
    }

    // FRED-MD, for one, gives each series a code for its transformation in a row above the dates.
    private bool IsCodes(Row row) =>
        row.Count == cellCount
        && Kind(row[0]) == CellKind.Text
        && !row[0].ContainsAnyInRange('0', '9')
        && body.All(below => DateText.IsDate(below[0]));

    private static bool SpellsUnits(string[] cells) => 2 * cells.Count(Unit().IsMatch) >= cells.Length;

    [GeneratedRegex(@"^([(\[].*[)\]]|.*[/%°].*|[kcm]?m|[hk]?Pa|mbar|deg.*|s|sec|yr|mo|dy|hr|mn|ft|n?mi|[KCFVW-])$")]
    private static partial Regex Unit();
}
