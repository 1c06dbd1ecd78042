using System.Runtime.CompilerServices;

namespace NativeKalman;

/// <summary>
/// Pairs the columns of data with a model's series or regressors. Data whose names are the model's in another order
/// are matched by name, and any other data by position.
/// </summary>
internal static class NameMatching
{
    /// <summary>The latest rearrangement of each data set, so that a warm call copies nothing.</summary>
    private static readonly ConditionalWeakTable<TimeSeries, TimeSeries> Rearranged = [];

    /// <summary>
    /// The data with their columns in the order of the names; the same object if that changes nothing.
    /// </summary>
    public static TimeSeries InOrderOf(this TimeSeries data, IReadOnlyList<string> names)
    {
        if (!data.IsNamed || data.SeriesCount != names.Count || FirstDifference(data.Names, names) < 0)
        {
            return data;
        }

        if (Rearranged.TryGetValue(data, out TimeSeries? known) && FirstDifference(known.Names, names) < 0)
        {
            return known;
        }

        if (Columns(data.Names, names) is not int[] columns)
        {
            return data;
        }

        double[] values = new double[data.Values.Length];
        for (int row = 0; row < data.RowCount; row++)
        {
            ReadOnlySpan<double> given = data.Row(row);
            for (int j = 0; j < columns.Length; j++)
            {
                values[(row * columns.Length) + j] = given[columns[j]];
            }
        }

        var matched = new TimeSeries(data.Timeline, values, columns.Length) { Names = names };
        Rearranged.AddOrUpdate(data, matched);
        return matched;
    }

    /// <summary>The other columns, and those with these names; if the data lack the names, the last ones.</summary>
    public static (TimeSeries Others, TimeSeries Named) SplitOff(this TimeSeries data, IReadOnlyList<string> names)
    {
        int others = data.SeriesCount - names.Count;
        if (others < 1)
        {
            throw new ArgumentException($"The data need a column for each series, and for {string.Join(", ", names)}.");
        }

        data = names.All(data.Names.Contains)
            ? new TimeSeries(data.Timeline, data.Values.Span, data.SeriesCount) { Names = data.Names }.InOrderOf([
                .. data.Names.Except(names),
                .. names,
            ])
            : data;
        return (data.Columns(0, others), data.Columns(others, names.Count));
    }

    /// <summary>
    /// Where each wanted name is among the given ones; null unless they are the same in another order.
    /// </summary>
    public static int[]? Columns(IReadOnlyList<string> given, IReadOnlyList<string> wanted)
    {
        int first = given.Count == wanted.Count ? FirstDifference(given, wanted) : -1;
        if (first < 0 || !given.Contains(wanted[first]))
        {
            return null;
        }

        var places = given.Index().ToDictionary(item => item.Item, item => item.Index);
        int[] columns = [.. wanted.Select(name => places.GetValueOrDefault(name, -1))];
        return columns.Contains(-1) ? null : columns;
    }

    private static int FirstDifference(IReadOnlyList<string> given, IReadOnlyList<string> wanted)
    {
        for (int j = 0; j < wanted.Count; j++)
        {
            if (given[j] != wanted[j])
            {
                return j;
            }
        }

        return -1;
    }
}
