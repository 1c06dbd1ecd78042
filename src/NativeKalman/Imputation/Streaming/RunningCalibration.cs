using NativeKalman.Statistics;

namespace NativeKalman.Imputation;

/// <summary>
/// Learns the factor on a standard deviation at which 5% of the trials miss. It is a size for each octave of
/// <see cref="HoleAges"/>, which a few trials tell, times one factor for the tails, which needs them all.
/// </summary>
internal sealed class RunningCalibration
{
    private const double Missed = 0.05;

    // E|z| for a standard normal z.
    private const double MeanSize = 0.797885;

    // The largest error that counts, in sizes.
    private const double Cap = 5;

    // The size of the octave before, or 1 for the first, counts as this many trials. A few large errors refute a
    // small size, but a few small ones are often a calm spell.
    private const double TrustToWiden = 4;
    private const double TrustToNarrow = 40;
    private const double TailTrust = 100;

    // The past counts as at most this many trials, so that a change is followed.
    private const double SizeMemory = 200;
    private const double TailMemory = 1000;

    // Robbins and Monro's best step is 1 / (n f), where f = 0.23 is the density of log |z| at its 95% point.
    private const double Gain = 4;

    private readonly Octave[] octaves = [.. Enumerable.Range(0, HoleAges.Octaves).Select(_ => new Octave())];
    private double tail = 1;
    private double tailWeight;
    private int misses;

    public double Factor(int octave) => tail * octaves[octave].Size;

    /// <summary>Notes an error, as a multiple of the standard deviation that the model gave for it.</summary>
    public void Try(int octave, double innovation)
    {
        ref Octave entry = ref octaves[octave];
        entry.Trials++;
        entry.Sum += Math.Min(Math.Abs(innovation) / MeanSize, Cap * entry.Size);
        misses += Math.Abs(innovation) > ErrorTally.Reach95 * Factor(octave) ? 1 : 0;
    }

    /// <summary>Learns from a row's trials all at once, so that their order does not matter.</summary>
    public void EndRow()
    {
        (double younger, int trials) = (1, 0);
        for (int k = 0; k < octaves.Length; k++)
        {
            ref Octave entry = ref octaves[k];
            if (entry.Trials > 0)
            {
                // Errors in one row, and in one stretch, go together: m of them count as the root of m.
                double effectiveCount = Math.Sqrt((double)entry.Trials / (1 << k));
                entry.Weight = Math.Min(entry.Weight + effectiveCount, SizeMemory);
                entry.Mean += Math.Min(1, effectiveCount / entry.Weight) * ((entry.Sum / entry.Trials) - entry.Mean);
                (trials, entry.Trials, entry.Sum) = (trials + entry.Trials, 0, 0);
            }

            double trust = entry.Mean > younger ? TrustToWiden : TrustToNarrow;
            younger = entry.Size = double.Lerp(younger, entry.Mean, entry.Weight / (entry.Weight + trust));
        }

        // The limits are for errors all of one size, and by Markov's inequality.
        double excess = (misses - (Missed * trials)) / Math.Sqrt(Math.Max(1, trials));
        (tailWeight, misses) = (Math.Min(tailWeight + Math.Sqrt(trials), TailMemory), 0);
        tail = Math.Clamp(tail * Math.Exp(Gain * excess / (TailTrust + tailWeight)), 0.4, 8);
    }

    private struct Octave()
    {
        public double Size = 1;
        public double Mean;
        public double Weight;

        // Of the current row.
        public double Sum;
        public int Trials;
    }
}
