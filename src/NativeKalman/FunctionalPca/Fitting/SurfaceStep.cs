using NativeKalman.Backends;

namespace NativeKalman.FunctionalPca;

/// <summary>
/// Under independent scores, updates μ and μ1, which multiply the curves 1 and μ2. As in <see cref="CurveStep"/> the
/// scores move too, each by a multiple of either curve. The objective depends only on the product μ1 μ2, so μ1 is
/// scaled back to norm 1 afterwards.
/// </summary>
/// <remarks>
/// The unknowns are μ, the scores' shifts by 1, their shifts by μ2, and μ1 without its constant, which ν carries.
/// </remarks>
internal sealed class SurfaceStep(Sample sample)
{
    private readonly int size = sample.Surfaces.Size;
    private readonly double[] sums = new double[5 * sample.Places];

    public void Run(Prior prior, Parameters at, Posterior posterior, SiteStep sites)
    {
        int count = at.Count,
            free = size + (2 * count),
            n = free + size - 1;
        double[][] curves =
        [
            [.. Enumerable.Repeat(1.0, sample.Steps)],
            sample.Curves.Curve(at.InteractionCurve),
        ];

        // For each curve, the unknown behind each basis function and then each component.
        int[][] unknown =
        [
            [.. Enumerable.Range(0, size + count)],
            [-1, .. Enumerable.Range(free, size - 1), .. Enumerable.Range(size + count, count)],
        ];
        using var matrix = Scratch.Rent((long)n * n);
        double[] change = new double[n];
        SumByPlace(at, posterior, sites, curves[1]);
        SetData(at, unknown, matrix.Span, change);
        AddPrior(prior, at, posterior, curves, unknown, matrix.Span, change);
        NormalEquations.Factor(
            sample.Backend,
            n,
            matrix.Span,
            n,
            "the mean surface; use a larger first penalty or a coarser mesh"
        );
        NormalEquations.Solve(sample.Backend, n, matrix.Span, change);

        double[] turn = [0, .. change.AsSpan(free)];
        Spans.AddScaled(1, change.AsSpan(0, size), at.PlaceEffect);
        Spans.AddScaled(1, turn, at.Interaction);
        posterior.SubtractSurface(change.AsSpan(0, size));
        posterior.Move(1, turn, curves[1]);
        for (int j = 0; j < count; j++)
        {
            double[] shift = Array.ConvertAll(curves[1], value =>
                change[size + j] + (change[size + count + j] * value)
            );
            Spans.AddScaled(1, shift, posterior.Scores[j]);
            posterior.Subtract(posterior.Columns[2 + j], shift);
        }

        double norm = Math.Sqrt(Spans.Dot(at.Interaction, at.Interaction));
        Spans.Scale(norm, at.InteractionCurve);
        Spans.Scale(1 / norm, at.Interaction);
    }

    /// <summary>
    /// For each place the sums of 1, μ2 and μ2², less what its own effects can take, and of r and μ2 r.
    /// </summary>
    private void SumByPlace(Parameters at, Posterior posterior, SiteStep sites, ReadOnlySpan<double> curve)
    {
        (int places, int f, double[] residuals) = (sample.Places, sample.Curves.SiteSize, posterior.Residuals);
        Array.Clear(sums);
        for (int v = 0; v < residuals.Length; v++)
        {
            (int place, double h) = (sample.Place[v], curve[sample.Step[v]]);
            sums[place]++;
            sums[places + place] += h;
            sums[(2 * places) + place] += h * h;
            sums[(3 * places) + place] += residuals[v];
            sums[(4 * places) + place] += h * residuals[v];
        }

        double[] ofCurve = new double[f];
        for (int site = 0; site < sites.Count; site++)
        {
            ReadOnlySpan<double> overlap = sites.Overlap(site),
                ofOne = overlap[..f];
            sample.Backend.Kernels.Multiply(
                false,
                false,
                f,
                1,
                sample.Curves.Size,
                1,
                overlap[f..],
                f,
                at.InteractionCurve,
                sample.Curves.Size,
                0,
                ofCurve,
                f
            );
            sums[site] -= Spans.Dot(ofOne, ofOne);
            sums[places + site] -= Spans.Dot(ofOne, ofCurve);
            sums[(2 * places) + site] -= Spans.Dot(ofCurve, ofCurve);
        }
    }

    /// <summary>
    /// A shift of score j acts on the data as component j would in the surface, so each block is [I Θ]' G [I Θ].
    /// </summary>
    private void SetData(Parameters at, int[][] unknown, Span<double> matrix, double[] gradient)
    {
        (IKernels kernels, int places, int n, int wide) = (
            sample.Backend.Kernels,
            sample.Places,
            gradient.Length,
            size + at.Count
        );
        using var gram = Scratch.Rent(size * wide);
        double[] corner = new double[at.Count * at.Count];
        foreach ((int a, int b) in (ReadOnlySpan<(int, int)>)[(0, 0), (0, 1), (1, 1)])
        {
            Span<double> g = gram.Span,
                side = g[(size * size)..];
            sample.Surfaces.Gram(sums.AsSpan((a + b) * places, places), g);
            kernels.Multiply(false, false, size, at.Count, size, 1, g, size, at.Components, size, 0, side, size);
            kernels.Multiply(
                true,
                false,
                at.Count,
                at.Count,
                size,
                1,
                at.Components,
                size,
                side,
                size,
                0,
                corner,
                at.Count
            );
            for (int l = b; l < wide; l++)
            {
                for (int k = a; k < wide; k++)
                {
                    matrix[unknown[a][k] + (unknown[b][l] * n)] = matrix[unknown[b][l] + (unknown[a][k] * n)] =
                        k < size ? g[k + (l * size)]
                        : l < size ? g[l + (k * size)]
                        : corner[k - size + ((l - size) * at.Count)];
                }
            }
        }

        double[] projected = sample.Surfaces.Project(sums.AsSpan(3 * places));
        for (int a = 0; a < 2; a++)
        {
            for (int k = a; k < wide; k++)
            {
                gradient[unknown[a][k]] =
                    k < size
                        ? projected[(a * size) + k]
                        : Spans.Dot(at.Component(k - size), projected.AsSpan(a * size));
            }
        }
    }

    private void AddPrior(
        Prior prior,
        Parameters at,
        Posterior posterior,
        double[][] curves,
        int[][] unknown,
        Span<double> matrix,
        double[] gradient
    )
    {
        int n = gradient.Length;
        for (int a = 0; a < 2; a++)
        {
            (double square, double bend) =
                a == 0
                    ? (1, 0)
                    : (sample.Curves.MeanSquare(at.InteractionCurve), sample.Curves.RoughnessOf(at.InteractionCurve));
            for (int k = a; k < size; k++)
            {
                double weight =
                    at.Noise
                    * (
                        (prior.Penalties.MeanSurfaces * sample.Surfaces.Roughness[k] * square)
                        + (prior.Penalties.MeanCurves * bend)
                    );
                matrix[unknown[a][k] * (n + 1)] += weight;
                gradient[unknown[a][k]] -= weight * at.Surfaces[(a * size) + k];
            }
        }

        for (int j = 0; j < at.Count; j++)
        {
            double weight = at.Noise / at.Scores[j].Variance;
            for (int a = 0; a < 2; a++)
            {
                int row = unknown[a][size + j];
                gradient[row] -= weight * Spans.Dot(curves[a], posterior.Scores[j]);
                for (int b = 0; b < 2; b++)
                {
                    matrix[row + (unknown[b][size + j] * n)] += weight * Spans.Dot(curves[a], curves[b]);
                }
            }
        }

        // If μ2 is zero, nothing depends on what it multiplies, which then stays as it is.
        for (int row = size + at.Count; row < n && !curves[1].AsSpan().ContainsAnyExcept(0); row++)
        {
            matrix[row * (n + 1)] = 1;
        }
    }
}
