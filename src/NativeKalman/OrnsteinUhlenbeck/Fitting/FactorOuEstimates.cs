using System.Text.Json.Serialization;
using MathNet.Numerics.LinearAlgebra;

namespace NativeKalman.OrnsteinUhlenbeck;

/// <summary>
/// A fit's estimates, with standard errors from the observed information by the delta method. Parameters on a boundary
/// are held there.
/// </summary>
public sealed class FactorOuEstimates
{
    /// <param name="values">The estimates.</param>
    /// <param name="errors">
    /// In the order of <see cref="OuQuantities.ListLike"/>; null if they were not computed.
    /// </param>
    /// <param name="data">What was fitted, whose times bound the rates that can be told apart.</param>
    internal FactorOuEstimates(OuQuantities values, double[]? errors, StandardData data)
    {
        int next = 0;
        double Error() => errors?[next++] ?? double.NaN;
        IReadOnlyList<ParameterEstimate> List(string name, IEnumerable<double> entries) =>
            [.. entries.Select((value, i) => ParameterEstimate.Symmetric($"{name}[{i}]", value, Error()))];
        IReadOnlyList<IReadOnlyList<ParameterEstimate>> Rows(string name, Matrix<double> matrix) =>
            [.. matrix.ToRowArrays().Select((row, i) => List($"{name}[{i}]", row))];
        ParameterEstimate Rate(OuMode mode, int i) =>
            (Error(), data.IsTooFast(mode) || data.IsTooSlow(mode)) switch
            {
                (var error, false) => ParameterEstimate.Positive($"rate[{i}]", mode.Rate, error),
                _ => ParameterEstimate.Boundary($"rate[{i}]", mode.Rate),
            };
        ParameterEstimate Period(OuMode mode, int i) =>
            ParameterEstimate.Positive("", mode.AngularFrequency, Error()).Into($"period[{i}]", 2 * Math.PI);
        ParameterEstimate Variance(string name, double variance) =>
            (Error(), variance == 0) switch
            {
                (var error, false) => ParameterEstimate.Variance(name, variance, error),
                _ => ParameterEstimate.Boundary(name, variance),
            };

        HasStandardErrors = errors is not null;
        Rates = [.. values.Modes.Select(Rate)];
        HalfLives = [.. Rates.Select((rate, i) => rate.Into($"halfLife[{i}]", Math.Log(2)))];
        Periods = [.. values.Modes.Select(Period)];
        Mean = List("mean", values.Mean);
        NoiseVariance = [.. values.Noise.Select((noise, i) => Variance($"noiseVariance[{i}]", noise))];
        Theta = Rows("theta", values.Canonical.Theta);
        Loadings = Rows("loadings", values.Canonical.Loadings);
        BlockDiagonalLoadings = values.Blocks is null ? [] : Rows("blockDiagonalLoadings", values.Blocks.Loadings);
        SubjectVariance =
        [
            .. values.SubjectVariance?.Select((each, i) => Variance($"subjectVariance[{i}]", each)) ?? [],
        ];
        InputShifts = values.Shifts is null ? [] : Rows("shift", values.Shifts);
        LongRunEffects = values.LongRunEffects is null ? [] : Rows("longRunEffect", values.LongRunEffects);
    }

    [JsonConstructor]
    private FactorOuEstimates() { }

    /// <summary>Whether standard errors were computed. If not, they and the intervals are NaN.</summary>
    [JsonInclude]
    public bool HasStandardErrors { get; private init; }

    /// <summary>
    /// Whether the information shows that the data leave some combination of the parameters undetermined.
    /// </summary>
    [JsonInclude]
    public bool IsSingular { get; internal init; }

    /// <summary>The rate of each of <see cref="FactorOuModel.Modes"/>.</summary>
    [JsonInclude]
    public IReadOnlyList<ParameterEstimate> Rates { get; private init; } = [];

    /// <summary>The half-life of each mode.</summary>
    [JsonInclude]
    public IReadOnlyList<ParameterEstimate> HalfLives { get; private init; } = [];

    /// <summary>The period of each mode; infinite for one that does not oscillate.</summary>
    [JsonInclude]
    public IReadOnlyList<ParameterEstimate> Periods { get; private init; } = [];

    /// <summary>The mean of each series.</summary>
    [JsonInclude]
    public IReadOnlyList<ParameterEstimate> Mean { get; private init; } = [];

    /// <summary>The noise variance of each series.</summary>
    [JsonInclude]
    public IReadOnlyList<ParameterEstimate> NoiseVariance { get; private init; } = [];

    /// <summary>The rows of Θ in the canonical form.</summary>
    [JsonInclude]
    public IReadOnlyList<IReadOnlyList<ParameterEstimate>> Theta { get; private init; } = [];

    /// <summary>The loadings of each series in the canonical form.</summary>
    [JsonInclude]
    public IReadOnlyList<IReadOnlyList<ParameterEstimate>> Loadings { get; private init; } = [];

    /// <summary>The loadings of each series in the block-diagonal form; empty if the model has none.</summary>
    [JsonInclude]
    public IReadOnlyList<IReadOnlyList<ParameterEstimate>> BlockDiagonalLoadings { get; private init; } = [];

    /// <summary>The variance of each series' offset between subjects; empty without subject means.</summary>
    [JsonInclude]
    public IReadOnlyList<ParameterEstimate> SubjectVariance { get; private init; } = [];

    /// <summary>For each series, how far a unit of each input moves it at once; empty without inputs.</summary>
    [JsonInclude]
    public IReadOnlyList<IReadOnlyList<ParameterEstimate>> InputShifts { get; private init; } = [];

    /// <summary>For each series, how far a unit of each input has moved it once the factors have followed.</summary>
    [JsonInclude]
    public IReadOnlyList<IReadOnlyList<ParameterEstimate>> LongRunEffects { get; private init; } = [];
}
