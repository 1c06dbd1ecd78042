using System.Text.Json.Serialization;
using NativeKalman.Splines;
using NativeKalman.Statistics;

namespace NativeKalman.FunctionalPca;

/// <summary>A fitted functional PCA, and how its sizes and penalties were chosen.</summary>
[JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)]
public sealed class FunctionalPcaFit : IFit<FunctionalPcaModel>
{
    [JsonConstructor]
    internal FunctionalPcaFit(FunctionalPcaModel model, FitSummary summary) => (Model, Summary) = (model, summary);

    /// <summary>The model.</summary>
    public FunctionalPcaModel Model { get; }

    /// <summary>Its figures. The parameters are counted as if none were penalised.</summary>
    public FitSummary Summary { get; }

    /// <summary>The penalties, as given or as chosen.</summary>
    [JsonInclude]
    public Penalties Penalties { get; internal init; }

    /// <summary>
    /// The root-mean-square error of the values left out in cross-validation; null if the penalties were given.
    /// </summary>
    [JsonInclude]
    public double? CrossValidationError { get; internal init; }

    /// <summary>The shares of variance from which the number of components was chosen; empty if it was given.</summary>
    [JsonInclude]
    public IReadOnlyList<double> TrialShares { get; internal init; } = [];

    /// <summary>Each autoregressive order that was tried, with the figures of its fit.</summary>
    [JsonIgnore]
    public IReadOnlyList<(int Order, FitSummary Summary)> Candidates { get; internal init; } = [];

    /// <summary>
    /// The penalised log-likelihood at the start of the last search and after each iteration. It never falls.
    /// </summary>
    [JsonInclude]
    public IReadOnlyList<double> Objective { get; internal init; } = [];

    /// <summary>The components of each bootstrap replicate, in the order and with the signs of the model's.</summary>
    [JsonInclude]
    public IReadOnlyList<IReadOnlyList<Spline>> Replicates { get; internal init; } = [];

    // The serialiser does not see a tuple's fields.
    [JsonInclude]
    internal Dictionary<int, FitSummary> CandidatesByOrder
    {
        get => Candidates.ToDictionary();
        init => Candidates = [.. value.Select(pair => (pair.Key, pair.Value))];
    }

    /// <summary>
    /// The components with a row for each place, and their variances over the bootstrap <see cref="Replicates"/>, which
    /// are NaN if there are none.
    /// </summary>
    public Estimates ComponentsAt(Locations places)
    {
        var design = new SplineDesign(Model.Mesh, Model.PlaceEffect.Degree, places, Summary.Backend);
        int count = Model.Components.Count;
        double[] Table(IReadOnlyList<Spline> components)
        {
            double[] columns = design.AtPoints([.. components.SelectMany(spline => spline.Coefficients.ToArray())]);
            return [.. columns.Select((_, cell) => columns[(cell % count * places.Count) + (cell / count)])];
        }

        double[] values = Table(Model.Components);
        var spreads = new RunningMoments[values.Length];
        foreach (double[] replicate in Replicates.Select(Table))
        {
            for (int cell = 0; cell < values.Length; cell++)
            {
                spreads[cell].Add(replicate[cell]);
            }
        }

        return new Estimates(values, Array.ConvertAll(spreads, spread => spread.Variance), count, Summary.Backend);
    }

    /// <summary>The model, how the search ended, the estimates and any warnings.</summary>
    public override string ToString() => FitText.Of(this);
}
