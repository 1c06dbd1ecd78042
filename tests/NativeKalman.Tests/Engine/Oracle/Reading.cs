using NativeKalman.Engine;

namespace NativeKalman.Tests.Engine;

/// <summary>One value of a system, which is Offset + Z'x[Step] + N(0, Noise).</summary>
internal sealed record Reading(int Index, int Step, double[] Z, double Offset, double Noise, double Value)
{
    /// <summary>All values in order, missing ones included.</summary>
    public static Reading[] Of(KalmanSystem system)
    {
        double[][] sums = Rows(system.Signal, system.States);
        return
        [
            .. Enumerable
                .Range(0, system.Steps)
                .SelectMany(step =>
                    Enumerable
                        .Range(First(system, step), First(system, step + 1) - First(system, step))
                        .Select(k =>
                        {
                            int row = system.Series > 0 ? k % system.Series : k;
                            double[] z = Plain.Times(
                                system.Loadings.Slice(row * sums.Length, sums.Length).ToArray(),
                                sums
                            );
                            double offset = system.Offsets.IsEmpty ? 0 : system.Offsets.Span[row];
                            return new Reading(k, step, z, offset, system.Noise.Span[row], system.Values.Span[k]);
                        })
                ),
        ];
    }

    /// <summary>The index of a step's first value.</summary>
    public static int First(in KalmanSystem system, int step) =>
        system.Series > 0 ? step * system.Series : system.StepStart.Span[step];

    /// <summary>The matrix of a map to sums.</summary>
    public static double[][] Rows(StateSums sums, int states) =>
        !sums.Weights.IsEmpty
            ? [.. sums.Weights.ToArray().Chunk(states)]
            : Plain.Make(sums.SizeFor(states), states, (i, j) =>
                (sums.IsIdentity ? j : sums.Target.Span[j]) == i ? 1 : 0
            );
}
