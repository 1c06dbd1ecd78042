using System.Numerics;
using MathNet.Numerics;
using MathNet.Numerics.IntegralTransforms;
using MathNet.Numerics.Statistics;

namespace NativeKalman.Resonators;

/// <summary>Proposes periods: the clear peaks in the summed spectra of the data's broadest patterns.</summary>
internal static class PeriodSearch
{
    private const int MostPeriods = 3;
    private const int MostBins = 1 << 17;
    private const int Padding = 4;
    private const int FewestCycles = 3;

    /// <summary>A peak is the highest point within this factor of its frequency.</summary>
    private const double Neighbourhood = 1.3;

    /// <summary>The periods, longest first; none if no peak stands out.</summary>
    public static double[] Propose(
        FieldSeries data,
        LaplaceBasis basis,
        DataScales scales,
        CancellationToken cancellationToken
    )
    {
        double width = Math.Max(scales.Gap, scales.Span / (MostBins - 1));
        int bins = (int)Math.Round(scales.Span / width) + 1,
            length = Padding * (int)BitOperations.RoundUpToPowerOf2((uint)bins);
        double[] power = new double[length / 2],
            taper = Window.Hann(bins + 2);
        foreach (double[] pattern in Patterns(data, basis, scales, width, bins, cancellationToken))
        {
            cancellationToken.ThrowIfCancellationRequested();
            var wave = new Complex[length];
            for (int bin = 0; bin < bins; bin++)
            {
                wave[bin] = pattern[bin] * taper[bin + 1];
            }

            Fourier.Forward(wave);
            for (int k = 0; k < power.Length; k++)
            {
                power[k] += wave[k].MagnitudeSquared();
            }
        }

        return [.. Peaks(power, (double)length / bins).Take(MostPeriods).Order().Select(k => length * width / k)];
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

    /// <summary>
    /// The clear peaks, strongest first. Points <paramref name="resolution"/> apart are about independent.
    /// </summary>
    private static IEnumerable<int> Peaks(double[] power, double resolution)
    {
        // One pattern's power is exponential, so it passes this many medians at any of the frequencies one time in ten.
        double threshold = Math.Log2(10 * power.Length / resolution);
        List<int> peaks = [];
        int lowest = (int)(FewestCycles * resolution);
        for (int k = lowest; k < power.Length - 1; k++)
        {
            int reach = (int)Math.Max(k * (Neighbourhood - 1), 2 * resolution),
                side = (int)Math.Max(k / 2, 8 * resolution);
            (int low, int high) = (Math.Max(1, k - side), Math.Min(power.Length, k + side));

            // The shoulder of a slow component's spectrum stands above its surroundings too, but not above what is
            // slower.
            if (
                IsHighest(power, k, reach)
                && power[k] > threshold * power[low..high].Median()
                && power[k] > threshold / 3 * power[low..k].Median()
            )
            {
                peaks.Add(k);
            }
        }

        // What is a millionth of the strongest is the taper's leakage, or rounding.
        return peaks.Where(k => power[k] > 1e-6 * peaks.Max(other => power[other])).OrderByDescending(k => power[k]);
    }

    private static bool IsHighest(double[] power, int k, int reach)
    {
        for (int distance = 1; distance <= reach; distance++)
        {
            if (
                power[Math.Max(0, k - distance)] >= power[k]
                || (k + distance < power.Length && power[k + distance] > power[k])
            )
            {
                return false;
            }
        }

        return true;
    }
}
