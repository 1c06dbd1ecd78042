using NativeKalman.Statistics;
using static System.FormattableString;

namespace NativeKalman.FunctionalPca;

/// <summary>
/// The weights of roughness in minus twice the log-likelihood. They have no units: the domain is taken to have area 1,
/// and the values to have variance 1 within a step.
/// </summary>
/// <param name="MeanSurfaces">For the two surfaces of the mean.</param>
/// <param name="MeanCurves">For the two curves of the mean.</param>
/// <param name="Components">For the principal components.</param>
public readonly record struct Penalties(double MeanSurfaces, double MeanCurves, double Components);

/// <summary>The settings of a functional PCA. What is null is chosen from the data.</summary>
public sealed record FunctionalPcaFitOptions : FitOptions
{
    /// <summary>
    /// J, the number of components; if null, the fewest of up to six that reach <see cref="VarianceShare"/>.
    /// </summary>
    public int? Components { get; init; }

    /// <summary>The share of the scores' variance that the chosen components must carry.</summary>
    public double VarianceShare { get; init; } = 0.95;

    /// <summary>
    /// The autoregressive orders p to choose among; 0 to 6 if null. With 0 the scores are independent.
    /// </summary>
    public IReadOnlyList<int>? Orders { get; init; }

    /// <summary>What chooses among the <see cref="Orders"/>.</summary>
    public InformationCriterion Criterion { get; init; } = InformationCriterion.Aic;

    /// <summary>The penalties; chosen by leave-location-out cross-validation if null.</summary>
    public Penalties? Penalties { get; init; }

    /// <summary>The folds of that cross-validation.</summary>
    public int Folds { get; init; } = 5;

    /// <summary>
    /// The steps in a seasonal cycle, or 0 for no season; if null, a year for data by calendar months, and else none.
    /// </summary>
    public double? Period { get; init; }

    /// <summary>The harmonics of the season; up to 5 if null.</summary>
    public int? Harmonics { get; init; }

    /// <summary>The knots of the trend, ends included, so that 2 gives a straight line; up to 5 if null.</summary>
    public int? TrendKnots { get; init; }

    /// <summary>The degree of the surfaces on each triangle.</summary>
    public int Degree { get; init; } = 3;

    /// <summary>How many of their derivatives are continuous; if null, 1 unless the degree is 1.</summary>
    public int? Smoothness { get; init; }

    /// <summary>Whether fixed sites get an offset, a drift and a season of their own.</summary>
    public bool SiteEffects { get; init; } = true;

    /// <summary>
    /// Whether values outside the mesh are left out with a warning, in place of an error. The model then
    /// <see cref="FunctionalPcaModel.DropsOutside"/> too.
    /// </summary>
    public bool DropOutside { get; init; }

    /// <summary>The bootstrap replicates behind the components' standard deviations; none if 0.</summary>
    public int BootstrapReplicates { get; init; }

    internal void Validate()
    {
        ValidateCommon();
        Within(Components ?? 1, 1, FunctionalPcaModel.MaxComponents, "The number of components");
        Within(Folds, 2, 100, "The number of folds");
        Within(BootstrapReplicates == 0 ? 2 : BootstrapReplicates, 2, 100_000, "The number of bootstrap replicates");
        foreach (int order in Orders ?? [])
        {
            Within(order, 0, Autoregression.MaxOrder, "An autoregressive order");
        }

        if (Orders is [] || !Enum.IsDefined(Criterion))
        {
            throw new ArgumentException("Orders must list at least one order, and Criterion must be Aic or Bic.");
        }

        if (!(VarianceShare is > 0 and <= 1))
        {
            throw new ArgumentException(
                Invariant($"The share of variance is {VarianceShare}; it must be above 0 and at most 1.")
            );
        }

        if (Penalties is var (a, b, c) && !(Math.Min(a, Math.Min(b, c)) >= 0 && a + b + c <= 1e15))
        {
            throw new ArgumentException(Invariant($"The penalties are {a}, {b} and {c}; each must be from 0 to 1e15."));
        }
    }

    private static void Within(int value, int least, int most, string name)
    {
        if (value < least || value > most)
        {
            throw new ArgumentException($"{name} is {value}; it must be from {least} to {most}.");
        }
    }
}
