using NativeKalman.Engine;

namespace NativeKalman.Tests.Engine;

/// <summary>A part of a system that the log-likelihood is differentiated by.</summary>
internal enum SystemPart
{
    Transition,
    ProcessCovariance,
    StateIntercept,
    Loading,
    Noise,
    Offset,
    Value,
    InitialMean,
    InitialCovariance,
}

/// <summary>The derivative of the oracle's log-likelihood along a random direction in one part of a system.</summary>
internal sealed record Slope(SystemPart Part, double[] Direction, double Value)
{
    public static Slope[] ByDifferences(KalmanSystem system, double unit, double step, int seed)
    {
        Random random = RandomSource.Create(seed, stream: -1);
        int m = system.States;
        double square = unit * unit;
        return
        [
            Along(SystemPart.Transition, system.Transitions, Blocks(system.TableSize, system.Block, 1, false), x =>
                system with
                {
                    Transitions = x,
                }
            ),
            Along(
                SystemPart.ProcessCovariance,
                system.ProcessCovariances,
                Blocks(system.TableSize, system.ProcessBlock, square, true),
                x => system with { ProcessCovariances = x }
            ),
            Along(SystemPart.StateIntercept, system.StateIntercepts, Draw(system.TableSize * m, unit), x =>
                system with
                {
                    StateIntercepts = x,
                }
            ),
            Along(SystemPart.Loading, system.Loadings, Draw(system.Loadings.Length, 1), x =>
                system with
                {
                    Loadings = x,
                }
            ),
            Along(SystemPart.Noise, system.Noise, Draw(system.Rows, square), x => system with { Noise = x }),
            Along(SystemPart.Offset, system.Offsets, Draw(system.Rows, unit), x => system with { Offsets = x }),
            Along(SystemPart.Value, system.Values, Draw(system.Values.Length, unit), x => system with { Values = x }),
            Along(SystemPart.InitialMean, system.InitialMean, Draw(m, unit), x => system with { InitialMean = x }),
            Along(SystemPart.InitialCovariance, system.InitialCovariance, Blocks(1, m, square, true), x =>
                system with
                {
                    InitialCovariance = x,
                }
            ),
        ];

        double[] Draw(int count, double scale) => Plain.Make(count, _ => scale * random.NextGaussian() / Math.Sqrt(m));

        double[] Blocks(int entries, int b, double scale, bool symmetric)
        {
            double[] free = Draw(entries * m * b, scale);
            return Plain.Make(free.Length, at =>
            {
                int column = at / b,
                    j = column % m,
                    i = j - (j % b) + (at % b);
                return i >= m ? 0
                    : symmetric ? (free[at] + free[((column - j + i) * b) + (j % b)]) / 2
                    : free[at];
            });
        }

        // Central differences at two steps, extrapolated. Where the two are far apart, the step was too long.
        Slope Along(
            SystemPart part,
            ReadOnlyMemory<double> point,
            double[] direction,
            Func<double[], KalmanSystem> rebuild
        )
        {
            for (double h = step; ; h /= 10)
            {
                double near = (At(h) - At(-h)) / (2 * h),
                    far = (At(2 * h) - At(-2 * h)) / (4 * h);
                if (Math.Abs(near - far) <= 1e-3 * (1 + Math.Abs(near)) || h < step / 50)
                {
                    return new Slope(part, direction, ((4 * near) - far) / 3);
                }
            }

            double At(double distance) =>
                DenseOracle.LogLikelihoodOf(
                    rebuild(
                        Plain.Make(direction.Length, i =>
                            (point.IsEmpty ? 0 : point.Span[i]) + (distance * direction[i])
                        )
                    )
                );
        }
    }
}
