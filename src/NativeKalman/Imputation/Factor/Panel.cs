namespace NativeKalman.Imputation;

/// <summary>
/// A table as the factor method sees it: a standardised column for each series, and the known regressors.
/// </summary>
internal sealed class Panel
{
    private readonly double[] frequencies;
    private readonly double origin;

    /// <param name="data">The table.</param>
    /// <param name="scales">The standard units of each series.</param>
    /// <param name="frequencies">Of the cycles to regress on, per unit of time.</param>
    /// <param name="origin">The time from which their phases count; the first if null.</param>
    public Panel(TimeSeries data, SeriesScale[] scales, double[] frequencies, double? origin = null)
    {
        (this.frequencies, this.origin) = (frequencies, origin ?? data.Timeline.Times.Span[0]);
        (Timeline, Scales, KnownCount) = (data.Timeline, scales, 1 + (2 * frequencies.Length));
        Columns = [.. scales.Select((scale, i) => scale.Units.Standardize(SeriesColumn.Of(data, i)))];
        Known = new double[Rows * KnownCount];
        ReadOnlySpan<double> times = Timeline.Times.Span;
        for (int t = 0, at = 0; t < Rows; t++)
        {
            Known[at++] = 1;
            foreach (double frequency in frequencies)
            {
                (Known[at++], Known[at++]) = double.SinCosPi(2 * frequency * (times[t] - this.origin));
            }
        }
    }

    public Timeline Timeline { get; }

    public SeriesScale[] Scales { get; }

    public double[][] Columns { get; }

    /// <summary>Row after row: 1, and the sine and cosine of each cycle.</summary>
    public double[] Known { get; }

    public int KnownCount { get; }

    /// <summary>Two numbers for each cell, for one pass at a time.</summary>
    public double[] Workspace => field ??= new double[Require.Size(2L * Rows * Series, "The table")];

    public int Rows => Timeline.Count;

    public int Series => Columns.Length;

    /// <summary>Other rows of the same series, to which the same models apply.</summary>
    public Panel With(TimeSeries data) => new(data, Scales, frequencies, origin);
}
