using System.Text.Json.Serialization;

namespace NativeKalman.Factorization;

/// <summary>The result of a PSMF fit.</summary>
public sealed class PsmfFit : IFit<PsmfModel>
{
    [JsonConstructor]
    internal PsmfFit(PsmfModel model, PsmfModel beforeLastPass, FitSummary summary) =>
        (Model, BeforeLastPass, Summary) = (model, beforeLastPass, summary);

    /// <summary>The model after the last row of the last pass.</summary>
    public PsmfModel Model { get; }

    /// <summary>The model from which the last pass set out. Its filter over the data repeats that pass.</summary>
    public PsmfModel BeforeLastPass { get; }

    /// <summary>
    /// The figures of the fit. The log-likelihood is that of one more pass, from <see cref="Model"/>.
    /// </summary>
    public FitSummary Summary { get; }

    /// <summary>The model, how the search ended, the estimates and any warnings.</summary>
    public override string ToString() => FitText.Of(this);
}
