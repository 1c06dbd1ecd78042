namespace System.Linq;

[Microsoft.CodeAnalysis.Embedded]
internal static class LinqAdditions
{
    public static IEnumerable<(int Index, T Item)> Index<T>(this IEnumerable<T> items) =>
        items.Select((item, index) => (index, item));

    /// <summary>Without it an array would be taken for a span, and reversed in place.</summary>
    public static IEnumerable<T> Reverse<T>(this T[] items) => Enumerable.Reverse(items);

    public static IEnumerable<KeyValuePair<TKey, int>> CountBy<T, TKey>(
        this IEnumerable<T> items,
        Func<T, TKey> key,
        IEqualityComparer<TKey>? comparer = null
    ) => items.AggregateBy(key, 0, (count, _) => count + 1, comparer);

    public static IEnumerable<KeyValuePair<TKey, TTotal>> AggregateBy<T, TKey, TTotal>(
        this IEnumerable<T> items,
        Func<T, TKey> key,
        TTotal seed,
        Func<TTotal, T, TTotal> add,
        IEqualityComparer<TKey>? comparer = null
    ) => items.GroupBy(key, comparer).Select(group => KeyValuePair.Create(group.Key, group.Aggregate(seed, add)));
}
