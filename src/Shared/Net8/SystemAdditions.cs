using System.Runtime.CompilerServices;

namespace System;

[Microsoft.CodeAnalysis.Embedded]
internal static class SystemAdditions
{
    extension(double)
    {
        public static double MaxNative(double x, double y) => x > y ? x : y;
    }

    extension(TimeSpan)
    {
        public static long MillisecondsPerDay => TimeSpan.TicksPerDay / TimeSpan.TicksPerMillisecond;
    }

    public static bool StartsWith<T>(this ReadOnlySpan<T> span, T value)
        where T : IEquatable<T> => span.Length > 0 && span[0].Equals(value);

    public static bool EndsWith<T>(this ReadOnlySpan<T> span, T value)
        where T : IEquatable<T> => span.Length > 0 && span[^1].Equals(value);

    public static TValue GetOrAdd<TKey, TValue, TArgument>(
        this ConditionalWeakTable<TKey, TValue> table,
        TKey key,
        Func<TKey, TArgument, TValue> make,
        TArgument argument
    )
        where TKey : class
        where TValue : class =>
        table.TryGetValue(key, out TValue? value) ? value : Add(table, key, make(key, argument));

    // Apart, so that a lookup allocates no closure.
    private static TValue Add<TKey, TValue>(ConditionalWeakTable<TKey, TValue> table, TKey key, TValue value)
        where TKey : class
        where TValue : class => table.GetValue(key, _ => value);
}
