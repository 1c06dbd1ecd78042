using System.Text.Json.Serialization;

namespace NativeKalman.OrnsteinUhlenbeck;

/// <summary>The result of <see cref="FactorOuModel.Fit"/>.</summary>
public sealed class FactorOuFit : IFit<FactorOuModel>
{
    [JsonConstructor]
    internal FactorOuFit(
        FactorOuModel model,
        FitSummary summary,
        IReadOnlyList<FactorOuCandidate> candidates,
        FactorOuEstimates estimates
    )
    {
        Model = model;
        Summary = summary;
        Candidates = candidates;
        Estimates = estimates;
    }

    /// <summary>The chosen model, in canonical form.</summary>
    public FactorOuModel Model { get; }

    /// <summary>Its likelihood, why the search stopped, and warnings that name each estimate on a boundary.</summary>
    public FitSummary Summary { get; }

    /// <summary>The best model for each factor count that was tried, fewest factors first.</summary>
    public IReadOnlyList<FactorOuCandidate> Candidates { get; }

    /// <summary>Its rates, loadings and other parameters, with standard errors and intervals.</summary>
    public FactorOuEstimates Estimates { get; }

    /// <summary>How well the rows that were held out are predicted, if any were.</summary>
    [JsonInclude]
    public HoldOutScore? HoldOut { get; internal init; }

    /// <summary>The model, how the search ended, the estimates and any warnings.</summary>
    public override string ToString() => FitText.Of(this);

    IReadOnlyList<ParameterEstimate> IFit.Parameters =>
        [
            .. Estimates.Rates,
            .. Estimates.Periods.Where(period => double.IsFinite(period.Value)),
            .. Estimates.Mean,
            .. Estimates.NoiseVariance,
            .. Estimates.SubjectVariance,
            .. Estimates.InputShifts.Concat(Estimates.LongRunEffects).SelectMany(row => row),
            .. Estimates.Loadings.SelectMany(row => row),
        ];
}

/// <summary>The best model found with one number of factors.</summary>
[JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)]
public sealed class FactorOuCandidate
{
    [JsonConstructor]
    internal FactorOuCandidate(FactorOuModel model, FitSummary summary, IReadOnlyList<double> maxima)
    {
        Model = model;
        Summary = summary;
        Maxima = maxima;
    }

    /// <summary>The model, in canonical form.</summary>
    public FactorOuModel Model { get; }

    /// <summary>Its likelihood, AIC and BIC.</summary>
    public FitSummary Summary { get; }

    /// <summary>The log-likelihood that each start reached, highest first.</summary>
    public IReadOnlyList<double> Maxima { get; }

    /// <summary>The model and how its search ended.</summary>
    public override string ToString() => $"{Model}. {Summary.Outcome}";
}
