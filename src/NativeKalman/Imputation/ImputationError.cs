using System.Text.Json.Serialization;
using NativeKalman.Statistics;

namespace NativeKalman.Imputation;

/// <summary>How well known values were filled when stretches of them, as long as the real holes, were hidden.</summary>
[JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)]
public sealed record ImputationError
{
    [JsonConstructor]
    internal ImputationError() { }

    internal ImputationError(in ErrorTally fills, in ErrorTally interpolation) =>
        (Count, Rmse, InterpolationRmse, Coverage) = (
            (int)fills.Count,
            fills.RootMeanSquareError,
            interpolation.RootMeanSquareError,
            fills.Coverage
        );

    /// <summary>How many values were hidden.</summary>
    [JsonInclude]
    public int Count { get; internal init; }

    /// <summary>The method's root-mean-square error, in the units of the data.</summary>
    [JsonInclude]
    public double Rmse { get; internal init; }

    /// <summary>That of straight-line interpolation.</summary>
    [JsonInclude]
    public double InterpolationRmse { get; internal init; }

    /// <summary>The share of the hidden values that lay inside their 95% intervals.</summary>
    [JsonInclude]
    public double Coverage { get; internal init; }

    /// <summary>Its figures in a line.</summary>
    public override string ToString() =>
        FormattableString.Invariant(
            $"RMSE {Rmse:G4} (interpolation {InterpolationRmse:G4}) and coverage {Coverage:0%} on {Count} values"
        );
}
