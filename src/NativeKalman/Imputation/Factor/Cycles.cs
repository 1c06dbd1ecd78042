using System.Numerics;
using MathNet.Numerics.IntegralTransforms;
using NativeKalman.LinearAlgebra;

namespace NativeKalman.Imputation;

/// <summary>Finds sharp lines in the spectrum, such as those of a day or a year.</summary>
internal static class Cycles
{
    private const int Components = 4;
    private const int Most = 6;
    private const int Neighbours = 24;
    private const int FewestTurns = 3;

    /// <summary>
    /// The frequencies, per unit of time, that stand out in the leading components of a fit's innovations.
    /// </summary>
    public static double[] Find(FactorFit fit, int seed, Backend backend)
    {
        Timeline timeline = fit.Panel.Timeline;
        double[] times = timeline.Times.ToArray();
        double span = times[^1] - times[0],
            gap = timeline.MedianGap,
            steps = Math.Round(span / gap);
        if (!(Math.Min(steps, times.Length) >= Neighbours && steps <= 4.0 * times.Length))
        {
            return [];
        }

        // Calendar months and the like are even on average, though not at the median gap.
        int last = times.Length - 1;
        steps = times.Select((time, t) => Math.Abs(((time - times[0]) / span * last) - t)).Max() < 0.5 ? last : steps;
        int size = (int)BitOperations.RoundUpToPowerOf2(4 * (uint)steps);
        ThinSvd leading = Innovations.Components(fit, Components, seed, backend);
        List<(double Turns, double Height)> lines = [];
        for (int j = 0; j < Math.Min(Components, leading.SingularValues.Count); j++)
        {
            var wave = new Complex[size];
            for (int t = 0; t < times.Length; t++)
            {
                double along = (times[t] - times[0]) / span,
                    taper = double.SinPi(along);
                wave[(int)Math.Round(along * steps)] += leading.U[t, j] * taper;
            }

            Fourier.Forward(wave);
            lines.AddRange(
                Lines(
                    [.. wave.Take((size / 2) + 1).Select(z => (z.Real * z.Real) + (z.Imaginary * z.Imaginary))],
                    size / steps
                )
            );
        }

        List<double> kept = [];
        foreach ((double turns, _) in lines.OrderByDescending(line => line.Height))
        {
            if (kept.Count < Most && kept.TrueForAll(other => Math.Abs(other - turns) > 3))
            {
                kept.Add(turns);
            }
        }

        return [.. kept.Order().Select(turns => turns / span)];
    }

    /// <summary>Noise has an exponential periodogram, so it seldom passes log n + 8 times its local mean.</summary>
    private static IEnumerable<(double Turns, double Height)> Lines(double[] power, double binsPerTurn)
    {
        double threshold = (Math.Log(power.Length / binsPerTurn) + 8) / Math.Log(2);
        double[] around = new double[(2 * Neighbours) + 1];
        for (int bin = (int)(FewestTurns * binsPerTurn); bin < power.Length - 1; bin++)
        {
            if (!(power[bin] > power[bin - 1] && power[bin] >= power[bin + 1]))
            {
                continue;
            }

            for (int j = 0; j < around.Length; j++)
            {
                int at = Math.Abs(bin + (int)((j - Neighbours) * binsPerTurn));
                around[j] = power[Math.Abs(Math.Min(at, (2 * (power.Length - 1)) - at))];
            }

            Array.Sort(around);
            if (power[bin] > threshold * around[Neighbours])
            {
                // The top of the parabola through the amplitudes.
                (double left, double top, double right) = (
                    Math.Sqrt(power[bin - 1]),
                    Math.Sqrt(power[bin]),
                    Math.Sqrt(power[bin + 1])
                );
                yield return (
                    (bin + (0.5 * (right - left) / ((2 * top) - left - right))) / binsPerTurn,
                    power[bin] / around[Neighbours]
                );
            }
        }
    }
}
