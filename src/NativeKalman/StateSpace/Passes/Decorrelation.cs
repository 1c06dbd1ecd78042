using NativeKalman.Backends;
using NativeKalman.Engine;

namespace NativeKalman.StateSpace;

/// <summary>
/// Makes correlated noise independent. With H = L D L' and a unit lower triangular L, the values L⁻¹ y have loadings
/// L⁻¹ Z and noise D, and the same likelihood and residuals. Every row must be whole or missing altogether.
/// </summary>
internal sealed class Decorrelation
{
    /// <summary>
    /// A noise with less than this share of its variance left by those before it would magnify rounding.
    /// </summary>
    private const double SmallestShare = 1e-6;

    private readonly int p;
    private readonly double[] l;
    private readonly double[] d;

    private Decorrelation(double[] l, double[] d) => (p, this.l, this.d) = (d.Length, l, d);

    /// <summary>Null if the covariance varies or is close to singular.</summary>
    public static Decorrelation? Of(ModelMatrix covariance, Backend backend)
    {
        int p = covariance.RowCount;
        double[] l = covariance.At(0).ToArray(),
            d = new double[p];
        if (covariance.Varies || backend.Kernels.Cholesky(p, l, p) != KernelStatus.Ok)
        {
            return null;
        }

        for (int j = 0; j < p; j++)
        {
            double pivot = l[j * (p + 1)];
            d[j] = pivot * pivot;
            Spans.Scale(1 / pivot, l.AsSpan(j * p, p));
            l[j * (p + 1)] = 1;
        }

        return Enumerable.Range(0, p).All(j => d[j] > SmallestShare * covariance[j, j])
            ? new Decorrelation(l, d)
            : null;
    }

    /// <summary>For a system with shared loadings and no offsets.</summary>
    public KalmanSystem Apply(in KalmanSystem system, Backend backend, PassMemory memory)
    {
        Memory<double> values = memory.Copy(system.Values.Span),
            loadings = memory.Copy(system.Loadings.Span);
        backend.Kernels.SolveTriangular(right: false, transpose: false, p, system.Steps, l, p, values.Span, p);
        backend.Kernels.SolveTriangular(
            right: true,
            transpose: true,
            system.States,
            p,
            l,
            p,
            loadings.Span,
            system.States
        );
        return system with { Values = values, Loadings = loadings, Noise = d };
    }

    /// <summary>
    /// Turns the derivatives by the values and loadings of <paramref name="applied"/> into those by the original ones,
    /// in place, and adds the derivative by H.
    /// </summary>
    public SystemGradient PullBack(
        in KalmanSystem applied,
        in SystemGradient grad,
        Span<double> gradNoise,
        Backend backend
    )
    {
        int m = applied.States;
        if (!gradNoise.IsEmpty)
        {
            double[] g = DecorrelatedNoiseGradient(applied, grad);
            backend.Kernels.SolveTriangular(right: false, transpose: true, p, p, l, p, g, p);
            backend.Kernels.SolveTriangular(right: true, transpose: false, p, p, l, p, g, p);
            Blocks.Add(g, gradNoise);
        }

        backend.Kernels.SolveTriangular(right: false, transpose: true, p, applied.Steps, l, p, grad.Values.Span, p);
        backend.Kernels.SolveTriangular(right: true, transpose: false, m, p, l, p, grad.Loadings.Span, m);
        return grad with { Noise = default };
    }

    /// <summary>
    /// The derivative by L⁻¹ H L⁻ᵀ. To first order, a covariance e between noises i and j &lt; i is undone by taking
    /// e / D[j] times row j off row i, in the values and in the loadings.
    /// </summary>
    private double[] DecorrelatedNoiseGradient(in KalmanSystem applied, in SystemGradient grad)
    {
        int m = applied.States;
        double[] g = new double[p * p];
        for (int step = 0; step < applied.Steps; step++)
        {
            ReadOnlySpan<double> row = applied.Values.Entry(step, p);
            Blocks.AddOuter(grad.Values.Entry(step, p), double.IsNaN(row[0]) ? default : row, g);
        }

        for (int j = 0; j < p; j++)
        {
            g[j * (p + 1)] = grad.Noise.Span[j];
            for (int i = j + 1; i < p; i++)
            {
                double sum = g[i + (j * p)] + Spans.Dot(grad.Loadings.Entry(i, m), applied.Loadings.Entry(j, m));
                g[i + (j * p)] = g[j + (i * p)] = -sum / (2 * d[j]);
            }
        }

        return g;
    }
}
