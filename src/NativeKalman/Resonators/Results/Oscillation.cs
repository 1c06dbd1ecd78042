using System.Text.Json.Serialization;

namespace NativeKalman.Resonators;

/// <summary>
/// A component as amplitude × cos(phase), from its smoothed value f and rate f': amplitude × exp(i phase) = f - i f'/ω.
/// The standard deviations are to first order, and so are rough where the amplitude is not well above its own.
/// </summary>
public sealed class Oscillation
{
    /// <summary>The variance of a phase of which nothing is known.</summary>
    private const double Uniform = Math.PI * Math.PI / 3;

    /// <param name="reader">Values and their rates.</param>
    /// <param name="pair">Which of its pairs.</param>
    /// <param name="pairs">How many it has.</param>
    /// <param name="frequencyAt">The frequency at each target.</param>
    /// <param name="backend">What computed them.</param>
    internal Oscillation(FieldReader reader, int pair, int pairs, Func<int, double> frequencyAt, Backend backend)
    {
        int count = reader.PairCovariances.Length / pairs;
        double[] amplitude = new double[count],
            along = new double[count],
            phase = new double[count],
            across = new double[count];
        for (int i = 0, at = pair; i < count; i++, at += pairs)
        {
            double scale = -1 / (Math.Tau * frequencyAt(i)),
                x = reader.Means[2 * at],
                y = scale * reader.Means[(2 * at) + 1];
            double xx = reader.Variances[2 * at],
                xy = scale * reader.PairCovariances[at],
                yy = scale * scale * reader.Variances[(2 * at) + 1];
            (amplitude[i], phase[i]) = (double.Hypot(x, y), Math.Atan2(y, x));
            (double sin, double cos) = Math.SinCos(phase[i]);
            along[i] = Math.Max(0, (cos * cos * xx) + (2 * cos * sin * xy) + (sin * sin * yy));
            double angular = Math.Max(0, xx + yy - along[i]) / (amplitude[i] * amplitude[i]);
            across[i] = angular < Uniform ? angular : Uniform;
        }

        Amplitude = new Estimates(amplitude, along, 1, backend);
        Phase = new Estimates(phase, across, 1, backend);
    }

    [JsonConstructor]
    internal Oscillation(Estimates amplitude, Estimates phase) => (Amplitude, Phase) = (amplitude, phase);

    /// <summary>Half the swing from trough to peak, in the unit of the data.</summary>
    public Estimates Amplitude { get; private set; }

    /// <summary>In radians from -π to π. It is 0 at a peak and grows with time, so a peak was phase / ω ago.</summary>
    public Estimates Phase { get; private set; }

    /// <summary>Tells a new oscillation's estimates their times and places.</summary>
    internal Oscillation At(Timeline times, Locations places)
    {
        (Amplitude, Phase) = (Amplitude.At(times, places), Phase.At(times, places));
        return this;
    }
}
