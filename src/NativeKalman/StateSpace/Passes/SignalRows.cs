using NativeKalman.Engine;

namespace NativeKalman.StateSpace;

/// <summary>
/// Once correlated noise has been dealt with, the engine's signal is no longer Z x. So each step gets the original rows
/// as well, with their values missing, and the signal is read from those.
/// </summary>
internal static class SignalRows
{
    public static KalmanSystem Append(in KalmanSystem system, in KalmanSystem original, int p, PassMemory memory)
    {
        int all = system.States,
            m = original.States;
        Memory<double> values = memory.Zeros(2L * system.Values.Length);
        values.Span.Fill(double.NaN);
        for (int step = 0; step < system.Steps; step++)
        {
            system.Values.Entry(step, p).CopyTo(values.Entry(2 * step, p));
        }

        Memory<double> loadings = memory.Zeros(2L * system.Loadings.Length),
            noise = memory.Zeros(2L * system.Rows);
        for (int row = 0; row < system.Rows; row++)
        {
            int place = row + (row / p * p);
            noise.Span[place] = noise.Span[place + p] = system.Noise.Span[row];
            system.Loadings.Entry(row, all).CopyTo(loadings.Entry(place, all));
            original.Loadings.Entry(row % original.Rows, m).CopyTo(loadings.Entry(place + p, all));
        }

        return system with
        {
            Series = 2 * system.Series,
            StepStart = system.Series > 0 ? default : memory.Ramp(system.Steps + 1, 2 * p),
            Values = values,
            Loadings = loadings,
            Noise = noise,
        };
    }

    /// <summary>Copies out what belongs to the appended rows.</summary>
    public static void Extract(Memory<double> table, int p, Span<double> destination)
    {
        for (int step = 0; step * p < destination.Length; step++)
        {
            table.Entry((2 * step) + 1, p).CopyTo(destination[(step * p)..]);
        }
    }
}
