using System.Collections;
using System.Runtime.InteropServices;

namespace NativeKalman.IO.Columns;

/// <summary>The rows of a table, put into groups by what they hold in some columns.</summary>
/// <param name="OfRow">For each row, the number of its group.</param>
/// <param name="FirstRows">For each group, the first row that belongs to it.</param>
internal sealed record Grouping(int[] OfRow, List<int> FirstRows)
{
    public int Count => FirstRows.Count;

    /// <summary>The groups of rows with equal keys, numbered in the order of their first rows.</summary>
    public static Grouping By<TKey>(int rowCount, Func<int, TKey> key)
        where TKey : IEquatable<TKey>
    {
        var numbers = new Dictionary<TKey, int>();
        var groups = new Grouping(new int[rowCount], []);
        TKey? last = default;
        for (int row = 0; row < rowCount; row++)
        {
            // Sorted rows come in runs.
            TKey own = key(row);
            if (row > 0 && own.Equals(last))
            {
                groups.OfRow[row] = groups.OfRow[row - 1];
                continue;
            }

            last = own;
            ref int number = ref CollectionsMarshal.GetValueRefOrAddDefault(numbers, own, out bool isKnown);
            if (!isKnown)
            {
                number = groups.Count;
                groups.FirstRows.Add(row);
            }

            groups.OfRow[row] = number;
        }

        return groups;
    }

    public static Grouping By(Locations places) =>
        By(places.Count, row => (places[row][0], places[row][places.Dimension / 2], places[row][^1]));

    /// <summary>The groups of rows that share both a group of this and one of <paramref name="other"/>.</summary>
    public Grouping And(Grouping other) => By(OfRow.Length, row => (OfRow[row], other.OfRow[row]));

    /// <summary>The number of groups of <see cref="And"/>, found in less memory.</summary>
    public int CountWith(Grouping other)
    {
        if ((long)Count * other.Count > TableLimits.Cells)
        {
            return And(other).Count;
        }

        var seen = new BitArray(Count * other.Count);
        int count = 0;
        for (int row = 0; row < OfRow.Length; row++)
        {
            int pair = (OfRow[row] * other.Count) + other.OfRow[row];
            count += seen[pair] ? 0 : 1;
            seen[pair] = true;
        }

        return count;
    }
}
