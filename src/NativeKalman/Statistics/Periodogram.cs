using System.Numerics;
using MathNet.Numerics.Providers.FourierTransform;

namespace NativeKalman.Statistics;

/// <summary>
/// The summed periodograms of evenly spaced sequences, padded with zeros. Bin k is at k / <see cref="Size"/> cycles a
/// step. The caller centres and tapers each sequence.
/// </summary>
internal sealed class Periodogram
{
    /// <summary>
    /// For sequences of up to <paramref name="steps"/> values, with at least so many bins for each cycle.
    /// </summary>
    public Periodogram(int steps, int padding)
    {
        Size = (int)BitOperations.RoundUpToPowerOf2((uint)(padding * steps));
        Resolution = (double)Size / steps;
        Power = new double[(Size / 2) + 1];
    }

    /// <summary>The length of the transform.</summary>
    public int Size { get; }

    /// <summary>The bins for one more cycle over the sequence. Bins this far apart are about independent.</summary>
    public double Resolution { get; }

    /// <summary>|Σ x[t] exp(-2πi k t / size)|² for each bin k, up to half a cycle a step.</summary>
    public double[] Power { get; }

    /// <summary>Adds the periodogram of a sequence.</summary>
    public void Add(ReadOnlySpan<double> sequence)
    {
        var wave = new Complex[Size];
        for (int t = 0; t < sequence.Length; t++)
        {
            wave[t] = sequence[t];
        }

        // Not Math.NET's global provider, which belongs to the host program.
        ManagedFourierTransformProvider.Instance.Forward(wave, FourierTransformScaling.NoScaling);
        for (int bin = 0; bin < Power.Length; bin++)
        {
            Power[bin] += (wave[bin].Real * wave[bin].Real) + (wave[bin].Imaginary * wave[bin].Imaginary);
        }
    }

    /// <summary>The power at any bin. The spectrum of real values is symmetric about both ends.</summary>
    public double At(int bin) => Power[Math.Min(Math.Abs(bin) % Size, Size - (Math.Abs(bin) % Size))];

    /// <summary>Whether a bin is the highest within <paramref name="reach"/>. Of equal ones the first is.</summary>
    public bool IsPeak(int bin, int reach = 1)
    {
        for (int distance = 1; distance <= reach; distance++)
        {
            if (
                Power[Math.Max(0, bin - distance)] >= Power[bin]
                || (bin + distance < Power.Length && Power[bin + distance] > Power[bin])
            )
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Where a peak lies between the bins: the top of the parabola through three amplitudes.</summary>
    public double Summit(int bin)
    {
        (double left, double top, double right) = (Math.Sqrt(At(bin - 1)), Math.Sqrt(At(bin)), Math.Sqrt(At(bin + 1)));
        return bin + (0.5 * (right - left) / ((2 * top) - left - right));
    }
}
