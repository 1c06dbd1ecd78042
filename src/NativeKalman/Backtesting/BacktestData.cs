namespace NativeKalman.Backtesting;

/// <summary>
/// The values that a backtest scores, as steps of cells. A step is a row, or for a scattered field all rows of one
/// time. A cell's history is its series or site; scattered places that seldom recur share one.
/// </summary>
internal sealed class BacktestData
{
    private readonly TimeSeries table;
    private readonly int[] firstRows;
    private readonly int[]? histories;

    public BacktestData(TimeSeries series)
    {
        table = series;
        firstRows = [.. Enumerable.Range(0, series.RowCount + 1)];
        (Times, HistoryCount) = (series.Timeline, series.SeriesCount);
    }

    public BacktestData(FieldSeries field)
        : this(field.Series)
    {
        if (!field.HasFixedSites)
        {
            int[] distinct = Times.DistinctRows();
            (firstRows, Times) = ([.. distinct, table.RowCount], Times.Select(distinct));
            (int[] places, List<int> firsts) = field.Places.Distinct();
            (histories, HistoryCount) = 2 * firsts.Count <= places.Length ? (places, firsts.Count) : (null, 1);
            Names = ["value"];
        }
    }

    /// <summary>The time of each step.</summary>
    public Timeline Times { get; }

    public int HistoryCount { get; }

    public IReadOnlyList<string> Names
    {
        get => field ?? table.Names;
        private init;
    }

    public ReadOnlySpan<double> Values => table.Values.Span;

    public int FirstRow(int step) => firstRows[step];

    public int FirstCell(int step) => firstRows[step] * table.SeriesCount;

    public int SeriesOf(int cell) => cell % table.SeriesCount;

    public int HistoryOf(int cell) => histories?[cell] ?? SeriesOf(cell);
}
