using System.Text.Json.Serialization;
using NativeKalman.Statistics;

namespace NativeKalman.OrnsteinUhlenbeck;

/// <summary>How well a model predicts rows that it was not fitted to, each from all rows before it.</summary>
[JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)]
public sealed class HoldOutScore
{
    /// <param name="actual">The held-out rows, on the scale of the predictions.</param>
    /// <param name="predictions">One for each of their cells.</param>
    /// <param name="logLikelihood">Of those rows, given the earlier ones.</param>
    internal HoldOutScore(TimeSeries actual, Estimates predictions, double logLikelihood)
    {
        var ofSeries = new ErrorTally[actual.SeriesCount];
        ErrorTally all = default;
        for (int cell = 0; cell < actual.Values.Length; cell++)
        {
            if (actual.Values.Span[cell] is var value && !double.IsNaN(value))
            {
                ofSeries[cell % ofSeries.Length].Add(value, predictions, cell);
                all.Add(value, predictions, cell);
            }
        }

        Predictions = predictions;
        LogLikelihood = logLikelihood;
        ObservedCount = actual.ObservedCount;
        Coverage = all.Coverage;
        RootMeanSquareErrors = [.. ofSeries.Select(errors => errors.RootMeanSquareError)];
    }

    [JsonConstructor]
    internal HoldOutScore(
        Estimates predictions,
        int observedCount,
        double coverage,
        IReadOnlyList<double> rootMeanSquareErrors,
        double logLikelihood
    ) =>
        (Predictions, ObservedCount, Coverage, RootMeanSquareErrors, LogLikelihood) = (
            predictions,
            observedCount,
            coverage,
            rootMeanSquareErrors,
            logLikelihood
        );

    /// <summary>The one-step predictions of the held-out rows, noise included.</summary>
    public Estimates Predictions { get; }

    /// <summary>The number of values in those rows.</summary>
    public int ObservedCount { get; }

    /// <summary>The share of them inside their 95% intervals; NaN if there are none.</summary>
    public double Coverage { get; }

    /// <summary>The error of the predictions for each series; NaN for one with no held-out value.</summary>
    public IReadOnlyList<double> RootMeanSquareErrors { get; }

    /// <summary>The log-likelihood of the held-out rows, given the rows before.</summary>
    public double LogLikelihood { get; }
}
