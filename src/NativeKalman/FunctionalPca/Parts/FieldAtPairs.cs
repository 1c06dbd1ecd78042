using NativeKalman.Backends;
using NativeKalman.Splines;

namespace NativeKalman.FunctionalPca;

/// <summary>The parts of a model at pairs of a step and a place.</summary>
internal sealed class FieldAtPairs
{
    /// <param name="model">The model.</param>
    /// <param name="pairs">Where to evaluate it.</param>
    /// <param name="backend">Where to compute.</param>
    /// <param name="random">
    /// If given, draws the effects of places that are not sites, in place of a variance for them.
    /// </param>
    public FieldAtPairs(FunctionalPcaModel model, Readings pairs, Backend backend, Random? random = null)
    {
        (MeanField mean, int count, int places) = (model.Mean, model.Components.Count, pairs.Places.Count);
        double[] surfaces = new SplineDesign(model.Mesh, mean.Surface.Degree, pairs.Places, backend).AtPoints([
            .. model
                .Components.Prepend(mean.Surface)
                .Prepend(mean.PlaceEffect)
                .SelectMany(spline => spline.Coefficients.ToArray()),
        ]);
        double[] spread = mean.Sites?.Variances ?? [];
        double[]?[] effects =
        [
            .. Enumerable
                .Range(0, places)
                .Select(i =>
                    mean.Sites?.At(Point2.At(pairs.Places, i))
                    ?? (
                        random is null || mean.Sites is null
                            ? null
                            : Array.ConvertAll(spread, variance => Math.Sqrt(variance) * random.NextGaussian())
                    )
                ),
        ];

        (Trend, Season, SiteVariance) = (new double[pairs.Count], new double[pairs.Count], new double[pairs.Count]);
        Loadings = new double[Require.Size((long)pairs.Count * count, "The table of components")];
        int knots = mean.Time.Knots;
        for (int v = 0; v < pairs.Count; )
        {
            int step = pairs.Step[v];
            double[] row = mean.Time.At(step),
                season = row[knots..],
                siteRow = mean.Time.SiteRow(row);
            (double Trend, double Season) Parts(double[] curve) =>
                (Spans.Dot(row.AsSpan(0, knots), curve), Spans.Dot(season, curve.AsSpan(knots)));
            ((double Trend, double Season) common, (double Trend, double Season) local) = (
                Parts(mean.TimeEffect),
                Parts(mean.Curve)
            );
            double unknown = spread.Select((variance, i) => variance * siteRow[i] * siteRow[i]).Sum();
            for (; v < pairs.Count && pairs.Step[v] == step; v++)
            {
                int place = pairs.Place[v];
                double[]? effect = effects[place];
                Trend[v] =
                    surfaces[place]
                    + common.Trend
                    + (surfaces[places + place] * local.Trend)
                    + (effect is null ? 0 : Spans.Dot(effect.AsSpan(0, knots), siteRow));
                Season[v] =
                    common.Season
                    + (surfaces[places + place] * local.Season)
                    + (effect is null ? 0 : Spans.Dot(season, effect.AsSpan(knots)));
                SiteVariance[v] = effect is null ? unknown : 0;
                for (int j = 0; j < count; j++)
                {
                    Loadings[(v * count) + j] = surfaces[((2 + j) * places) + place];
                }
            }
        }
    }

    /// <summary>The mean without its season.</summary>
    public double[] Trend { get; }

    public double[] Season { get; }

    /// <summary>The variance of the site effects where they are unknown.</summary>
    public double[] SiteVariance { get; }

    /// <summary>For each pair in turn, the components at its place.</summary>
    public double[] Loadings { get; }
}
