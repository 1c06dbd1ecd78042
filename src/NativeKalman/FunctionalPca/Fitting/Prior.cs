namespace NativeKalman.FunctionalPca;

/// <summary>What is added to minus twice the log-likelihood. It stays fixed through a search.</summary>
/// <remarks>
/// The interaction is charged for the roughness of the product μ1 μ2. A charge on μ1 of norm 1 alone could be dodged by
/// a peak where there are no data, with a huge μ2.
/// </remarks>
/// <param name="Penalties">The weights of roughness.</param>
/// <param name="SiteVariances">The variance of each of a site's own coefficients; empty without site effects.</param>
internal sealed record Prior(Penalties Penalties, double[] SiteVariances)
{
    public double Cost(Sample sample, Parameters at)
    {
        (SurfaceBasis surfaces, CurveBasis curves) = (sample.Surfaces, sample.Curves);
        double interaction = surfaces.RoughnessOf(at.Interaction) * curves.MeanSquare(at.InteractionCurve);
        double cost =
            (Penalties.MeanSurfaces * (surfaces.RoughnessOf(at.PlaceEffect) + interaction))
            + (Penalties.MeanCurves * (curves.RoughnessOf(at.TimeEffect) + curves.RoughnessOf(at.InteractionCurve)))
            + (Penalties.Components * surfaces.RoughnessOf(at.Components));
        for (int i = 0; i < at.Sites.Length; i++)
        {
            cost += at.Sites[i] * at.Sites[i] / SiteVariances[i % SiteVariances.Length];
        }

        return cost;
    }
}
