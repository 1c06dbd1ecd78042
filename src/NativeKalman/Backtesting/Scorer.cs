using System.Globalization;
using MathNet.Numerics.Distributions;
using NativeKalman.Statistics;

namespace NativeKalman.Backtesting;

/// <summary>Scores a model's forecasts from rising origins, and the baselines' on the same cells.</summary>
internal sealed class Scorer
{
    /// <summary>A model within this share of the best baseline has tied with it, as on a random walk it must.</summary>
    private const double Tie = 0.01;

    /// <summary>Intervals are too narrow when they miss this many times as often as they should.</summary>
    private const double TooManyMisses = 3;

    /// <summary>Fewer misses than this may be one bad spell.</summary>
    private const int FewestMisses = 10;

    private readonly BacktestData data;
    private readonly double probability;
    private readonly double reach;
    private readonly long[] calendarSteps;
    private readonly Baselines[] histories;
    private readonly Method model;
    private readonly Method naive;
    private readonly Method? seasonal;
    private readonly Method mean;
    private readonly List<int> lastSeen = [];
    private int seen;
    private long unscored;

    /// <summary>No forecast goes beyond <paramref name="horizon"/> steps.</summary>
    public Scorer(BacktestData data, int horizon, int? period, double probability)
    {
        if (!(probability > 0 && probability < 1))
        {
            throw new ArgumentOutOfRangeException(nameof(probability), "A probability lies between 0 and 1.");
        }

        (this.data, this.probability, Period) = (data, probability, period);
        reach = Normal.InvCDF(0, 1, 0.5 + (probability / 2));

        // An absent step must not shift the season.
        calendarSteps = data.Times.Frequency is null
            ? [.. Enumerable.Range(0, data.Times.Count).Select(step => (long)step)]
            : data.Times.StepNumbers();
        histories = [.. Enumerable.Range(0, data.HistoryCount).Select(_ => new Baselines(period))];
        Method Named(string name) => new(name, horizon, data.Names.Count);
        (model, naive, mean) = (Named("model"), Named("naive"), Named("mean"));
        seasonal = period is null ? null : Named("seasonal naive");
    }

    private int? Period { get; }

    /// <summary>
    /// The stated season, or else the calendar's if one is complete within the steps that are always seen.
    /// </summary>
    public static int? PeriodOf(Timeline times, int? stated, int seenSteps)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(stated ?? 1, nameof(BacktestOptions.Period));
        return (stated ?? times.Frequency?.Period) is > 1 and int period && (stated is not null || period < seenSteps)
            ? period
            : null;
    }

    /// <summary>Scores the steps from <paramref name="origin"/> to <paramref name="end"/>.</summary>
    /// <param name="origin">The first step that the forecast had not seen.</param>
    /// <param name="end">The step after its last.</param>
    /// <param name="forecast">An estimate for each of their cells.</param>
    /// <param name="first">Where in the forecast those begin.</param>
    public void Add(int origin, int end, Estimates forecast, int first = 0)
    {
        Learn(origin);
        lastSeen.Add(origin - 1);
        int shift = first - data.FirstCell(origin);
        for (int step = origin; step < end; step++)
        {
            for (int cell = data.FirstCell(step); cell < data.FirstCell(step + 1); cell++)
            {
                Baselines history = histories[data.HistoryOf(cell)];
                double value = data.Values[cell];
                if (double.IsNaN(value) || history.Count == 0 || double.IsNaN(forecast.Means.Span[cell + shift]))
                {
                    unscored += double.IsNaN(value) ? 0 : 1;
                    continue;
                }

                (int horizon, int series) = (step - origin, data.SeriesOf(cell));
                void Score(Method? method, (double Mean, double Variance) guess) =>
                    method?.Add(
                        horizon,
                        series,
                        Math.Abs(value - guess.Mean),
                        history.Scale,
                        reach * Math.Sqrt(guess.Variance)
                    );
                Score(model, (forecast.Means.Span[cell + shift], forecast.Variances.Span[cell + shift]));
                Score(naive, history.Naive(calendarSteps[step]));
                Score(seasonal, history.SeasonalNaive(calendarSteps[step]));
                Score(mean, history.Mean());
            }
        }
    }

    public BacktestResult Result(IEnumerable<CodedWarning> warnings)
    {
        BacktestScores scores = model.Scores();
        BacktestScores[] baselines =
        [
            .. new[] { naive, seasonal, mean }.OfType<Method>().Select(method => method.Scores()),
        ];
        return new BacktestResult(
            data.Times.Select(lastSeen),
            data.Names,
            Period,
            probability,
            scores,
            baselines,
            [.. Judge(scores.Overall, baselines), .. warnings]
        );
    }

    private IEnumerable<CodedWarning> Judge(ForecastAccuracy own, BacktestScores[] baselines)
    {
        bool isScaled = !double.IsNaN(own.MeanAbsoluteScaledError);
        double Error(ForecastAccuracy accuracy) =>
            isScaled ? accuracy.MeanAbsoluteScaledError : accuracy.MeanAbsoluteError;
        BacktestScores best = baselines.MinBy(baseline => Error(baseline.Overall))!;
        if (Error(own) > (1 + Tie) * Error(best.Overall))
        {
            yield return new(
                "loses-to-baseline",
                best.Method,
                string.Create(
                    CultureInfo.InvariantCulture,
                    $"The model loses to the {best.Method} forecast: "
                        + $"its {(isScaled ? "MASE" : "MAE")} is {Error(own):G3}, against {Error(best.Overall):G3}."
                )
            );
        }

        if (1 - own.Coverage > TooManyMisses * (1 - probability) && (1 - own.Coverage) * own.Count >= FewestMisses)
        {
            yield return new(
                "narrow-intervals",
                null,
                string.Create(
                    CultureInfo.InvariantCulture,
                    $"The model's {probability:0.#%} intervals held only {own.Coverage:0%} of the values."
                )
            );
        }

        if (unscored > 0 || own.Count == 0)
        {
            yield return new(
                "not-scored",
                null,
                own.Count == 0
                    ? "There was no value to score: those to forecast are missing, or their series have no earlier one."
                    : $"Values that begin their series, or that the model leaves out, are not scored: {unscored}."
            );
        }
    }

    /// <summary>
    /// Gives the baselines the steps before an origin; values that share a step and a history as their mean.
    /// </summary>
    private void Learn(int origin)
    {
        var sums = new Dictionary<int, (double Sum, int Count)>();
        for (; seen < origin; seen++, sums.Clear())
        {
            for (int cell = data.FirstCell(seen); cell < data.FirstCell(seen + 1); cell++)
            {
                if (!double.IsNaN(data.Values[cell]))
                {
                    (double sum, int count) = sums.GetValueOrDefault(data.HistoryOf(cell));
                    sums[data.HistoryOf(cell)] = (sum + data.Values[cell], count + 1);
                }
            }

            foreach ((int history, (double sum, int count)) in sums)
            {
                histories[history].Add(calendarSteps[seen], sum / count);
            }
        }
    }

    private sealed class Method(string name, int horizons, int seriesCount)
    {
        private readonly Sums[] byHorizon = new Sums[horizons];
        private readonly Sums[] bySeries = new Sums[seriesCount];
        private Sums overall;

        public void Add(int horizon, int series, double error, double scale, double halfWidth)
        {
            overall.Add(error, scale, halfWidth);
            byHorizon[horizon].Add(error, scale, halfWidth);
            bySeries[series].Add(error, scale, halfWidth);
        }

        public BacktestScores Scores() =>
            new(
                name,
                overall.Accuracy(),
                Array.ConvertAll(byHorizon, sums => sums.Accuracy()),
                Array.ConvertAll(bySeries, sums => sums.Accuracy())
            );
    }

    private struct Sums
    {
        private long count;
        private long inside;
        private long scaledCount;
        private double sizes;
        private double squares;
        private double scaled;

        public void Add(double error, double scale, double halfWidth)
        {
            (count, inside) = (count + 1, inside + (error <= halfWidth ? 1 : 0));
            (sizes, squares) = (sizes + error, squares + (error * error));
            if (scale > 0)
            {
                (scaledCount, scaled) = (scaledCount + 1, scaled + (error / scale));
            }
        }

        public readonly ForecastAccuracy Accuracy() =>
            new(count, sizes / count, Math.Sqrt(squares / count), scaled / scaledCount, (double)inside / count);
    }
}
