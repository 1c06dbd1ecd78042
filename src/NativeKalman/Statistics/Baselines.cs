namespace NativeKalman.Statistics;

/// <summary>
/// The naive, seasonal naive and historical mean forecasts of one series, kept up to date as its values arrive. Their
/// variances are those of a random walk, a seasonal random walk and independent values.
/// </summary>
internal sealed class Baselines(int? period)
{
    private readonly Walk walk = new(1);
    private readonly Walk? seasonal = period is int steps ? new(steps) : null;
    private double mean;
    private double squares;

    public long Count { get; private set; }

    /// <summary>The mean absolute change over a season, or else over a step, which scales errors (MASE).</summary>
    public double Scale => seasonal?.MeanChange > 0 ? seasonal.MeanChange : walk.MeanChange;

    public void Add(long step, double value)
    {
        double away = value - mean;
        mean += away / ++Count;
        squares += away * (value - mean);
        walk.Add(step, value);
        seasonal?.Add(step, value);
    }

    public (double Mean, double Variance) Naive(long step) => walk.Forecast(step) ?? (double.NaN, double.NaN);

    /// <summary>The naive forecast stands in at a point of the season that has had no value yet.</summary>
    public (double Mean, double Variance) SeasonalNaive(long step) => seasonal?.Forecast(step) ?? Naive(step);

    public (double Mean, double Variance) Mean() => (mean, squares / (Count - 1) * (1 + (1.0 / Count)));

    /// <summary>y(t) = y(t - lag) + e(t).</summary>
    private sealed class Walk(int lag)
    {
        private readonly Dictionary<long, (long Step, double Value)> latest = [];
        private long changes;
        private double sizes;
        private double squares;

        public double MeanChange => sizes / changes;

        public void Add(long step, double value)
        {
            if (latest.TryGetValue(step % lag, out (long Step, double Value) before))
            {
                double change = (value - before.Value) / Math.Sqrt(Lags(before.Step, step));
                (changes, sizes, squares) = (changes + 1, sizes + Math.Abs(change), squares + (change * change));
            }

            latest[step % lag] = (step, value);
        }

        public (double Mean, double Variance)? Forecast(long step) =>
            latest.TryGetValue(step % lag, out (long Step, double Value) last)
                ? (last.Value, Lags(last.Step, step) * squares / changes)
                : null;

        private long Lags(long from, long to) => Math.Max(1, (to - from) / lag);
    }
}
