using NativeKalman.IO.Cells;
using NativeKalman.IO.Input;

namespace NativeKalman.IO.Columns;

/// <summary>
/// Finds the columns that tell the series of a long table apart, among constants, flags, labels and values.
/// </summary>
/// <param name="table">The table.</param>
/// <param name="numbers">Its numbers.</param>
/// <param name="times">The rows of each time; null if no time repeats.</param>
/// <param name="likeliest">The column to prefer among several that say the same, or -1.</param>
internal sealed class IdSearch(RawTable table, NumberColumns numbers, Grouping? times, int likeliest)
{
    // An id recurs. A column with more different cells than this share of its rows numbers samples, not series.
    private const double MostIdsPerRow = 2.0 / 3;

    // With fewer rows for each time, as when the clocks go back, any column may tell the repeats apart by chance.
    private const double PanelRowsPerTime = 1.2;

    // Numbers with no telling name are ids only if they fill this share of a grid of times and series.
    private const double LeastFill = 0.5;
    private const int LeastRowsForNumbers = 8;
    private const int MostNumberColumns = 4;

    // Labels that leave some repeats are still ids if they remove this share of them, or fill as much of the grid.
    private const double NearlyAll = 0.9;

    private readonly int rowCount = table.Rows.Count;

    /// <summary>How surely a column holds ids, the least sure first.</summary>
    private enum Sign
    {
        /// <summary>Whole numbers or coordinates.</summary>
        Numbers,

        /// <summary>Text, or numbers under a name such as "item code".</summary>
        Labels,

        /// <summary>A name such as "station" or "country".</summary>
        Named,
    }

    private bool IsPanel => times is not null && rowCount >= PanelRowsPerTime * times.Count;

    /// <summary>
    /// The columns of ids and the rows of each series, or null if the rows are not of several series.
    /// </summary>
    public (int[] Columns, Grouping Series)? Find(int[] free)
    {
        List<Candidate> labels = [.. free.Select(AsLabels).OfType<Candidate>()];
        if (times is null)
        {
            return labels.Count == 0 ? null : Fewest(labels);
        }

        if (labels.Count > 0 && Fewest(labels) is var found && Separates(found.Series))
        {
            return found;
        }

        Candidate[] plain = [.. free.Select(AsNumbers).OfType<Candidate>().Take(MostNumberColumns)];
        if (
            plain.Length > 0
            && Fewest([.. labels, .. plain]) is var wider
            && Separates(wider.Series)
            && rowCount >= LeastFill * times.Count * wider.Series.Count
        )
        {
            return wider;
        }

        // The repeats that these leave will be refused, since stacking the series cannot be right.
        return
            labels.Count > 0
            && Fewest(labels) is var partial
            && (labels.Exists(IsNamed) || NearlySeparates(partial.Series))
            ? partial
            : null;
    }

    private static bool IsNamed(Candidate candidate) => candidate.Sign == Sign.Named;

    private static Grouping Combine(IEnumerable<Candidate> columns) =>
        columns.Select(column => column.Groups).Aggregate((all, next) => all.And(next));

    private Candidate? AsLabels(int column)
    {
        string name = table.Names[column];
        bool isNamed = ColumnNames.NamesSeries(name);
        if (
            (times is null && !isNamed)
            || ColumnNames.SoundsLikeFlag(name)
            || (numbers.IsNumeric(column) && !isNamed && !(ColumnNames.SoundsLikeCode(name) && numbers.IsWhole(column)))
            || Recurring(column) is not { } groups
        )
        {
            return null;
        }

        // A column named "sensor" may hold its readings, and then few times repeat and its numbers come in any order.
        if (
            !IsPanel
            && !ColumnNames.SoundsLikeCode(name)
            && !ColumnNames.NamesMember(name)
            && !IsInBlocks(groups)
            && groups.FirstRows.TrueForAll(row => CellKinds.Of(table.Rows[row][column]) != CellKind.Text)
        )
        {
            return null;
        }

        bool hasGaps = groups.FirstRows.Exists(row => table.Rows[row][column].IsEmpty);
        return isNamed ? new Candidate(column, Sign.Named, groups, hasGaps)
            : !hasGaps && (IsPanel || column == likeliest || IsInBlocks(groups))
                ? new Candidate(column, Sign.Labels, groups)
            : null;
    }

    private Candidate? AsNumbers(int column) =>
        IsPanel
        && rowCount >= LeastRowsForNumbers
        && !ColumnNames.SoundsLikeFlag(table.Names[column])
        && numbers.IsNumeric(column)
        && (numbers.IsWhole(column) || CoordinateColumns.IsAxis(table.Names[column]))
        && Recurring(column) is { } groups
        && rowCount >= LeastFill * times!.Count * groups.Count
            ? new Candidate(column, Sign.Numbers, groups)
            : null;

    private Grouping? Recurring(int column) =>
        !table.IsConstant(column)
        && table.Group(column) is var groups
        && (groups.Count <= MostIdsPerRow * rowCount || times?.Count == 1)
            ? groups
            : null;

    // One series after another, each in one run of rows.
    private bool IsInBlocks(Grouping groups) =>
        Enumerable.Range(1, rowCount - 1).All(row => groups.OfRow[row] >= groups.OfRow[row - 1]);

    // Drops the columns that add nothing, the least sure and the last first. One that is named as an id goes only if
    // the others say the same, since two series need not overlap in time.
    private (int[] Columns, Grouping Series) Fewest(List<Candidate> candidates)
    {
        List<Candidate> kept = [.. candidates];
        Grouping series = Combine(kept);
        int pairs = times?.CountWith(series) ?? rowCount;
        foreach (
            Candidate spare in candidates.OrderBy(each =>
                (each.Sign, !each.HasGaps, each.Column == likeliest, -each.Column)
            )
        )
        {
            Candidate[] rest = [.. kept.Where(each => each != spare)];
            if (rest.Length == 0)
            {
                break;
            }

            if (IsFixedBy(rest, series))
            {
                kept.Remove(spare);
            }
            else if (!IsNamed(spare) && Combine(rest) is var coarser && times?.CountWith(coarser) == pairs)
            {
                kept.Remove(spare);
                series = coarser;
            }
        }

        return ([.. kept.Select(each => each.Column).Order()], series);
    }

    // Whether these columns alone tell all the series apart, which one row of each series shows.
    private static bool IsFixedBy(Candidate[] columns, Grouping series) =>
        columns
            .Select(column => Grouping.By(series.Count, each => column.Groups.OfRow[series.FirstRows[each]]))
            .Aggregate((all, next) => all.And(next))
            .Count == series.Count;

    private bool Separates(Grouping series) => times!.CountWith(series) == rowCount;

    private bool NearlySeparates(Grouping series) =>
        times!.CountWith(series) is var pairs
        && (
            pairs - times.Count >= NearlyAll * (rowCount - times.Count)
            || pairs >= NearlyAll * times.Count * series.Count
        );

    private sealed record Candidate(int Column, Sign Sign, Grouping Groups, bool HasGaps = false);
}
