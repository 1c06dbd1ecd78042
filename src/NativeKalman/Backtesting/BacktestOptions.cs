namespace NativeKalman;

/// <summary>Where a <see cref="Backtest"/> cuts the data, and how it scores.</summary>
public sealed record BacktestOptions
{
    /// <summary>
    /// How many times to forecast. By default it is 10, or as many as the later half of the data holds.
    /// </summary>
    public int? Origins { get; init; }

    /// <summary>
    /// The rows from one origin to the next. By default it is the most, up to the steps of a forecast, that keeps the
    /// origins in the later half of the data and moves them through the season.
    /// </summary>
    public int? Stride { get; init; }

    /// <summary>
    /// The steps in a season, for the seasonal naive forecast; by default the calendar's, and 1 for none.
    /// </summary>
    public int? Period { get; init; }

    /// <summary>The probability of the intervals whose coverage is counted.</summary>
    public double Probability { get; init; } = 0.95;

    /// <summary>How the forecasts are computed.</summary>
    public StateSpace.EngineOptions Engine { get; init; }
}
