using System.Text.Json.Serialization;

namespace NativeKalman.Resonators;

/// <summary>A fitted <see cref="ResonatorModel"/>, and how the fit went.</summary>
public sealed class ResonatorFit : IFit<ResonatorModel>
{
    [JsonConstructor]
    internal ResonatorFit(ResonatorModel model, FitSummary summary) => (Model, Summary) = (model, summary);

    /// <summary>The model with the greatest likelihood that was found.</summary>
    public ResonatorModel Model { get; }

    /// <summary>Its likelihood, the outcome of the search and any warnings. Its rows are the observed values.</summary>
    public FitSummary Summary { get; }

    /// <summary>The model, how the search ended, the estimates and any warnings.</summary>
    public override string ToString() => FitText.Of(this);
}
