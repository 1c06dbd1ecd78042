using NativeKalman.Backends;

namespace NativeKalman.FunctionalPca;

/// <summary>
/// Updates ν and μ2 under independent scores. These can imitate a trend or a season, and plain EM would take thousands
/// of iterations to hand one over. So the same least-squares step also shifts each score's mean by a curve.
/// </summary>
/// <remarks>
/// There is a curve for each of the posterior's columns g. The data's part of the matrix is the sum of g g' ⊗ c c'.
/// </remarks>
internal static class CurveStep
{
    public static void Run(Sample sample, Prior prior, Parameters at, Posterior posterior, SiteStep sites)
    {
        (CurveBasis curves, int c) = (sample.Curves, sample.Curves.Size);
        int n = posterior.Columns.Length * c;
        using var matrix = Scratch.Rent((long)n * n);
        double[] change = new double[n];
        AddData(sample, posterior, matrix.Span, change);
        EliminateSites(sample, at, sites, matrix.Span);
        for (int k = 0; k < 2; k++)
        {
            double weight = at.Noise * prior.Penalties.MeanCurves;
            Spans.AddScaled(-weight, curves.Bend(at.Curves.AsSpan(k * c, c)), change.AsSpan(k * c));
            for (int column = 0; column < c; column++)
            {
                Spans.AddScaled(
                    weight,
                    curves.Roughness.AsSpan(column * c, c),
                    matrix.Span[((k * c * (n + 1)) + (column * n))..]
                );
            }
        }

        double perStep =
            at.Noise * prior.Penalties.MeanSurfaces * sample.Surfaces.RoughnessOf(at.Interaction) / sample.Steps;
        AddSquares(
            sample,
            perStep,
            curves.Curve(at.InteractionCurve),
            matrix.Span[(c * (n + 1))..],
            n,
            change.AsSpan(c, c)
        );
        for (int j = 0; j < at.Count; j++)
        {
            AddSquares(
                sample,
                at.Noise / at.Scores[j].Variance,
                posterior.Scores[j],
                matrix.Span[((2 + j) * c * (n + 1))..],
                n,
                change.AsSpan((2 + j) * c, c)
            );
        }

        NormalEquations.Factor(
            sample.Backend,
            n,
            matrix.Span,
            n,
            "the trend and the season; use fewer knots or harmonics, or a larger second penalty"
        );
        NormalEquations.Solve(sample.Backend, n, matrix.Span, change);
        Spans.AddScaled(1, change.AsSpan(0, 2 * c), at.Curves);
        for (int k = 0; k < posterior.Columns.Length; k++)
        {
            double[] curve = curves.Curve(change.AsSpan(k * c, c));
            posterior.Subtract(posterior.Columns[k], curve);
            if (k >= 2)
            {
                Spans.AddScaled(1, curve, posterior.Scores[k - 2]);
            }
        }
    }

    /// <summary>Sets the blocks on and below the diagonal.</summary>
    private static void AddData(Sample sample, Posterior posterior, Span<double> matrix, Span<double> gradient)
    {
        (int c, int steps, int n, double[] rows) = (
            sample.Curves.Size,
            sample.Steps,
            gradient.Length,
            sample.Curves.Rows
        );
        using var weighted = Scratch.Rent((long)c * steps);
        double[] sums = new double[steps];
        void SumByStep(double[] a, double[] b)
        {
            for (int t = 0; t < steps; t++)
            {
                sums[t] = Spans.Dot(a.AsSpan(sample[t]), b.AsSpan(sample[t]));
            }
        }

        matrix.Clear();
        for (int k = 0; k < posterior.Columns.Length; k++)
        {
            SumByStep(posterior.Columns[k], posterior.Residuals);
            sample.Backend.Kernels.Multiply(
                false,
                false,
                c,
                1,
                steps,
                1,
                rows,
                c,
                sums,
                steps,
                0,
                gradient[(k * c)..],
                c
            );
            for (int l = 0; l <= k; l++)
            {
                SumByStep(posterior.Columns[k], posterior.Columns[l]);
                for (int function = 0; function < c; function++)
                {
                    Spans.Multiply(sums, sample.Curves.Column(function), weighted.Span[(function * steps)..]);
                }

                sample.Backend.Kernels.Multiply(
                    false,
                    false,
                    c,
                    c,
                    steps,
                    1,
                    rows,
                    c,
                    weighted.Span,
                    steps,
                    0,
                    matrix[((k + (l * n)) * c)..],
                    n
                );
            }
        }
    }

    private static void EliminateSites(Sample sample, Parameters at, SiteStep sites, Span<double> matrix)
    {
        if (sites.Count == 0)
        {
            return;
        }

        (int c, int f, int count) = (sample.Curves.Size, sample.Curves.SiteSize, sites.Count);
        int n = (2 + at.Count) * c;
        double[] surfaces = new double[(2 + at.Count) * count],
            overlap = new double[f * n];
        sample.Surfaces.Evaluate(at.Surfaces, surfaces);
        surfaces.AsSpan(0, count).Fill(1);
        for (int site = 0; site < count; site++)
        {
            overlap.AsSpan().Clear();
            for (int k = 0; k < 2 + at.Count; k++)
            {
                Spans.AddScaled(surfaces[(k * count) + site], sites.Overlap(site)[f..], overlap.AsSpan(k * f * c));
            }

            sample.Backend.Kernels.Multiply(true, false, n, n, f, -1, overlap, f, overlap, f, 1, matrix, n);
        }
    }

    /// <summary>Adds the cost weight x |f + d|² of moving a sequence f by a curve d.</summary>
    private static void AddSquares(
        Sample sample,
        double weight,
        double[] sequence,
        Span<double> block,
        int ld,
        Span<double> gradient
    )
    {
        (int c, double[] rows) = (gradient.Length, sample.Curves.Rows);
        sample.Backend.Kernels.Multiply(false, true, c, c, sample.Steps, weight, rows, c, rows, c, 1, block, ld);
        sample.Backend.Kernels.Multiply(
            false,
            false,
            c,
            1,
            sample.Steps,
            -weight,
            rows,
            c,
            sequence,
            sample.Steps,
            1,
            gradient,
            c
        );
    }
}
