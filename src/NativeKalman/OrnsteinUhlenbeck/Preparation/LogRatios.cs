using static System.FormattableString;

namespace NativeKalman.OrnsteinUhlenbeck;

/// <summary>
/// Turns counts into log(count / total of the reference columns), which removes the depth of sampling.
/// </summary>
public sealed record LogRatios
{
    /// <summary>
    /// The columns to turn into series. If null: all outside the reference, or all if that is null too.
    /// </summary>
    public IReadOnlyList<string>? Series
    {
        get;
        init => field = Copy(value, "series");
    }

    /// <summary>The columns whose total is the denominator; all columns if null.</summary>
    public IReadOnlyList<string>? Reference
    {
        get;
        init => field = Copy(value, "reference");
    }

    /// <summary>What stands in for a count of zero.</summary>
    public double Pseudocount
    {
        get;
        init =>
            field =
                value > 0 && double.IsFinite(value)
                    ? value
                    : throw new ArgumentException(Invariant($"pseudocount is {value}; it must be a positive number."));
    } = 0.3;

    /// <summary>The log-ratios of a table of counts. A row in which a reference count is missing has none.</summary>
    /// <exception cref="NumericalException">
    /// A count is negative, or the reference counts of a row are all zero.
    /// </exception>
    public TimeSeries Apply(TimeSeries counts)
    {
        ArgumentNullException.ThrowIfNull(counts);
        LogRatios named = Resolve(counts.Names);
        Dictionary<string, int> columns = counts.Names.Index().ToDictionary(entry => entry.Item, entry => entry.Index);
        int Column(string name) =>
            columns.TryGetValue(name, out int column)
                ? column
                : throw new ArgumentException(
                    $"The log-ratios need the counts of '{name}', but the data have no such series."
                );
        int[] series = [.. named.Series!.Select(Column)],
            reference = [.. named.Reference!.Select(Column)];
        double[] ratios = new double[counts.RowCount * series.Length];
        for (int row = 0; row < counts.RowCount; row++)
        {
            double total = reference.Sum(column => Count(counts, row, column));
            if (total == 0)
            {
                throw new NumericalException(
                    "The reference counts add up to 0",
                    "leave the row out, or widen the reference."
                ).At(row);
            }

            for (int i = 0; i < series.Length; i++)
            {
                double count = Count(counts, row, series[i]);
                ratios[(row * series.Length) + i] = Math.Log((count == 0 ? Pseudocount : count) / total);
            }
        }

        return new TimeSeries(counts.Timeline, ratios, series.Length) { Names = named.Series! };
    }

    /// <summary>The same preparation with both lists spelt out, for a table with these columns.</summary>
    internal LogRatios Resolve(IReadOnlyList<string> columns) =>
        this with
        {
            Series = Series ?? (Reference is null ? columns : [.. columns.Except(Reference)]),
            Reference = Reference ?? columns,
        };

    /// <summary>The preparation of a model with these series.</summary>
    internal LogRatios For(IReadOnlyList<string> series) =>
        Series?.SequenceEqual(series) == false
            ? throw new ArgumentException("The series of the log-ratios must be those of the model, in the same order.")
            : this with
            {
                Series = series,
            };

    private static double Count(TimeSeries counts, int row, int column) =>
        counts[row, column] is var count and not < 0
            ? count
            : throw new NumericalException(
                Invariant($"'{counts.Names[column]}' is {counts[row, column]}"),
                "a count cannot be negative."
            ).At(row, column);

    private static IReadOnlyList<string>? Copy(IReadOnlyList<string>? names, string what) =>
        names switch
        {
            null => null,
            [] => throw new ArgumentException($"The {what} of the log-ratios must have at least one column."),
            _ => Require.Names(names, names.Count),
        };
}
