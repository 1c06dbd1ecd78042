using NativeKalman.Backends;
using NativeKalman.Splines;

namespace NativeKalman.FunctionalPca;

/// <summary>
/// A spline space at the data's places, rescaled as if the domain had area 1. Places count by row of the design.
/// </summary>
internal sealed class SurfaceBasis
{
    private readonly SplineDesign design;
    private readonly double root;

    public SurfaceBasis(SplineSpace space, Locations places)
    {
        (Space, root) = (space, Math.Sqrt(space.Mesh.Area));
        design = new SplineDesign(space.Mesh, space.Degree, places, space.Backend);
        Places = places.Select(Enumerable.Range(0, places.Count).OrderBy(i => design.Row[i]));

        // Apart from the planes, a function without roughness is a kink or a step between islands. Few sites cannot
        // determine those, so they cost as much as the smoothest bend would if it were as narrow as they are.
        double[] roughness =
        [
            .. space.Roughness.ToArray().Select(value => value * Math.Pow(space.Mesh.Area * space.Mesh.Aspect, 2)),
        ];
        double bend = space.FlatCount < Size ? roughness[space.FlatCount] : Math.Pow(Math.PI, 4),
            share = ShareOfKinks(space);
        Roughness = [.. roughness.Select((value, i) => i < 3 || i >= space.FlatCount ? value : bend / (share * share))];
    }

    public SplineSpace Space { get; }

    public Locations Places { get; }

    /// <summary>The row of each place as it was given.</summary>
    public int[] Row => design.Row;

    public int Size => Space.Dimension;

    public double[] Roughness { get; }

    /// <summary>One or more combinations of the basis at every place.</summary>
    public void Evaluate(ReadOnlySpan<double> weights, Span<double> values)
    {
        double[] coefficients = Space.Expand(weights);
        Spans.Scale(root, coefficients);
        design.Evaluate(coefficients, values);
    }

    /// <summary>The sums over places of each basis function times one or more columns of values.</summary>
    public double[] Project(ReadOnlySpan<double> values)
    {
        double[] sums = Space.Project(design, values);
        Spans.Scale(root, sums);
        return sums;
    }

    /// <summary>The weighted sums over places of products of basis functions.</summary>
    public void Gram(ReadOnlySpan<double> weights, Span<double> gram)
    {
        Space.Gram(design, weights, gram);
        Spans.Scale(root * root, gram[..(Size * Size)]);
    }

    public double RoughnessOf(ReadOnlySpan<double> weights)
    {
        double sum = 0;
        for (int i = 0; i < weights.Length; i++)
        {
            sum += Roughness[i % Size] * weights[i] * weights[i];
        }

        return sum;
    }

    /// <summary>
    /// Roughly the share of the domain that those functions occupy: (∫K)² / ∫K², with K the sum of their squares.
    /// </summary>
    private static double ShareOfKinks(SplineSpace space)
    {
        double[] squares = new double[space.Mesh.TriangleCount],
            areas = Array.ConvertAll(space.Mesh.Shapes, shape => shape.Area / space.Mesh.Area);
        for (int k = 3; k < space.FlatCount; k++)
        {
            double[] coefficients = space.Expand([
                .. Enumerable.Range(0, space.Dimension).Select(i => i == k ? 1.0 : 0),
            ]);
            Spans.AddScaled(
                space.Mesh.Area,
                [.. coefficients.Chunk(space.Length / squares.Length).Select(piece => Spans.Dot(piece, piece))],
                squares
            );
        }

        return Math.Pow(Spans.Dot(areas, squares), 2)
            / Spans.Dot(areas, Array.ConvertAll(squares, square => square * square));
    }
}
