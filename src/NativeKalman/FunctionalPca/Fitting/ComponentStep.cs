using NativeKalman.Backends;
using NativeKalman.LinearAlgebra;

namespace NativeKalman.FunctionalPca;

/// <summary>
/// Updates each component exactly, on the unit sphere and orthogonal to the others, and then the noise. Turns within
/// the components' span are left to <see cref="ScoreStep"/>.
/// </summary>
internal sealed class ComponentStep(Sample sample)
{
    private readonly int size = sample.Surfaces.Size;
    private readonly double[] weights = new double[sample.Places],
        crossSums = new double[sample.Places],
        gradValue = new double[sample.Count];

    public void Run(Prior prior, Parameters at, Posterior posterior)
    {
        using var gram = Scratch.Rent(size * size);
        for (int j = 0; j < at.Count; j++)
        {
            SumByPlace(j, at, posterior);
            sample.Surfaces.Gram(weights, gram.Span);
            double[] target = sample.Surfaces.Project(crossSums),
                next = [.. at.Component(j)];
            sample.Backend.Kernels.Multiply(
                false,
                false,
                size,
                1,
                size,
                1,
                gram.Span,
                size,
                next,
                size,
                1,
                target,
                size
            );
            for (int k = 0; k < size; k++)
            {
                gram.Span[k * (size + 1)] += at.Noise * prior.Penalties.Components * sample.Surfaces.Roughness[k];
            }

            ExcludeOthers(j, at, gram.Span, target);
            SphereQuadratic.Minimize(sample.Backend, gram.Span, target, next);
            Spans.AddScaled(-1, at.Component(j), next);
            Spans.AddScaled(1, next, at.Component(j));
            posterior.Move(2 + j, next, posterior.Scores[j].AsSpan(at.Order));
        }

        at.Noise = Math.Max(Parameters.LeastVariance, ExpectedSquares(at.Count, posterior) / sample.Count);
    }

    private double ExpectedSquares(int count, Posterior posterior)
    {
        double sum = Spans.Dot(posterior.Residuals, posterior.Residuals);
        for (int t = 0; t < sample.Steps; t++)
        {
            for (int j = 0; j < count; j++)
            {
                for (int l = 0; l <= j; l++)
                {
                    sum +=
                        (l == j ? 1 : 2)
                        * posterior.Covariance(t, j, l)
                        * Spans.Dot(
                            posterior.Columns[2 + j].AsSpan(sample[t]),
                            posterior.Columns[2 + l].AsSpan(sample[t])
                        );
                }
            }
        }

        return sum;
    }

    /// <summary>For each place, the sums of E[α_j²] and of E[α_j r], with r the residual.</summary>
    private void SumByPlace(int j, Parameters at, Posterior posterior)
    {
        Array.Clear(weights);
        Array.Clear(crossSums);
        Array.Clear(gradValue);
        for (int t = 0; t < sample.Steps; t++)
        {
            Range step = sample[t];
            double score = posterior.Scores[j][at.Order + t],
                square = (score * score) + posterior.Covariance(t, j, j);
            Span<double> expected = gradValue.AsSpan(step);
            Spans.AddScaled(score, posterior.Residuals.AsSpan(step), expected);
            for (int l = 0; l < at.Count; l++)
            {
                Spans.AddScaled(-posterior.Covariance(t, j, l), posterior.Columns[2 + l].AsSpan(step), expected);
            }

            ReadOnlySpan<int> places = sample.Place.AsSpan(step);
            for (int i = 0; i < places.Length; i++)
            {
                weights[places[i]] += square;
                crossSums[places[i]] += expected[i];
            }
        }
    }

    /// <summary>
    /// Projects each other component u out of A and b, and makes a move along u cost more than staying put.
    /// </summary>
    private void ExcludeOthers(int j, Parameters at, Span<double> a, double[] b)
    {
        IKernels kernels = sample.Backend.Kernels;
        double[] image = new double[size];
        kernels.Multiply(false, false, size, 1, size, 1, a, size, at.Component(j), size, 0, image, size);
        double wall = 2 * Spans.Dot(image, at.Component(j));
        foreach (int other in Enumerable.Range(0, at.Count).Where(other => other != j))
        {
            // (I - u u') A (I - u u') + wall u u' = A - u w' - w u'.
            ReadOnlySpan<double> u = at.Component(other);
            kernels.Multiply(false, false, size, 1, size, 1, a, size, u, size, 0, image, size);
            Spans.AddScaled(-(Spans.Dot(u, image) + wall) / 2, u, image);
            kernels.Multiply(
                false,
                true,
                size,
                size,
                2,
                -1,
                [.. u, .. image],
                size,
                [.. image, .. u],
                size,
                1,
                a,
                size
            );
            Spans.AddScaled(-Spans.Dot(u, b), u, b);
        }
    }
}
