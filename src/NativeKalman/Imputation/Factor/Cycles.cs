using NativeKalman.LinearAlgebra;
using NativeKalman.Statistics;

namespace NativeKalman.Imputation;

/// <summary>Finds sharp lines in the spectrum, such as those of a day or a year.</summary>
internal static class Cycles
{
    private const int Components = 4;
    private const int Most = 6;
    private const int Neighbours = 24;
    private const int FewestTurns = 3;
    private const int Padding = 4;

    /// <summary>Lines that are fewer turns apart over the whole record are one.</summary>
    private const double LeastSeparation = 3;

    /// <summary>Noise alone gives a line in one spectrum of e to this power.</summary>
    private const double LogOdds = 8;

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

        ThinSvd leading = Innovations.Components(fit, Components, seed, backend);
        List<(double Turns, double Height)> lines = [];
        for (int j = 0; j < Math.Min(Components, leading.SingularValues.Count); j++)
        {
            var wave = new double[(int)steps + 1];
            for (int t = 0; t < times.Length; t++)
            {
                double along = (times[t] - times[0]) / span,
                    taper = double.SinPi(along);
                wave[(int)Math.Round(along * steps)] += leading.U[t, j] * taper;
            }

            var spectrum = new Periodogram((int)steps, Padding);
            spectrum.Add(wave);
            lines.AddRange(Lines(spectrum));
        }

        List<double> kept = [];
        foreach ((double turns, _) in lines.OrderByDescending(line => line.Height))
        {
            if (kept.Count < Most && kept.TrueForAll(other => Math.Abs(other - turns) > LeastSeparation))
            {
                kept.Add(turns);
            }
        }

        return [.. kept.Order().Select(turns => turns / span)];
    }

    /// <summary>Noise has an exponential periodogram, so it seldom passes log n + 8 times its local mean.</summary>
    private static IEnumerable<(double Turns, double Height)> Lines(Periodogram spectrum)
    {
        (double[] power, double binsPerTurn) = (spectrum.Power, spectrum.Resolution);
        double threshold = (Math.Log(power.Length / binsPerTurn) + LogOdds) / Math.Log(2);
        double[] around = new double[(2 * Neighbours) + 1];
        for (int bin = (int)(FewestTurns * binsPerTurn); bin < power.Length - 1; bin++)
        {
            if (!spectrum.IsPeak(bin))
            {
                continue;
            }

            for (int j = 0; j < around.Length; j++)
            {
                around[j] = spectrum.At(bin + (int)((j - Neighbours) * binsPerTurn));
            }

            Array.Sort(around);
            if (power[bin] > threshold * around[Neighbours])
            {
                yield return (spectrum.Summit(bin) / binsPerTurn, power[bin] / around[Neighbours]);
            }
        }
    }
}
