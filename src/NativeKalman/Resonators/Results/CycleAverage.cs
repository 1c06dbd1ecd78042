using System.Numerics;
using NativeKalman.Backends;

namespace NativeKalman.Resonators;

/// <summary>What an oscillating component does at one place over the whole of the data.</summary>
/// <param name="Amplitude">The mean of its smoothed amplitude.</param>
/// <param name="Peak">When it usually peaks, as a share of a cycle.</param>
/// <param name="Steadiness">1 if the peak comes at that point of every cycle, and near 0 if it wanders.</param>
public readonly record struct CycleAverage(double Amplitude, double Peak, double Steadiness)
{
    private const int MostTimes = 400;

    /// <summary>
    /// Over several places, each counting by its amplitude. Places that peak at different times lower the steadiness.
    /// </summary>
    public static CycleAverage Pool(IReadOnlyCollection<CycleAverage> places)
    {
        ArgumentNullException.ThrowIfNull(places);
        double total = places.Sum(place => place.Amplitude);
        Complex sum = places.Aggregate(Complex.Zero, (before, place) =>
            before + Complex.FromPolarCoordinates(place.Amplitude * place.Steadiness, Math.Tau * place.Peak)
        );
        return new(total / places.Count, (1 + (sum.Phase / Math.Tau)) % 1, total > 0 ? sum.Magnitude / total : 0);
    }

    /// <summary>
    /// The averages at some places, from the smoothed states at the data's distinct times. Cycles count from the
    /// origin.
    /// </summary>
    internal static CycleAverage[] At(
        ResonatorModel model,
        int component,
        Estimates states,
        double[] times,
        double origin,
        Locations places
    )
    {
        int size = model.Basis.Size;
        ResonatorComponent oscillator = model.Components[component];
        double[] functions = model.Basis.Tabulate(places);
        double[] values = new double[size],
            rates = new double[size],
            amplitudes = new double[places.Count];
        var phasors = new Complex[places.Count];

        // The golden ratio spreads a sample over the times without keeping step with any cycle.
        int[] rows =
        [
            .. Enumerable
                .Range(0, Math.Min(times.Length, MostTimes))
                .Select(i => times.Length <= MostTimes ? i : (int)(i * 0.6180339887498949 % 1 * times.Length)),
        ];
        foreach (int row in rows)
        {
            double omega = Math.Tau * oscillator.FrequencyAt(times[row]);
            var back = Complex.FromPolarCoordinates(
                1,
                -Math.Tau * ((oscillator.CyclesUntil(times[row]) - oscillator.CyclesUntil(origin)) % 1)
            );
            for (int n = 0, state = 2 * component * size; n < size; n++, state += 2)
            {
                (values[n], rates[n]) = (states.Mean(row, state), states.Mean(row, state + 1));
            }

            for (int place = 0; place < phasors.Length; place++)
            {
                ReadOnlySpan<double> psi = functions.AsSpan(place * size, size);
                var phasor = new Complex(Spans.Dot(psi, values), -Spans.Dot(psi, rates) / omega);
                amplitudes[place] += phasor.Magnitude;
                phasors[place] += phasor * back;
            }
        }

        return
        [
            .. phasors.Zip(amplitudes, (sum, total) =>
                new CycleAverage(
                    total / rows.Length,
                    (1 - (sum.Phase / Math.Tau)) % 1,
                    total > 0 ? sum.Magnitude / total : 0
                )
            ),
        ];
    }
}
