using NativeKalman.Backends;
using NativeKalman.Engine;

namespace NativeKalman.StateSpace;

/// <summary>
/// A constant noise covariance H with its factor, which makes the noise of a whole row independent.
/// <see cref="RowDecorrelation"/> takes rows that are partly missing or have loadings of their own.
/// </summary>
internal sealed class Decorrelation
{
    /// <summary>A difference that keeps less than this share of a variance or a precision magnifies rounding.</summary>
    public const double SmallestShare = 1e-6;

    private readonly Lazy<(double[] Factor, double[] Covariance)> inverses;

    private Decorrelation(double[] covariance, NoiseFactor factor, IKernels kernels)
    {
        (Covariance, Factor) = (covariance, factor);
        inverses = new(() => Invert(kernels));
    }

    public double[] Covariance { get; }

    public NoiseFactor Factor { get; }

    /// <summary>L⁻¹.</summary>
    public double[] InverseFactor => inverses.Value.Factor;

    /// <summary>W = H⁻¹.</summary>
    public double[] Precision => inverses.Value.Covariance;

    /// <summary>Null if the covariance varies or is close to singular.</summary>
    public static Decorrelation? Of(ModelMatrix covariance, Backend backend)
    {
        int p = covariance.RowCount;
        var factor = new NoiseFactor(covariance.At(0).ToArray(), new double[p]);
        return
            !covariance.Varies
            && factor.TryFactor(backend.Kernels)
            && Enumerable.Range(0, p).All(j => factor.Variances.Span[j] > SmallestShare * covariance[j, j])
            ? new Decorrelation(covariance.Entries, factor, backend.Kernels)
            : null;
    }

    /// <summary>For a system with shared loadings and no offsets, whose rows are whole or missing altogether.</summary>
    public KalmanSystem Apply(in KalmanSystem system, IKernels kernels, PassMemory memory)
    {
        Memory<double> values = memory.Copy(system.Values.Span),
            loadings = memory.Copy(system.Loadings.Span);
        Factor.Solve(kernels, values.Span, loadings.Span);
        return system with { Values = values, Loadings = loadings, Noise = Factor.Variances };
    }

    /// <summary>
    /// Turns the gradient with respect to the values and loadings of <paramref name="applied"/> into that with respect
    /// to the original ones, in place, and adds that with respect to H.
    /// </summary>
    public SystemGradient PullBack(
        in KalmanSystem applied,
        in SystemGradient grad,
        Span<double> gradNoise,
        IKernels kernels
    )
    {
        if (!gradNoise.IsEmpty)
        {
            double[] sums = new double[Factor.SumsLength];
            Factor.AddSums(kernels, RowBlock.Of(applied), RowBlock.Of(grad), sums);
            Blocks.Add(Factor.NoiseGradient(kernels, sums), gradNoise);
        }

        Factor.Solve(kernels, grad.Values.Span, grad.Loadings.Span, transposed: true);
        return grad with { Noise = default };
    }

    private (double[] Factor, double[] Covariance) Invert(IKernels kernels)
    {
        int p = Factor.Order;
        double[] inverse = ModelMatrix.Diagonal([.. Enumerable.Repeat(1.0, p)]).Entries;
        Factor.Solve(kernels, inverse, default);
        double[] precision = [.. inverse.Select((entry, k) => entry / Factor.Variances.Span[k % p])];
        Factor.Solve(kernels, precision, default, transposed: true);
        return (inverse, precision);
    }
}
