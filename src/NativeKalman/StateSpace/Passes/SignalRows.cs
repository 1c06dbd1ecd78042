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
            m = original.States,
            sets = system.Series > 0 ? 1 : system.Steps;
        Memory<double> values = memory.Unset(system.Values.Length + ((long)system.Steps * p)),
            noise = memory.Unset(system.Rows + ((long)sets * p)),
            loadings = memory.Zeros((long)noise.Length * all);
        Memory<int> starts = system.Series > 0 ? default : memory.Ramp(system.Steps + 1);
        values.Span.Fill(double.NaN);
        for (int step = 0; step < system.Steps; step++)
        {
            (int first, int end) = Bounds(system, step);
            system.Values[first..end].CopyTo(values[(first + (step * p))..]);
            if (!starts.IsEmpty)
            {
                starts.Span[step + 1] = end + ((step + 1) * p);
            }
        }

        for (int set = 0; set < sets; set++)
        {
            (int first, int end) = Bounds(system, set);
            int source = original.Series > 0 ? 0 : set * p;
            system.Noise[first..end].CopyTo(noise[(first + (set * p))..]);
            system.Loadings[(first * all)..(end * all)].CopyTo(loadings[((first + (set * p)) * all)..]);
            original.Noise.Slice(source, p).CopyTo(noise[(end + (set * p))..]);
            Span<double> appended = loadings.Span[((end + (set * p)) * all)..];
            ReadOnlySpan<double> rows = original.Loadings.Span[(source * m)..];
            for (int i = 0; i < p; i++)
            {
                rows.Slice(i * m, m).CopyTo(appended[(i * all)..]);
            }
        }

        return system with
        {
            Series = 2 * system.Series,
            StepStart = starts,
            Values = values,
            Loadings = loadings,
            Noise = noise,
        };
    }

    /// <summary>Copies out what belongs to the rows that were appended to a system.</summary>
    public static void Extract(in KalmanSystem system, Memory<double> table, int p, Span<double> destination)
    {
        for (int step = 0; step * p < destination.Length; step++)
        {
            table.Span.Slice(Bounds(system, step).End - p, p).CopyTo(destination[(step * p)..]);
        }
    }

    private static (int First, int End) Bounds(in KalmanSystem system, int step) =>
        system.Series > 0
            ? (step * system.Series, (step + 1) * system.Series)
            : (system.StepStart.Span[step], system.StepStart.Span[step + 1]);
}
