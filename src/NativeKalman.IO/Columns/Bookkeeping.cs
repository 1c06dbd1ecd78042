using NativeKalman.IO.Input;

namespace NativeKalman.IO.Columns;

/// <summary>Recognises the numeric columns that loggers and databases add, and that measure nothing.</summary>
internal static class Bookkeeping
{
    // A counter may skip records or start again, so only this share of its steps must be in line.
    private const double UsualShare = 0.9;
    private const int LeastRowsToCount = 3;

    /// <summary>What the column does, as in "counts the records"; null if it may be a series.</summary>
    public static string? RoleOf(RawTable table, NumberColumns numbers, int column)
    {
        string name = table.Names[column];
        bool isCounter = name == "#" || ColumnNames.Counter.Contains(ColumnNames.Key(name));
        bool mayCount = ColumnNames.Words(name).Any(ColumnNames.CounterWord.Contains);
        bool isId = ColumnNames.NamesSeries(name) || ColumnNames.Words(name) is [.., "id"];
        bool isFlag = ColumnNames.Words(name) is [.., "flag" or "flags" or "qc" or "qa" or "status"];
        if (!(isCounter || mayCount || isId || isFlag) || !numbers.IsWhole(column))
        {
            return null;
        }

        return isFlag ? "holds flags"
            : isCounter && Steps(numbers, column, step => step != 0) ? "counts the records"
            : mayCount && table.Rows.Count >= LeastRowsToCount && Steps(numbers, column, step => Math.Abs(step) == 1)
                ? "counts the records"
            : isId
            && (ColumnNames.Words(name) is [.., "id"] || ColumnNames.NamesMember(name) || IsInRuns(table, column))
                ? "holds ids"
            : null;
    }

    // Each value in one run of rows, which are two or more long on average, as one subject follows another.
    private static bool IsInRuns(RawTable table, int column) =>
        table.Group(column) is var groups
        && 2 * groups.Count <= table.Rows.Count
        && groups.OfRow.Zip(groups.OfRow.Skip(1)).All(pair => pair.Second >= pair.First);

    // Whether nearly all steps from row to row pass the test, and go the same way.
    private static bool Steps(NumberColumns numbers, int column, Func<double, bool> test)
    {
        if (numbers.TryReadAll(column) is not { } values)
        {
            return false;
        }

        (int up, int down) = (0, 0);
        for (int row = 1; row < values.Length; row++)
        {
            double step = values[row] - values[row - 1];
            up += test(step) && step > 0 ? 1 : 0;
            down += test(step) && step < 0 ? 1 : 0;
        }

        return Math.Max(up, down) >= UsualShare * (values.Length - 1);
    }
}
