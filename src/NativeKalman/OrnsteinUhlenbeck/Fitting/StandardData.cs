using NativeKalman.Statistics;

namespace NativeKalman.OrnsteinUhlenbeck;

/// <summary>
/// The series that vary, scaled to mean 0 and variance 1 and put in an order that their values decide. A search on
/// these does not depend on the order, the units or the signs of the columns.
/// </summary>
internal sealed class StandardData
{
    /// <summary>After this many e-foldings under 1% of a disturbance is left.</summary>
    private const double Forgotten = 5;

    /// <summary>After this many, 99% is.</summary>
    private const double Unchanged = 0.01;

    private readonly bool hasOffsets;

    public StandardData(OuRows rows, FactorOuFitOptions? options = null, CancellationToken cancellationToken = default)
    {
        TimeSeries data = Original = rows.Series;
        double[] gaps = [.. Enumerable.Range(0, rows.Count).Select(rows.GapBefore).Where(gap => gap > 0).Order()];
        if (data.RowCount < 3 || gaps.Length == 0)
        {
            throw new ArgumentException(
                $"A fit needs at least three rows, and more than one time "
                    + $"{(rows.HasSubjects ? "of some subject" : "among them")}."
            );
        }

        (TimeUnit, ShortestGap) = (gaps[(gaps.Length - 1) / 2], gaps[0]);
        Duration =
            (rows.HasSubjects ? gaps.Sum() : data.Timeline.Times.Span[^1] - data.Timeline.Times.Span[0]) / TimeUnit;
        SubjectCount = Enumerable.Range(0, rows.Count).Count(rows.Starts);
        hasOffsets = options?.SubjectMeans ?? false;
        Inputs = rows.Inputs is null ? null : new StandardInputs(rows, options?.InputEffect ?? default);
        Scalers = new Scaler[data.SeriesCount];
        double[][] columns = new double[data.SeriesCount][];
        for (int i = 0; i < columns.Length; i++)
        {
            cancellationToken.ThrowIfCancellationRequested();
            columns[i] = Standardize(i);
        }

        Columns =
        [
            .. Enumerable
                .Range(0, data.SeriesCount)
                .Where(i => Scalers[i].Varies)
                .OrderBy(i => Fingerprint(columns[i])),
        ];
        double[] values = new double[data.RowCount * Columns.Length];
        for (int cell = 0; cell < values.Length; cell++)
        {
            values[cell] = columns[Columns[cell % Columns.Length]][cell / Columns.Length];
        }

        Rows = rows with
        {
            Series = Columns.Length == 0 ? data : new TimeSeries(data.Timeline, values, Columns.Length),
            Inputs = Inputs?.Values,
        };
        LogJacobian = -Columns.Sum(i =>
            columns[i].Count(value => !double.IsNaN(value)) * Math.Log(Math.Abs(Scalers[i].Scale))
        );
    }

    public TimeSeries Original { get; }

    /// <summary>The standard values, if there are any <see cref="Columns"/>.</summary>
    public TimeSeries Series => Rows.Series;

    /// <summary>The same with their subjects and standard inputs.</summary>
    public OuRows Rows { get; }

    public StandardInputs? Inputs { get; }

    public int SubjectCount { get; }

    /// <summary>For each of <see cref="Series"/>, its column in the original.</summary>
    public int[] Columns { get; }

    /// <summary>For each original column. A scale has a sign, and is 0 for a constant series.</summary>
    public Scaler[] Scalers { get; }

    /// <summary>The median gap, in which the search measures time.</summary>
    public double TimeUnit { get; }

    /// <summary>The shortest gap between distinct times, in the data's own unit.</summary>
    public double ShortestGap { get; }

    /// <summary>From the first row to the last, summed over the subjects, in median gaps.</summary>
    public double Duration { get; }

    /// <summary>What turns a log-likelihood of the standard values into one of the originals.</summary>
    public double LogJacobian { get; }

    public OuLayout Layout(int factors) =>
        new(factors, Series.SeriesCount) { Offsets = hasOffsets ? Series.SeriesCount : 0, Inputs = Inputs?.Count ?? 0 };

    /// <summary>Whether a mode dies away so fast that no two rows see the same disturbance.</summary>
    public bool IsTooFast(OuMode mode) => mode.Rate * ShortestGap > Forgotten;

    /// <summary>Whether a mode hardly dies away in the time that the data cover.</summary>
    public bool IsTooSlow(OuMode mode) => mode.Rate * TimeUnit * Duration < Unchanged;

    // Any weights will do under which different series give different sums.
    private static double Fingerprint(double[] column) =>
        column.Select((value, row) => double.IsNaN(value) ? 0 : value * Math.Sin(row + 1)).Sum();

    private double[] Standardize(int series)
    {
        double[] column = SeriesColumn.Of(Original, series);
        if (!column.AsSpan().ContainsAnyExcept(double.NaN))
        {
            throw new ArgumentException(
                $"'{Original.Names[series]}' has no values in the rows to be fitted; leave it out."
            );
        }

        var scaler = Scaler.Of(column);
        if (scaler.Varies && scaler.Scale is not (> 1e-140 and < 1e140))
        {
            throw new ArgumentException(
                $"The variance of '{Original.Names[series]}' is beyond the range of a number; change its unit."
            );
        }

        Scalers[series] = Fingerprint(scaler.Standardize(column)) < 0 ? scaler with { Scale = -scaler.Scale } : scaler;
        return Scalers[series].Standardize(column);
    }
}
