using NativeKalman.Backends;
using NativeKalman.Statistics;

namespace NativeKalman.Changepoints;

/// <summary>
/// Takes waves out of a series: those of the calendar's period, and any that stand out in its periodogram, each with
/// its harmonics. Both are done on x[k] - φ x[k-1], in which a trend or a wander hides no wave.
/// </summary>
internal sealed class Season
{
    // With fewer cycles than this, a wave can as well be a few changes.
    private const double ManyCycles = 8;
    private const double FewestCycles = 1.5;

    // A frequency is found to within n^-1.5, so BIC charges it as three parameters.
    private const int FrequencyParameters = 3;

    private const int MostPeaks = 4;
    private const int MostHarmonics = 30;
    private const int MostPasses = 3;

    // The background of a peak is the median over this many independent frequencies, which is as sure as a mean of
    // half.
    private const int Band = 20;

    // Noise has this many times the background at a given frequency about 3 times in 100.
    private const double HarmonicRatio = 4;

    // Once the calendar's season has shown itself, its other harmonics need only pay by AIC.
    private const double CalendarRatio = 2;

    // A periodogram is not taken of values that fill less than one step in this many.
    private const int Sparsest = 8;

    private readonly double[] times;
    private readonly double[] rest;
    private readonly HashSet<double> removed = [];
    private readonly double span;
    private readonly CancellationToken cancellationToken;
    private Trace adjusted;
    private double phi;

    /// <param name="trace">The series.</param>
    /// <param name="rest">
    /// The same less what is known of its trend, in which the waves are sought. It is overwritten.
    /// </param>
    /// <param name="cancellationToken">Stops the work.</param>
    public Season(Trace trace, double[] rest, CancellationToken cancellationToken)
    {
        (adjusted, times, this.cancellationToken) = (trace, trace.Times, cancellationToken);
        this.rest = rest;
        span = times[^1] - times[0] + 1;
    }

    /// <summary>
    /// The series as it is, then without the calendar's season and any fast waves, then without its strongest slow wave
    /// too. A step that takes nothing out is left out.
    /// </summary>
    public IEnumerable<Trace> Adjustments(int? period)
    {
        yield return adjusted;
        if (span > (double)Sparsest * rest.Length)
        {
            yield break;
        }

        Spectrum spectrum = Survey();
        if (period is { } steps && span >= 2.0 * steps)
        {
            spectrum = RemoveHarmonics(spectrum, 1.0 / steps, CalendarRatio);
        }

        // P(ratio > x) = (1 + x / m)^-m for a background from m values. This bar is passed once in 20 series.
        double bar = Band / 2.0 * (Math.Pow(20 * span, 2.0 / Band) - 1);
        for (int peak = 0; peak < MostPeaks && spectrum.Highest(ManyCycles / span, 0.5, bar) is { } fast; peak++)
        {
            Remove(fast, FrequencyParameters);
            spectrum = RemoveHarmonics(Survey(), fast, HarmonicRatio);
        }

        if (adjusted.SeasonParameters > 0)
        {
            yield return adjusted;
        }

        if (spectrum.Highest(FewestCycles / span, Math.Min(0.5, ManyCycles / span), HarmonicRatio) is { } slow)
        {
            Remove(slow, FrequencyParameters);
            RemoveHarmonics(Survey(), slow, HarmonicRatio);
            yield return adjusted;
        }
    }

    /// <summary>
    /// In a short series strong harmonics raise the background of weak ones, so it takes several passes.
    /// </summary>
    private Spectrum RemoveHarmonics(Spectrum spectrum, double frequency, double laterRatio)
    {
        double[] harmonics =
        [
            .. Enumerable.Range(1, MostHarmonics).Select(k => k * frequency).Where(at => at < 0.5 + (0.5 / span)),
        ];
        for (int pass = 0; pass < MostPasses; pass++)
        {
            double[] clear = Array.FindAll(harmonics, at =>
                spectrum.Ratio(at) > (pass == 0 ? HarmonicRatio : laterRatio)
            );
            if (clear.Length == 0)
            {
                break;
            }

            // Those before are fitted again, since holes and few cycles leave the waves not quite orthogonal.
            foreach (double harmonic in clear.Union(harmonics.Where(removed.Contains)).ToList())
            {
                Remove(harmonic, 0);
            }

            spectrum = Survey();
        }

        return spectrum;
    }

    private Spectrum Survey()
    {
        phi =
            Math.Max(0, Spans.Dot(rest.AsSpan(1), rest.AsSpan(..^1)))
            / (rest.Length * StepwiseAutoregression.Variance(rest));
        double[] whitened = StepwiseAutoregression.Centered(Whitened(rest)),
            even = new double[(int)span + 1];
        for (int k = 0; k < whitened.Length; k++)
        {
            even[(int)Math.Round(times[k] - times[0])] += whitened[k];
        }

        var periodogram = new Periodogram(even.Length, 2);
        periodogram.Add(even);
        return new Spectrum(periodogram);
    }

    /// <summary>
    /// Regresses on a cosine and a sine, by Gram-Schmidt after a line. Their products with time join in if BIC prefers
    /// it: they let the wave grow with the level, and make up for a frequency that is slightly off.
    /// </summary>
    private void Remove(double frequency, int used)
    {
        cancellationToken.ThrowIfCancellationRequested();
        double[] ramp = Array.ConvertAll(times, time => ((time - times[0]) / span) - 0.5),
            cos = Array.ConvertAll(times, time => double.CosPi(2 * frequency * (time - times[0]))),
            sin = Array.ConvertAll(times, time => double.SinPi(2 * frequency * (time - times[0]))),
            errors = Whitened(rest),
            wave = new double[rest.Length];
        double[][] terms =
        [
            Array.ConvertAll(times, _ => 1.0),
            ramp,
            cos,
            sin,
            [.. cos.Zip(ramp, (a, b) => a * b)],
            [.. sin.Zip(ramp, (a, b) => a * b)],
        ];
        double[][] white = Array.ConvertAll(terms, Whitened);
        for (int i = 0; i < terms.Length; i++)
        {
            // At half a cycle a step the sine is zero.
            double length = Spans.Dot(white[i], white[i]);
            if (length < 1e-12)
            {
                continue;
            }

            double weight = Spans.Dot(white[i], errors) / length;
            if (i >= 4 && weight * weight * length < Math.Log(rest.Length) * StepwiseAutoregression.Variance(errors))
            {
                continue;
            }

            Spans.AddScaled(-weight, white[i], errors);
            for (int j = i + 1; j < terms.Length; j++)
            {
                double overlap = Spans.Dot(white[i], white[j]) / length;
                Spans.AddScaled(-overlap, white[i], white[j]);
                if (i >= 2)
                {
                    Spans.AddScaled(-overlap, terms[i], terms[j]);
                }
            }

            if (i >= 2)
            {
                Spans.AddScaled(weight, terms[i], wave);
                used++;
            }
        }

        Spans.AddScaled(-1, wave, rest);
        adjusted = adjusted with
        {
            Values = [.. adjusted.Values.Zip(wave, (value, part) => value - part)],
            SeasonParameters = adjusted.SeasonParameters + (removed.Add(frequency) ? used : 0),
        };
    }

    private double[] Whitened(double[] values)
    {
        double[] whitened = new double[values.Length];
        whitened[0] = Math.Sqrt(1 - (phi * phi)) * values[0];
        for (int k = 1; k < values.Length; k++)
        {
            whitened[k] = values[k] - (phi * values[k - 1]);
        }

        return whitened;
    }

    /// <summary>A periodogram beside its own background. Frequencies are in cycles a step.</summary>
    private sealed class Spectrum(Periodogram periodogram)
    {
        private readonly Dictionary<int, double> backgrounds = [];

        public double Ratio(double frequency) => Ratio((int)Math.Round(frequency * periodogram.Size));

        /// <summary>The highest peak between two frequencies that is so many times its background, if any.</summary>
        public double? Highest(double from, double to, double ratio)
        {
            int? best = null;
            for (int bin = (int)Math.Ceiling(from * periodogram.Size); bin <= to * periodogram.Size; bin++)
            {
                if (
                    periodogram.At(bin) > (best is { } top ? periodogram.At(top) : 0)
                    && periodogram.IsPeak(bin)
                    && Ratio(bin) > ratio
                )
                {
                    best = bin;
                }
            }

            return best is { } found ? periodogram.Summit(found) / periodogram.Size : null;
        }

        private double Ratio(int bin)
        {
            // Bands overlap by three quarters, and each serves the bins in its middle.
            int width = Math.Min((int)(Band * periodogram.Resolution), periodogram.Power.Length),
                stride = Math.Max(1, width / 4),
                first = Math.Clamp(
                    (bin / stride * stride) - ((width - stride) / 2),
                    0,
                    periodogram.Power.Length - width
                );
            if (!backgrounds.TryGetValue(first, out double background))
            {
                double[] band = periodogram.Power[first..(first + width)];
                Array.Sort(band);

                // The median of an exponential is log 2 times its mean. Rounding error is no background.
                backgrounds[first] = background = (band[width / 2] / Math.Log(2)) + 1e-9;
            }

            return periodogram.At(bin) / background;
        }
    }
}
