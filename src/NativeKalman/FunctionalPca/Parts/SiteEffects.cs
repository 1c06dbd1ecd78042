using NativeKalman.Splines;

namespace NativeKalman.FunctionalPca;

/// <summary>What each fixed site adds to the smooth mean: an offset, a drift and a season of its own.</summary>
internal sealed class SiteEffects
{
    private readonly Dictionary<Point2, int> numbers = [];
    private readonly Triangulation mesh;

    /// <param name="mesh">The domain.</param>
    /// <param name="places">The sites.</param>
    /// <param name="coefficients">For each site, the weights of <see cref="TimeBasis.SiteRow"/>.</param>
    /// <param name="variances">The variance of each of those across sites.</param>
    public SiteEffects(Triangulation mesh, Locations places, double[][] coefficients, double[] variances)
    {
        OutsideDomainException.ThrowIfAny(mesh, places);
        Require.Length(coefficients.Length, places.Count, "effects");
        Require.Variances(
            MathNet.Numerics.LinearAlgebra.Vector<double>.Build.Dense(variances),
            variances.Length,
            nameof(variances)
        );
        (this.mesh, Places, Coefficients, Variances) = (mesh, places, coefficients, variances);
        for (int i = 0; i < places.Count; i++)
        {
            if (!numbers.TryAdd(Key(Point2.At(places, i)), i))
            {
                throw new ArgumentException($"places[{i}] repeats an earlier site.");
            }
        }
    }

    public Locations Places { get; }

    public double[][] Coefficients { get; }

    public double[] Variances { get; }

    /// <summary>The coefficients at a place, or null if it is not a site.</summary>
    public double[]? At(Point2 place) => numbers.TryGetValue(Key(place), out int i) ? Coefficients[i] : null;

    /// <summary>Rounded, so that a longitude from 0 to 360 finds the same site as one from -180 to 180.</summary>
    private Point2 Key(Point2 place)
    {
        Point2 wrapped = mesh.Wrap(place);
        return mesh.Vertices.IsGeographic ? wrapped with { X = Math.Round(wrapped.X, 11) } : wrapped;
    }
}
