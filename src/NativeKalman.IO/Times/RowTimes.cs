using System.Runtime.CompilerServices;
using NativeKalman.IO.Columns;
using NativeKalman.IO.Input;

namespace NativeKalman.IO.Times;

/// <summary>The time of each row of a table, in the file's order.</summary>
internal sealed class RowTimes
{
    private readonly RawTable table;
    private readonly TimeSource source;

    // One of them is null.
    private readonly double[]? numbers;
    private readonly DateColumn? dates;

    // Whether any row is later than the one before it, earlier, or at the same time.
    private readonly (bool Rises, bool Falls, bool Stays) moves;

    /// <summary>With no time column the rows count from 1.</summary>
    public RowTimes(RawTable table, NumberColumns reader, TimeSource source)
    {
        (this.table, this.source) = (table, source);
        if (source.Columns.Length == 0)
        {
            table.RestoreEmptyRows();
            numbers = [.. Enumerable.Range(1, table.Rows.Count).Select(row => (double)row)];
        }
        else if (TimeCells.AreDates(table, source))
        {
            dates = DateColumn.Read(table, source);
        }
        else
        {
            numbers = TimeCells.ReadNumbers(table, reader, source.Columns[0]);
        }

        moves = FindMoves();
    }

    private int Count => numbers?.Length ?? dates!.Instants.Length;

    /// <summary>The rows of each time, with the times in order; null if no time repeats.</summary>
    public Grouping? Repeats() =>
        (moves.Stays || (moves.Rises && moves.Falls)) && ByTime() is var groups && groups.Count < Count ? groups : null;

    /// <summary>The rows of each time, with the times in order.</summary>
    public Grouping ByTime()
    {
        Grouping found = dates is null
            ? Grouping.By(Count, row => numbers![row] + 0.0)
            : Grouping.By(Count, row => dates.Instants[row].Ticks);
        int[] sorted =
        [
            .. Enumerable
                .Range(0, found.Count)
                .Order(Comparer<int>.Create((a, b) => Compare(found.FirstRows[a], found.FirstRows[b]))),
        ];
        int[] rank = new int[sorted.Length];
        for (int i = 0; i < sorted.Length; i++)
        {
            rank[sorted[i]] = i;
        }

        foreach (ref int group in found.OfRow.AsSpan())
        {
            group = rank[group];
        }

        return new Grouping(found.OfRow, [.. sorted.Select(group => found.FirstRows[group])]);
    }

    /// <summary>Every row, sorted by time. Rows with equal times keep the file's order.</summary>
    public TimeColumn Sorted() =>
        !moves.Falls ? Build(null)
        : !moves.Rises && !moves.Stays ? Build([.. Enumerable.Range(0, Count).Reverse()])
        : Build([.. Enumerable.Range(0, Count).Order(Comparer<int>.Create(Compare))]);

    /// <summary>The listed rows, which must be in order of time.</summary>
    public TimeColumn Select(IEnumerable<int> rows) => Build([.. rows]);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Compare(int row, int other) =>
        dates is null ? numbers![row].CompareTo(numbers[other]) : dates.Instants[row].CompareTo(dates.Instants[other]);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (bool, bool, bool) FindMoves()
    {
        (bool rises, bool falls, bool stays) = (false, false, false);
        for (int row = 1; row < Count; row++)
        {
            int order = Compare(row, row - 1);
            (rises, falls, stays) = (rises | order > 0, falls | order < 0, stays | order == 0);
        }

        return (rises, falls, stays);
    }

    private TimeColumn Build(int[]? rows)
    {
        T[] Pick<T>(T[] all) => rows is null ? all : Array.ConvertAll(rows, row => all[row]);
        Timeline timeline =
            dates is null ? new Timeline(Pick(numbers!))
            : dates.OffsetMinutes is null ? new Timeline(Pick(dates.Instants))
            : Timeline.FromInstants((rows ?? Enumerable.Range(0, Count)).Select(dates.WithOffset).ToArray());
        return new TimeColumn(table, source, dates?.Order ?? default, timeline, rows);
    }
}
