using NativeKalman.IO.Input;

namespace NativeKalman.IO.Columns;

/// <summary>
/// Finds a name in a list: as it is, or else as a spreadsheet or R may have changed it, in letter case, in spacing, by
/// dropping an id's leading zeros or by putting X before it. Such a match must be the only one.
/// </summary>
internal sealed class NameIndex(IReadOnlyList<string> names, Origin origin)
{
    private readonly ILookup<string, int> exact = Enumerable.Range(0, names.Count).ToLookup(i => names[i]);
    private ILookup<string, int>? loose;

    /// <summary>The position of the name, or -1.</summary>
    public int Find(string name)
    {
        int[] found = [.. exact[name]];
        if (found.Length > 0)
        {
            return found.Length == 1
                ? found[0]
                : throw origin.Error($"the name {Origin.Quote(name)} is used twice; rename one.");
        }

        loose ??= Enumerable.Range(0, names.Count).ToLookup(i => Simplify(names[i]));
        found = [.. loose[Simplify(name)]];
        if (found.Length != 1 || Simplify(name).Length == 0)
        {
            return -1;
        }

        if (origin.IsFirst("loose name"))
        {
            origin.Note($"{Origin.Quote(names[found[0]])} was taken for {Origin.Quote(name)}.");
        }

        return found[0];
    }

    /// <summary>The position of each name, or -1. No position is given twice: the exact name keeps it.</summary>
    public int[] FindAll(IReadOnlyList<string> wanted)
    {
        int[] found = [.. wanted.Select(Find)];
        HashSet<int> shared = [.. found.CountBy(i => i).Where(count => count.Value > 1).Select(count => count.Key)];
        return [.. found.Select((i, k) => i >= 0 && shared.Contains(i) && names[i] != wanted[k] ? -1 : i)];
    }

    private static string Simplify(string name)
    {
        string digits =
            name.StartsWith('X') ? name[1..]
            : name.EndsWith(".0", StringComparison.Ordinal) ? name[..^2]
            : name;
        if (digits.Length > 0 && digits.All(char.IsAsciiDigit))
        {
            return "#" + digits.TrimStart('0');
        }

        // Between digits and at the ends a mark has a meaning: PM2.5 is not PM25, and Na+ is not Na.
        bool IsSpacing(char c, int i) =>
            char.IsWhiteSpace(c)
            || (
                c is '_' or '.' or '-'
                && i > 0
                && i < name.Length - 1
                && !(char.IsAsciiDigit(name[i - 1]) && char.IsAsciiDigit(name[i + 1]))
            );
        return Compose(string.Concat(name.Where((c, i) => !IsSpacing(c, i)))).ToLowerInvariant();
    }

    // macOS writes an accent as a character of its own. Normalisation refuses what is not valid Unicode.
    private static string Compose(string name) =>
        name.Any(c => char.IsSurrogate(c) || c == '\ufffe') ? name : name.Normalize();
}
