using MathNet.Numerics;
using MathNet.Numerics.Statistics;
using NativeKalman.Statistics;

namespace NativeKalman.Resonators;

/// <summary>A peak of the spectrum.</summary>
/// <param name="Period">Its period.</param>
/// <param name="IsLine">
/// Whether it is as narrow as the data's length allows, so that it fixes the period itself.
/// </param>
internal readonly record struct SpectralPeak(double Period, bool IsLine);

/// <summary>Proposes periods: the clear peaks in the summed spectra of the data's broadest patterns.</summary>
internal static class PeriodSearch
{
    private const int MostPeriods = 3;
    private const int MostBins = 1 << 17;
    private const int Padding = 4;
    private const int FewestCycles = 3;

    /// <summary>A peak is the highest point within this factor of its frequency.</summary>
    public const double Neighbourhood = 1.3;

    /// <summary>Noise alone gives a peak in one spectrum of this many.</summary>
    private const double FalseAlarmOdds = 10;

    /// <summary>What is this share of the strongest peak is the taper's leakage, or rounding.</summary>
    private const double Leakage = 1e-6;

    /// <summary>Under Hann's taper a sinusoid's power lies within this many cycles of its frequency.</summary>
    private const double MainLobe = 2;

    /// <summary>
    /// A line has at least this share of its neighbourhood's power above the background in that lobe.
    /// </summary>
    private const double LineShare = 0.6;

    /// <summary>The peaks, longest period first; none if none stands out.</summary>
    public static SpectralPeak[] Propose(
        FieldSeries data,
        LaplaceBasis basis,
        DataScales scales,
        CancellationToken cancellationToken
    )
    {
        double width = Math.Max(scales.Gap, scales.Span / (MostBins - 1));
        int bins = (int)Math.Round(scales.Span / width) + 1;
        var spectrum = new Periodogram(bins, Padding);
        double[] taper = Window.Hann(bins + 2)[1..^1];
        foreach (double[] pattern in Patterns(data, basis, scales, width, bins, cancellationToken))
        {
            cancellationToken.ThrowIfCancellationRequested();
            spectrum.Add([.. pattern.Zip(taper, (value, weight) => value * weight)]);
        }

        return
        [
            .. Peaks(spectrum)
                .Take(MostPeriods)
                .Order()
                .Select(k => new SpectralPeak(spectrum.Size * width / spectrum.Summit(k), IsLine(spectrum, k))),
        ];
    }

    /// <summary>The data, less each site's mean, summed against each eigenfunction in bins of time.</summary>
    private static double[][] Patterns(
        FieldSeries data,
        LaplaceBasis basis,
        DataScales scales,
        double width,
        int bins,
        CancellationToken cancellationToken
    )
    {
        TimeSeries series = data.Series;
        double[] functions = basis.Tabulate(data.Places, cancellationToken);
        double[][] patterns = [.. Enumerable.Range(0, basis.Size).Select(_ => new double[bins])];
        for (int site = 0; site < series.SeriesCount; site++)
        {
            cancellationToken.ThrowIfCancellationRequested();
            int[] rows = [.. Enumerable.Range(0, series.RowCount).Where(row => !double.IsNaN(series[row, site]))];
            double mean = rows.Select(row => series[row, site]).Mean();
            foreach (int row in rows)
            {
                int bin = (int)Math.Round((series.Timeline.Times.Span[row] - scales.First) / width);
                for (int n = 0, at = (data.HasFixedSites ? site : row) * basis.Size; n < basis.Size; n++)
                {
                    patterns[n][bin] += (series[row, site] - mean) * functions[at + n];
                }
            }
        }

        return patterns;
    }

    /// <summary>The bins of the clear peaks, strongest first.</summary>
    private static IEnumerable<int> Peaks(Periodogram spectrum)
    {
        // One pattern's power is exponential, so it passes k medians with probability 2^-k.
        double[] power = spectrum.Power;
        double threshold = Math.Log2(FalseAlarmOdds * power.Length / spectrum.Resolution);
        List<int> peaks = [];
        for (int k = (int)(FewestCycles * spectrum.Resolution); k < power.Length - 2; k++)
        {
            // The shoulder of a slow component's spectrum stands above its surroundings too, but not above what is
            // slower.
            Range around = Surroundings(spectrum, k);
            if (
                spectrum.IsPeak(k, Reach(spectrum, k))
                && power[k] > threshold * power[around].Median()
                && power[k] > threshold / 3 * power[around.Start..k].Median()
            )
            {
                peaks.Add(k);
            }
        }

        return peaks.Where(k => power[k] > Leakage * peaks.Max(other => power[other])).OrderByDescending(k => power[k]);
    }

    private static bool IsLine(Periodogram spectrum, int k)
    {
        // The mean of an exponential variable is its median over log 2.
        double background = spectrum.Power[Surroundings(spectrum, k)].Median() / Math.Log(2);
        double Excess(int reach) =>
            Enumerable.Range(k - reach, (2 * reach) + 1).Sum(bin => spectrum.At(bin) - background);
        return Excess((int)(MainLobe * spectrum.Resolution)) >= LineShare * Excess(Reach(spectrum, k));
    }

    /// <summary>The bins on each side of a peak that are its neighbourhood.</summary>
    private static int Reach(Periodogram spectrum, int k) =>
        (int)Math.Max(k * (Neighbourhood - 1), MainLobe * spectrum.Resolution);

    /// <summary>
    /// The bins whose median is the background: half the frequency each way, and at least eight cycles.
    /// </summary>
    private static Range Surroundings(Periodogram spectrum, int k)
    {
        int side = (int)Math.Max(k / 2, 8 * spectrum.Resolution);
        return Math.Max(1, k - side)..Math.Min(spectrum.Power.Length, k + side);
    }
}
