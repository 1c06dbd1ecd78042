using NativeKalman.Backends;

namespace NativeKalman.StateSpace;

/// <summary>
/// H = L D L' with a unit lower triangular L. The values L⁻¹ y have loadings L⁻¹ Z and independent noises D, and the
/// same likelihood and residuals as y.
/// </summary>
/// <param name="Lower">L.</param>
/// <param name="Variances">The diagonal of D.</param>
internal readonly record struct NoiseFactor(Memory<double> Lower, Memory<double> Variances)
{
    public int Order => Variances.Length;

    /// <summary>The length of the sums that <see cref="AddSums"/> gathers.</summary>
    public int SumsLength => Order * (Order + 1);

    /// <summary>Factors the H that <see cref="Lower"/> holds. False if it is not positive definite.</summary>
    public bool TryFactor(IKernels kernels)
    {
        int p = Order;
        Span<double> l = Lower.Span,
            d = Variances.Span;
        if (kernels.Cholesky(p, l, p) != KernelStatus.Ok)
        {
            return false;
        }

        for (int j = 0; j < p; j++)
        {
            Span<double> column = l.Slice(j * (p + 1), p - j);
            d[j] = column[0] * column[0];
            Spans.Scale(1 / column[0], column);
            column[0] = 1;
        }

        return true;
    }

    /// <summary>
    /// Multiplies any number of steps' values, and one set of loadings, by L⁻¹; or by its transpose, which takes a
    /// gradient back. Either may be empty.
    /// </summary>
    public void Solve(IKernels kernels, Span<double> values, Span<double> loadings, bool transposed = false)
    {
        int p = Order,
            m = loadings.Length / p;
        if (!values.IsEmpty)
        {
            kernels.SolveTriangular(right: false, transposed, p, values.Length / p, Lower.Span, p, values, p);
        }

        if (!loadings.IsEmpty)
        {
            kernels.SolveTriangular(right: true, !transposed, m, p, Lower.Span, p, loadings, m);
        }
    }

    /// <summary>
    /// Gathers what the gradient with respect to H needs from decorrelated rows and their gradient: the products of
    /// each row's gradient with each row, and then the gradient with respect to D.
    /// </summary>
    public void AddSums(IKernels kernels, in RowBlock rows, in RowBlock grad, Span<double> sums)
    {
        int p = Order,
            m = rows.Loadings.Length / p;
        for (int first = 0; first < rows.Values.Length; first += p)
        {
            if (!double.IsNaN(rows.Values[first]))
            {
                kernels.Multiply(false, true, p, p, 1, 1, grad.Values[first..], p, rows.Values[first..], p, 1, sums, p);
            }
        }

        kernels.Multiply(true, false, p, p, m, 1, grad.Loadings, m, rows.Loadings, m, 1, sums, p);
        Blocks.Add(grad.Noise, sums[(p * p)..]);
    }

    /// <summary>
    /// Turns those sums into the gradient with respect to H, in place. To first order, a covariance e between the
    /// decorrelated noises i and j &lt; i is undone by taking e / D[j] times row j off row i.
    /// </summary>
    public Span<double> NoiseGradient(IKernels kernels, Span<double> sums)
    {
        int p = Order;
        ReadOnlySpan<double> d = Variances.Span;
        for (int j = 0; j < p; j++)
        {
            sums[j * (p + 1)] = sums[(p * p) + j];
            for (int i = j + 1; i < p; i++)
            {
                sums[i + (j * p)] = sums[j + (i * p)] = -sums[i + (j * p)] / (2 * d[j]);
            }
        }

        Span<double> grad = sums[..(p * p)];
        Solve(kernels, grad, grad, transposed: true);
        return grad;
    }
}
