using MathNet.Numerics.LinearAlgebra;
using NativeKalman.Backends;
using NativeKalman.Engine;

namespace NativeKalman.Imputation;

/// <summary>
/// The E step. With w[t] = (known[t], f[t]) and x = (w[t], w[t-1]), it sums E[x x'] and y E[x] for each series over its
/// own rows, as matrix products with the pattern of its holes.
/// </summary>
internal sealed class FactorMoments : ISmoothedReader
{
    private const int Chunk = 96;

    private readonly Panel panel;
    private readonly PassSettings settings;
    private readonly int r,
        p,
        pairSize,
        firstSize;

    // For each series, packed lower triangles: over the rows that follow a value, and over the first rows of runs.
    private readonly double[] pairs,
        firsts;

    // For each series, x y[t] and x y[t-1] over the former, and x y[t] over the latter.
    private readonly double[] crosses;
    private readonly double[] total;
    private readonly double[] products,
        means,
        weights,
        masks;
    private double[] covariances = [];

    public FactorMoments(Panel panel, FactorModel model, in PassSettings settings)
    {
        (this.panel, this.settings, r, p) = (panel, settings, model.Rank, panel.KnownCount + model.Rank);
        (pairSize, firstSize) = (Packed(2 * p, 0), Packed(p, 0));
        int d = panel.Series;
        (pairs, firsts, crosses) = (new double[pairSize * d], new double[firstSize * d], new double[6 * p * d]);
        (products, means, weights, masks) = (
            new double[pairSize * Chunk],
            new double[2 * p * Chunk],
            new double[3 * d * Chunk],
            new double[2 * d * Chunk]
        );
        (total, TransitionGradient, ProcessGradient) = (
            new double[pairSize],
            new double[4 * r * r],
            new double[4 * r * r]
        );
        Smoother = new FactorSmoother(panel, model);
        if (r == 0)
        {
            Read(0, panel.Rows);
            return;
        }

        Smoother.Run(
            new()
            {
                Reader = this,
                TransitionGradient = TransitionGradient,
                ProcessCovarianceGradient = ProcessGradient,
            },
            settings
        );
    }

    public FactorSmoother Smoother { get; }

    public double[] TransitionGradient { get; }

    public double[] ProcessGradient { get; }

    /// <summary>The sum of the state's second moments over all rows but the last.</summary>
    public Matrix<double> States =>
        Matrix<double>.Build.Dense(2 * r, 2 * r, (a, b) => total[Packed(Place(a), Place(b))]);

    public Moments Open(int first, int end)
    {
        int m = 2 * r,
            length = (end - first) * m * m;
        covariances = covariances.Length < length ? new double[length] : covariances;
        return new Moments
        {
            Mean = Smoother.Factors.AsSpan((first * m)..(end * m)),
            Covariance = covariances.AsSpan(0, length),
        };
    }

    public void Read(int first, int end)
    {
        if (end == panel.Rows)
        {
            Array.ForEach([pairs, firsts, crosses, total], Array.Clear);
        }

        IKernels kernels = settings.Kernels;
        for (int start = first, d = panel.Series; start < end; start += Chunk)
        {
            settings.CancellationToken.ThrowIfCancellationRequested();
            int count = Math.Min(Chunk, end - start);
            for (int t = start; t < start + count; t++)
            {
                Expect(
                    t,
                    covariances.AsSpan((t - first) * 4 * r * r),
                    means.AsSpan((t - start) * 2 * p, 2 * p),
                    products.AsSpan((t - start) * pairSize, pairSize)
                );
            }

            Weigh(start, count);
            kernels.Multiply(
                false,
                false,
                pairSize,
                d,
                count,
                1,
                products,
                pairSize,
                masks,
                2 * Chunk,
                1,
                pairs,
                pairSize
            );
            kernels.Multiply(
                false,
                false,
                firstSize,
                d,
                count,
                1,
                products,
                pairSize,
                masks.AsSpan(Chunk),
                2 * Chunk,
                1,
                firsts,
                firstSize
            );
            kernels.Multiply(false, false, 2 * p, 3 * d, count, 1, means, 2 * p, weights, Chunk, 1, crosses, 2 * p);
        }
    }

    /// <summary>The sums of one series, with its value put after w.</summary>
    public LaggedSums Of(int series)
    {
        var sums = new LaggedSums(p + 1);
        ReadOnlySpan<double> pair = pairs.AsSpan(series * pairSize),
            first = firsts.AsSpan(series * firstSize),
            cross = crosses.AsSpan(series * 6 * p);
        for (int a = 0; a < p; a++)
        {
            for (int b = 0; b <= a; b++)
            {
                sums.Set(
                    a,
                    b,
                    pair[Packed(a, b)],
                    pair[Packed(p + a, b)] + pair[Packed(p + b, a)],
                    pair[Packed(p + a, p + b)],
                    first[Packed(a, b)]
                );
            }

            sums.Set(p, a, cross[a], cross[p + a] + cross[(2 * p) + a], cross[(3 * p) + a], cross[(4 * p) + a]);
        }

        (double now, double both, double before, double alone, double last) = (0, 0, 0, 0, double.NaN);
        foreach (double y in panel.Columns[series])
        {
            if (!double.IsNaN(y + last))
            {
                (now, both, before) = (now + (y * y), both + (2 * y * last), before + (last * last));
            }
            else if (!double.IsNaN(y))
            {
                alone += y * y;
            }

            last = y;
        }

        sums.Set(p, p, now, both, before, alone);
        return sums;
    }

    private static int Packed(int a, int b) => a < b ? Packed(b, a) : (a * (a + 1) / 2) + b;

    /// <summary>Where an entry of the state is in x.</summary>
    private int Place(int state) => state + (panel.KnownCount * (state < r ? 1 : 2));

    private void Expect(int t, ReadOnlySpan<double> covariance, Span<double> x, Span<double> product)
    {
        int k = panel.KnownCount,
            m = 2 * r;
        for (int lag = 0; lag < 2; lag++)
        {
            panel.Known.AsSpan(Math.Max(0, t - lag) * k, k).CopyTo(x[(lag * p)..]);
            Smoother.Factors.AsSpan((t * m) + (lag * r), r).CopyTo(x[((lag * p) + k)..]);
        }

        product.Clear();
        for (int a = 0; a < m; a++)
        {
            Span<double> row = product[Packed(Place(a), 0)..];
            covariance.Slice(a * m, Math.Min(a + 1, r)).CopyTo(row[k..]);
            if (a >= r)
            {
                covariance.Slice((a * m) + r, a + 1 - r).CopyTo(row[(p + k)..]);
            }
        }

        for (int a = 0; a < x.Length; a++)
        {
            Spans.AddScaled(x[a], x[..(a + 1)], product.Slice(Packed(a, 0), a + 1));
        }

        Spans.AddScaled(t + 1 < panel.Rows ? 1 : 0, product, total);
    }

    private void Weigh(int start, int count)
    {
        Array.Clear(weights);
        Array.Clear(masks);
        for (int i = 0; i < panel.Series; i++)
        {
            double[] y = panel.Columns[i];
            Span<double> weight = weights.AsSpan(3 * i * Chunk),
                mask = masks.AsSpan(2 * i * Chunk);
            for (int j = 0, t = start; j < count; j++, t++)
            {
                if (t > 0 && !double.IsNaN(y[t] + y[t - 1]))
                {
                    (mask[j], weight[j], weight[Chunk + j]) = (1, y[t], y[t - 1]);
                }
                else if (!double.IsNaN(y[t]))
                {
                    (mask[Chunk + j], weight[(2 * Chunk) + j]) = (1, y[t]);
                }
            }
        }
    }
}
