namespace NativeKalman;

// Series from the shapes that a program's data usually have.
public sealed partial class TimeSeries
{
    /// <summary>Takes over the array.</summary>
    private TimeSeries(double[] values, Timeline timeline, int seriesCount)
    {
        (this.values, Timeline, SeriesCount) = (values, timeline, seriesCount);
        ObservedCount = Require.FiniteOrMissing(values, nameof(values));
    }

    /// <summary>Series from a name and a column of values for each. NaN is a missing value.</summary>
    /// <param name="timeline">The time of each row; null for 0, 1, 2 and so on.</param>
    /// <param name="columns">The series, all of one length.</param>
    public static TimeSeries FromColumns(Timeline? timeline, params (string Name, IEnumerable<double> Values)[] columns)
    {
        ArgumentNullException.ThrowIfNull(columns);
        ArgumentOutOfRangeException.ThrowIfZero(columns.Length, nameof(columns));
        double[][] all = Array.ConvertAll(columns, column => column.Values.ToArray());
        timeline ??= Timeline.Regular(all[0].Length);
        for (int series = 0; series < all.Length; series++)
        {
            Require.Length(all[series].Length, timeline.Count, $"The column '{columns[series].Name}'");
        }

        return FromCells(timeline, all.Length, Array.ConvertAll(columns, column => column.Name), (row, series) =>
            all[series][row]
        );
    }

    /// <summary>As <see cref="FromColumns"/>, where null is also a missing value.</summary>
    public static TimeSeries FromNullableColumns(
        Timeline? timeline,
        params (string Name, IEnumerable<double?> Values)[] columns
    )
    {
        ArgumentNullException.ThrowIfNull(columns);
        return FromColumns(
            timeline,
            Array.ConvertAll(columns, column => (column.Name, column.Values.Select(value => value ?? double.NaN)))
        );
    }

    /// <summary>Series from a matrix with a row for each time and a column for each series.</summary>
    /// <param name="values">The values; NaN is missing.</param>
    /// <param name="timeline">The time of each row; null for 0, 1, 2 and so on.</param>
    /// <param name="names">The name of each column; null for y1, y2 and so on.</param>
    public static TimeSeries FromMatrix(
        double[,] values,
        Timeline? timeline = null,
        IReadOnlyList<string>? names = null
    )
    {
        ArgumentNullException.ThrowIfNull(values);
        timeline ??= Timeline.Regular(values.GetLength(0));
        Require.Length(values.GetLength(0), timeline.Count, "A column of values");
        return FromCells(timeline, values.GetLength(1), names, (row, series) => values[row, series]);
    }

    /// <summary>Series whose values are written in place, which saves a copy of a large table.</summary>
    /// <param name="timeline">The time of each row.</param>
    /// <param name="names">The name of each series.</param>
    /// <param name="state">What <paramref name="fill"/> needs.</param>
    /// <param name="fill">Writes the values, row after row. Those that it leaves are missing.</param>
    public static TimeSeries Create<TState>(
        Timeline timeline,
        IReadOnlyList<string> names,
        TState state,
        System.Buffers.SpanAction<double, TState> fill
    )
    {
        ArgumentNullException.ThrowIfNull(names);
        ArgumentNullException.ThrowIfNull(fill);
        double[] values = AllMissing(timeline, names.Count);
        fill(values, state);
        return new TimeSeries(values, timeline, names.Count) { Names = names };
    }

    private static TimeSeries FromCells(
        Timeline timeline,
        int seriesCount,
        IReadOnlyList<string>? names,
        Func<int, int, double> cell
    )
    {
        double[] values = AllMissing(timeline, seriesCount);
        for (int i = 0; i < values.Length; i++)
        {
            values[i] = cell(i / seriesCount, i % seriesCount);
        }

        return new TimeSeries(values, timeline, seriesCount) { Names = names! };
    }

    private static double[] AllMissing(Timeline timeline, int seriesCount)
    {
        ArgumentNullException.ThrowIfNull(timeline);
        ArgumentOutOfRangeException.ThrowIfZero(seriesCount);
        double[] values = GC.AllocateUninitializedArray<double>(
            Require.Size((long)timeline.Count * seriesCount, "The table")
        );
        Array.Fill(values, double.NaN);
        return values;
    }
}
