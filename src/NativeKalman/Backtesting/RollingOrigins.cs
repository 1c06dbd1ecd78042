using MathNet.Numerics;

namespace NativeKalman.Backtesting;

/// <summary>Cuts the data at one origin after another, and has what follows each cut forecast and scored.</summary>
internal static class RollingOrigins
{
    private const int UsualCount = 10;

    /// <summary>The baselines' variances need two values.</summary>
    private const int FewestSeen = 2;

    /// <param name="data">The values to score.</param>
    /// <param name="steps">The length of each forecast.</param>
    /// <param name="options">Where to cut.</param>
    /// <param name="forecast">
    /// Given the first row to forecast and their number, estimates them from the rows before.
    /// </param>
    /// <param name="progress">Told of each origin.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    public static BacktestResult Run(
        BacktestData data,
        int steps,
        BacktestOptions options,
        Func<int, int, (Estimates Forecast, FitSummary? Fit)> forecast,
        IProgress<WorkProgress>? progress,
        CancellationToken cancellationToken
    )
    {
        int[] origins = Choose(data.Times, steps, options);
        var scorer = new Scorer(
            data,
            steps,
            Scorer.PeriodOf(data.Times, options.Period, origins[0]),
            options.Probability
        );
        List<CodedWarning> warnings = [];
        IReadOnlyList<CodedWarning> ofLastForecast = [];
        int failures = 0;
        for (int i = 0; i < origins.Length; i++)
        {
            cancellationToken.ThrowIfCancellationRequested();
            progress?.Report(new WorkProgress("Backtesting", (double)i / origins.Length));
            (int origin, int row) = (origins[i], data.FirstRow(origins[i]));
            string label = data.Times.Label(origin - 1);
            try
            {
                (Estimates estimates, FitSummary? fit) = forecast(row, data.FirstRow(origin + steps) - row);
                Require.Length(
                    estimates.Means.Length,
                    data.FirstCell(origin + steps) - data.FirstCell(origin),
                    "The forecast"
                );
                scorer.Add(origin, origin + steps, estimates);
                ofLastForecast = estimates.Warnings;
                if (fit is { Converged: false })
                {
                    warnings.Add(new("not-converged", label, $"The fit to the data up to {label} did not converge."));
                }
            }
            catch (Exception error)
                when (error is NumericalException or ArgumentException && ++failures < origins.Length)
            {
                warnings.Add(
                    new(
                        "origin-failed",
                        label,
                        $"No method is scored from {label}, where the model failed: {error.Message}"
                    )
                );
            }
        }

        return scorer.Result([.. warnings, .. ofLastForecast]);
    }

    /// <summary>The number of steps that the last origin sees.</summary>
    public static int Last(Timeline times, int steps, BacktestOptions options) => Choose(times, steps, options)[^1];

    /// <summary>For each origin, the number of steps that are seen. The last forecast ends with the data.</summary>
    private static int[] Choose(Timeline times, int steps, BacktestOptions options)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(steps);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(options.Origins ?? 1, nameof(options.Origins));
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(options.Stride ?? 1, nameof(options.Stride));
        int last = times.Count - steps,
            room = Math.Max(0, last - Math.Max(FewestSeen, times.Count / 2));
        int count = options.Origins ?? Math.Min(UsualCount, 1 + (room / (options.Stride ?? 1)));
        int stride = options.Stride ?? Math.Clamp(room / Math.Max(1, count - 1), 1, steps);
        int period = Scorer.PeriodOf(times, options.Period, last) ?? 1;
        while (options.Stride is null && Euclid.GreatestCommonDivisor(stride, period) > 1)
        {
            stride--;
        }

        long first = last - ((count - 1L) * stride);
        return first >= FewestSeen
            ? [.. Enumerable.Range(0, count).Select(i => (int)first + (i * stride))]
            : throw new ArgumentException(
                $"The data have {times.Count} steps, and this backtest needs {times.Count - first + FewestSeen}; "
                    + "ask for fewer steps or origins."
            );
    }
}
