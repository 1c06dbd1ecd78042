using System.Globalization;
using System.Text.Json.Serialization;

namespace NativeKalman;

/// <summary>How a model's forecasts did, beside those of the baselines on the same values.</summary>
public sealed class BacktestResult
{
    [JsonConstructor]
    internal BacktestResult(
        Timeline origins,
        IReadOnlyList<string> names,
        int? period,
        double probability,
        BacktestScores model,
        IReadOnlyList<BacktestScores> baselines,
        IReadOnlyList<CodedWarning> warnings
    ) =>
        (Origins, Names, Period, Probability, Model, Baselines, Warnings) = (
            origins,
            names,
            period,
            probability,
            model,
            baselines,
            warnings
        );

    /// <summary>The last time that each forecast had seen.</summary>
    public Timeline Origins { get; }

    /// <summary>The series or sites of <see cref="BacktestScores.BySeries"/>.</summary>
    public IReadOnlyList<string> Names { get; }

    /// <summary>The steps in the season of the seasonal naive forecast, or null if there is none.</summary>
    public int? Period { get; }

    /// <summary>The probability of the intervals whose coverage was counted.</summary>
    public double Probability { get; }

    /// <summary>The model's scores.</summary>
    public BacktestScores Model { get; }

    /// <summary>Those of "naive", of "seasonal naive" if there is a season, and of "mean".</summary>
    public IReadOnlyList<BacktestScores> Baselines { get; }

    /// <summary>
    /// Says if the model lost, if its intervals were too narrow, and if anything could not be scored.
    /// </summary>
    public IReadOnlyList<CodedWarning> Warnings { get; }

    /// <summary>A row for each method, and any warnings.</summary>
    public override string ToString()
    {
        BacktestScores[] methods = [Model, .. Baselines];
        string[] Row(BacktestScores scores) =>
            [
                scores.Method,
                TextTable.Number(scores.Overall.MeanAbsoluteError, 4),
                TextTable.Number(scores.Overall.RootMeanSquareError, 4),
                TextTable.Number(scores.Overall.MeanAbsoluteScaledError, 3),
                scores.Overall.Coverage.ToString("0%", CultureInfo.InvariantCulture),
            ];
        return $"{Model.Overall.Count} values, forecast up to {Model.ByHorizon.Count} ahead from {Origins.Count} "
            + $"origins"
            + Environment.NewLine
            + TextTable.Of(["method", "MAE", "RMSE", "MASE", "coverage"], methods.Length, row => Row(methods[row]))
            + TextTable.Lines(Warnings);
    }
}

/// <summary>The accuracy of one method of forecasting.</summary>
public sealed class BacktestScores
{
    [JsonConstructor]
    internal BacktestScores(
        string method,
        ForecastAccuracy overall,
        IReadOnlyList<ForecastAccuracy> byHorizon,
        IReadOnlyList<ForecastAccuracy> bySeries
    ) => (Method, Overall, ByHorizon, BySeries) = (method, overall, byHorizon, bySeries);

    /// <summary>"model", "naive", "seasonal naive" or "mean".</summary>
    public string Method { get; }

    /// <summary>Over all origins, horizons and series.</summary>
    public ForecastAccuracy Overall { get; }

    /// <summary>One step ahead, then two, and so on.</summary>
    public IReadOnlyList<ForecastAccuracy> ByHorizon { get; }

    /// <summary>For each of <see cref="BacktestResult.Names"/>.</summary>
    public IReadOnlyList<ForecastAccuracy> BySeries { get; }

    /// <summary>The method and its overall accuracy.</summary>
    public override string ToString() => $"{Method}: {Overall}";
}

/// <summary>The errors of some forecasts. Each figure is NaN if there were none.</summary>
[JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)]
public sealed class ForecastAccuracy
{
    [JsonConstructor]
    internal ForecastAccuracy(
        long count,
        double meanAbsoluteError,
        double rootMeanSquareError,
        double meanAbsoluteScaledError,
        double coverage
    ) =>
        (Count, MeanAbsoluteError, RootMeanSquareError, MeanAbsoluteScaledError, Coverage) = (
            count,
            meanAbsoluteError,
            rootMeanSquareError,
            meanAbsoluteScaledError,
            coverage
        );

    /// <summary>The number of values that were forecast.</summary>
    public long Count { get; }

    /// <summary>MAE, in the units of the data.</summary>
    public double MeanAbsoluteError { get; }

    /// <summary>RMSE, in the units of the data.</summary>
    public double RootMeanSquareError { get; }

    /// <summary>
    /// MASE: each error over its series' mean absolute change before the origin, across a season if there is one. It
    /// has no units, so it can be pooled over series. Series that had not yet changed are left out of it.
    /// </summary>
    public double MeanAbsoluteScaledError { get; }

    /// <summary>The share of the values that fell inside their intervals.</summary>
    public double Coverage { get; }

    /// <summary>The four figures in a line.</summary>
    public override string ToString() =>
        string.Create(
            CultureInfo.InvariantCulture,
            $"MAE {MeanAbsoluteError:G4}, RMSE {RootMeanSquareError:G4}, "
                + $"MASE {MeanAbsoluteScaledError:G3}, coverage {Coverage:0%} of {Count}"
        );
}
