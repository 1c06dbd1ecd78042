using NativeKalman.IO.Cells;

namespace NativeKalman.IO.Input;

/// <summary>
/// A header of several rows: the levels of pandas' columns, with or without a row for the name of its index, or groups
/// in merged cells above names that repeat.
/// </summary>
internal static class StackedHeader
{
    public const int MostLevels = 4;

    /// <summary>The names of the columns, or null unless the rows give each one a name of its own.</summary>
    /// <param name="levels">The rows of names, from the top.</param>
    /// <param name="index">The row below them that names the first columns alone, if there is one.</param>
    /// <param name="width">The number of columns.</param>
    public static string[]? Join(Row[] levels, Row? index, int width)
    {
        string[] first = index is { } row
            ? row.Cells()[..row.UsedCount]
            : [levels.Select(level => level[0].ToString()).LastOrDefault(name => name.Length > 0, "")];
        string[][] parts = [.. levels.Select(level => Spread(level, first.Length, width))];
        string[] names = Array.FindLast(parts, AreDistinct)
            ??
            [
                .. parts[0]
                    .Select((_, i) => string.Join('_', parts.Select(level => level[i]).Where(part => part.Length > 0))),
            ];
        return AreDistinct(names) ? [.. first.Concat(names).Select(FormulaGuard.Remove)] : null;
    }

    /// <summary>Whether two of the names that are not empty are the same.</summary>
    public static bool HasRepeats(string[] names) =>
        names.Where(name => name.Length > 0).CountBy(name => name).Any(count => count.Value > 1);

    private static bool AreDistinct(string[] names) => !names.Contains("") && !HasRepeats(names);

    // A merged cell has its text in its first column alone.
    private static string[] Spread(Row level, int first, int width)
    {
        string[] names = new string[width - first];
        for (int i = 0; i < names.Length; i++)
        {
            names[i] = level[first + i].IsEmpty && i > 0 ? names[i - 1] : level[first + i].ToString();
        }

        return names;
    }
}
