using static NativeKalman.Backends.Spans;

namespace NativeKalman.Backends.Managed.Psmf;

/// <summary>The work of a row that grows with the number of series.</summary>
internal static class DictionaryWork
{
    /// <summary>e = (y - offset) / scale - C x and seen = 1 where y has a value; both are 0 elsewhere.</summary>
    public static (int Count, double Noise, double LogScale) Observe(
        PsmfFilter filter,
        ReadOnlySpan<double> y,
        Span<double> e,
        Span<double> seen
    )
    {
        Times(filter, filter.Mean.AsSpan(0, filter.Rank), e);
        (int count, double noise, double logScale) = (0, 0, 0);
        for (int i = 0; i < y.Length; i++)
        {
            if (double.IsNaN(y[i]))
            {
                e[i] = seen[i] = 0;
                continue;
            }

            (e[i], seen[i]) = (((y[i] - filter.Offsets[i]) / filter.Scales[i]) - e[i], 1);
            (count, noise, logScale) = (count + 1, noise + filter.Noise[i], logScale + filter.LogScales[i]);
        }

        return (count, noise, logScale);
    }

    /// <summary>gram = [C e]' diag(weights) [C e], of order r + 1. <paramref name="work"/> holds d numbers.</summary>
    public static void Gram(
        PsmfFilter filter,
        ReadOnlySpan<double> e,
        ReadOnlySpan<double> weights,
        Span<double> gram,
        Span<double> work
    )
    {
        int d = filter.Series,
            r = filter.Rank;
        for (int j = 0; j <= r; j++)
        {
            ReadOnlySpan<double> column = j < r ? filter.Dictionary.AsSpan(j * d, d) : e;
            for (int i = 0; i < work.Length; i++)
            {
                work[i] = weights[i] * column[i];
            }

            for (int i = j; i <= r; i++)
            {
                gram[i + (j * (r + 1))] = gram[j + (i * (r + 1))] = Dot(
                    work,
                    i < r ? filter.Dictionary.AsSpan(i * d) : e
                );
            }
        }
    }

    /// <summary>
    /// The moments of offset + scale c'x for each series, where c and x are independent: the variance before scaling is
    /// c'P c + x'V x + tr(V P). <paramref name="work"/> holds d numbers.
    /// </summary>
    public static void WriteSignal(
        PsmfFilter filter,
        ReadOnlySpan<double> x,
        ReadOnlySpan<double> p,
        Span<double> means,
        Span<double> variances,
        Span<double> work
    )
    {
        int d = filter.Series,
            r = filter.Rank;
        double shared = 0;
        variances.Clear();
        for (int j = 0; j < r; j++)
        {
            ReadOnlySpan<double> v = filter.DictionaryCovariance.AsSpan(j * r, r),
                column = p.Slice(j * filter.States, r);
            shared += (x[j] * Dot(v, x)) + Dot(v, column);
            Times(filter, column, work);
            for (int i = 0; i < d; i++)
            {
                variances[i] += work[i] * filter.Dictionary[i + (j * d)];
            }
        }

        Times(filter, x[..r], means);
        for (int i = 0; i < d; i++)
        {
            means[i] = filter.Offsets[i] + (filter.Scales[i] * means[i]);
            variances[i] = filter.Scales[i] * filter.Scales[i] * Math.Max(0, variances[i] + shared);
        }
    }

    private static void Times(PsmfFilter filter, ReadOnlySpan<double> x, Span<double> product)
    {
        product.Clear();
        for (int j = 0; j < x.Length; j++)
        {
            AddScaled(x[j], filter.Dictionary.AsSpan(j * filter.Series, filter.Series), product);
        }
    }
}
