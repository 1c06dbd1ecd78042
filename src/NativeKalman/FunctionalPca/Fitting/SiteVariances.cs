using NativeKalman.Splines;

namespace NativeKalman.FunctionalPca;

/// <summary>
/// Estimates how far sites differ from the smooth mean, which sets how much their effects are shrunk.
/// </summary>
internal static class SiteVariances
{
    /// <summary>
    /// Those of the pilot: offsets are all but free, and what is smooth in a drift or a season goes to the mean.
    /// </summary>
    public static double[] Start(Sample sample) =>
        [.. Enumerable.Range(0, sample.Curves.SiteSize).Select(k => k == 0 ? 1 : 0.01)];

    /// <summary>
    /// From the pilot: the mean squares of the sites' effects, less the sampling variance.
    /// Offsets count only as far as no smooth surface carries them. A cosine shares a variance with its sine.
    /// </summary>
    public static double[] Estimate(Sample sample, Prior pilot, Parameters at)
    {
        (SurfaceBasis basis, int f, int count) = (sample.Surfaces, sample.Curves.SiteSize, sample.Places);
        var step = new SiteStep(sample, pilot, at.Noise);
        double[][] uncertainty = [.. Enumerable.Range(0, count).Select(step.Uncertainty)],
            effects = [.. at.Sites.Chunk(f)];
        double[] surface = new double[count];
        basis.Evaluate(at.PlaceEffect, surface);
        double ofOffsets = new SplineSmoother(basis.Space, basis.Places, new bool[count], basis.Roughness)
            .Fit([.. effects.Zip(surface, (effect, level) => level + effect[0])], null)
            .NoiseVariance;
        double Variance(int k)
        {
            // An estimate that keeps the share g of the truth has the mean square g² variance + g (sampling variance).
            double[] sampling = Array.ConvertAll(uncertainty, site => at.Noise * site[k]),
                kept = Array.ConvertAll(sampling, left => 1 - (left / pilot.SiteVariances[k]));
            double seen = k == 0 ? ofOffsets : effects.Average(site => site[k] * site[k]);
            return double.MaxNumber(
                (seen - sampling.Zip(kept, (left, g) => left * g).Average()) / kept.Average(g => (g * g) + 1e-12),
                0.1 * sampling.Average()
            );
        }

        int knots = sample.Curves.Time.Knots;
        return
        [
            .. Enumerable
                .Range(0, f)
                .Select(k =>
                    k < knots ? Variance(k) : (Variance(k) + Variance(Math.Min(f - 1, knots + ((k - knots) ^ 1)))) / 2
                ),
        ];
    }
}
