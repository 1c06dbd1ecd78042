using NativeKalman.Backends;

namespace NativeKalman.FunctionalPca;

/// <summary>
/// The ridge regression of each site's residuals on its own basis F, with L L' = F'F + σ² / variances. The other parts
/// of the mean can imitate site effects, so their steps eliminate these through <see cref="Overlap"/>.
/// </summary>
internal sealed class SiteStep
{
    private readonly Sample sample;
    private readonly double[] ridge;
    private readonly double[][] solved;
    private readonly int size;

    public SiteStep(Sample sample, Prior prior, double noise)
    {
        (this.sample, size, ridge) = (
            sample,
            sample.Curves.SiteSize,
            Array.ConvertAll(prior.SiteVariances, variance => noise / variance)
        );
        solved = ridge.Length == 0 ? [] : Array.ConvertAll(sample.SiteSums, Factor);
    }

    /// <summary>The number of sites; 0 without site effects.</summary>
    public int Count => solved.Length;

    /// <summary>
    /// L^-1 F'[1 C] of a site, with C the basis of the curves. Eliminating its effects takes this matrix's Gram from
    /// that of [1 C].
    /// </summary>
    public ReadOnlySpan<double> Overlap(int site) => solved[site].AsSpan(size * size);

    /// <summary>The variance of a site's estimates over that of the noise.</summary>
    public double[] Uncertainty(int site)
    {
        double[] inverse = [.. Enumerable.Range(0, size * size).Select(i => i % (size + 1) == 0 ? 1.0 : 0)];
        sample.Backend.Kernels.SolveTriangular(
            right: false,
            transpose: false,
            size,
            size,
            solved[site],
            size,
            inverse,
            size
        );
        return [.. inverse.Chunk(size).Select(column => Spans.Dot(column, column))];
    }

    public void Run(Parameters at, Posterior posterior)
    {
        if (Count == 0)
        {
            return;
        }

        double[] change = [.. at.Sites.Select((effect, i) => -ridge[i % size] * effect)],
            rows = sample.Curves.SiteRows;
        for (int v = 0; v < sample.Count; v++)
        {
            Spans.AddScaled(
                posterior.Residuals[v],
                rows.AsSpan(sample.Step[v] * size, size),
                change.AsSpan(sample.Place[v] * size)
            );
        }

        for (int site = 0; site < Count; site++)
        {
            NormalEquations.Solve(sample.Backend, size, solved[site], change.AsSpan(site * size, size));
        }

        Spans.AddScaled(1, change, at.Sites);
        posterior.SubtractSites(change);
    }

    /// <summary>[L, L^-1 F'1, L^-1 F'C] from F'[F C]. The first column of F is 1.</summary>
    private double[] Factor(double[] sums)
    {
        double[] block = [.. sums.AsSpan(0, size * size), .. sums.AsSpan(0, size), .. sums.AsSpan(size * size)];
        for (int i = 0; i < size; i++)
        {
            block[i * (size + 1)] += ridge[i];
        }

        NormalEquations.Factor(sample.Backend, size, block, size, "the sites' own seasons; fit without site effects");
        IKernels kernels = sample.Backend.Kernels;
        kernels.SolveTriangular(
            right: false,
            transpose: false,
            size,
            1 + sample.Curves.Size,
            block,
            size,
            block.AsSpan(size * size),
            size
        );
        return block;
    }
}
