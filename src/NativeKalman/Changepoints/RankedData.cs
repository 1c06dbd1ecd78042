using NativeKalman.Statistics;

namespace NativeKalman.Changepoints;

/// <summary>
/// The series that vary, at the rows that have a value, with each value replaced by its rank at unit variance. An
/// outlier then counts for no more than the next largest, and units do not matter.
/// </summary>
internal sealed class RankedData
{
    private readonly TimeSeries data;
    private readonly CancellationToken cancellationToken;

    public RankedData(TimeSeries data, CancellationToken cancellationToken)
    {
        Series = [.. Enumerable.Range(0, data.SeriesCount).Where(i => Scaler.Of(SeriesColumn.Of(data, i)).Varies)];
        if (Series.Length == 0)
        {
            throw new ArgumentException("No series has two different values, so there is nothing to search.");
        }

        Rows =
        [
            .. Enumerable.Range(0, data.RowCount).Where(row => Array.Exists(Series, i => !double.IsNaN(data[row, i]))),
        ];
        (this.data, this.cancellationToken) = (data, cancellationToken);
        Table = Tabulate(Transforms.Rank);
        Timeline times = data.Timeline.Dates.IsEmpty
            ? new Timeline(Array.ConvertAll(Rows, row => data.Timeline.Times.Span[row]))
            : new Timeline(Array.ConvertAll(Rows, row => data.Timeline.Dates.Span[row]));
        Ranks = new TimeSeries(times, Table.Values, Series.Length)
        {
            Names = Array.ConvertAll(Series, i => data.Names[i]),
        };
    }

    /// <summary>Which rows of the data were kept.</summary>
    public int[] Rows { get; }

    /// <summary>Which series were kept.</summary>
    public int[] Series { get; }

    public IReadOnlyList<CodedWarning> Warnings =>
        Series.Length < data.SeriesCount && SeriesColumn.List([.. data.Names.Except(Ranks.Names)]) is var names
            ? [new("constant-series", names, $"Left out of the search, for want of two different values: {names}.")]
            : [];

    public TimeSeries Ranks { get; }

    public FeatureTable Table { get; }

    /// <summary>The series of the data that gains most from splitting these kept rows there.</summary>
    public int MostChanged(int start, int split, int end) =>
        Series[
            Enumerable
                .Range(0, Series.Length)
                .MaxBy(j =>
                {
                    double[] column = [.. Enumerable.Range(start, end - start).Select(row => Ranks[row, j])];
                    return new FeatureTable(column, 1, Joint: false).Over(0, split - start, end - start).Gain(0, 1, 2);
                })
        ];

    /// <summary>Each series transformed, at mean 0 and variance 1; all holes if that leaves it constant.</summary>
    public FeatureTable Tabulate(Action<double[]> transform)
    {
        double[] values = new double[Rows.Length * Series.Length];
        for (int j = 0; j < Series.Length; j++)
        {
            cancellationToken.ThrowIfCancellationRequested();
            double[] column = Array.ConvertAll(Rows, row => data[row, Series[j]]);
            transform(column);
            var scaler = Scaler.Of(column);
            for (int k = 0; k < Rows.Length; k++)
            {
                values[(k * Series.Length) + j] = scaler.Varies ? scaler.Standardize(column[k]) : double.NaN;
            }
        }

        return new FeatureTable(values, Series.Length, Joint: false);
    }
}
