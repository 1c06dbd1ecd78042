using NativeKalman.Engine;

namespace NativeKalman.StateSpace;

/// <summary>
/// Carries correlated noise as further states, one for each series, that are drawn afresh at every step. The values
/// then have no noise of their own. This is exact for any covariance and any pattern of missing values.
/// </summary>
internal static class NoiseStates
{
    /// <summary>
    /// For a dense system with no offsets, whose first step is the model's step <paramref name="first"/>.
    /// </summary>
    public static KalmanSystem Apply(in KalmanSystem system, ModelMatrix noise, int first, PassMemory memory)
    {
        int m = system.States,
            p = noise.RowCount,
            all = m + p,
            square = Require.Size((long)all * all, "The covariance");
        int entries = noise.Varies ? Math.Max(1, system.Steps) : system.TableSize;
        Memory<double> t = memory.Zeros((long)entries * square),
            q = memory.Zeros(t.Length);
        Memory<double> c = memory.Zeros(system.StateIntercepts.IsEmpty ? 0 : (long)entries * all);
        for (int entry = 0; entry < entries; entry++)
        {
            int source = Source(system, noise, entry);
            Blocks.AddSquare(m, system.Transitions.Entry(source, m * m), m, t.Entry(entry, square), all);
            Join(m, system.ProcessCovariances.Entry(source, m * m), p, noise.At(first + entry), q.Entry(entry, square));
            Blocks.Add(system.StateIntercepts.Entry(source, m), c.Entry(entry, all));
        }

        Memory<double> loadings = memory.Zeros((long)system.Rows * all),
            mean = memory.Zeros(all),
            covariance = memory.Zeros(square);
        for (int row = 0; row < system.Rows; row++)
        {
            system.Loadings.Entry(row, m).CopyTo(loadings.Entry(row, all));
            loadings.Entry(row, all)[m + (row % p)] = 1;
        }

        system.InitialMean.CopyTo(mean);
        Join(m, system.InitialCovariance.Span, p, noise.At(0), covariance.Span);
        return system with
        {
            States = all,
            Block = all,
            Dynamics = null,
            Transitions = t,
            ProcessCovariances = q,
            StateIntercepts = c,
            TransitionIndex = noise.Varies ? memory.Ramp(system.Steps) : system.TransitionIndex,
            Loadings = loadings,
            Noise = memory.Zeros(system.Rows),
            InitialMean = mean,
            InitialCovariance = covariance,
        };
    }

    /// <summary>
    /// The derivatives by the original system. Those by the noise covariance go to <paramref name="gradient"/>.
    /// </summary>
    public static SystemGradient PullBack(
        in KalmanSystem system,
        ModelMatrix noise,
        in SystemGradient grad,
        SlotGradient gradient,
        PassMemory memory
    )
    {
        int m = system.States,
            p = noise.RowCount,
            all = m + p,
            square = all * all,
            corner = m * (all + 1);
        var result = SystemGradient.For(
            system,
            !grad.Transitions.IsEmpty,
            !grad.Loadings.IsEmpty,
            values: false,
            memory
        );
        for (int entry = 0; entry < grad.ProcessCovariances.Length / square; entry++)
        {
            int source = Source(system, noise, entry);
            Span<double> gradQ = grad.ProcessCovariances.Entry(entry, square);
            Blocks.AddSquare(m, grad.Transitions.Entry(entry, square), all, result.Transitions.Entry(source, m * m), m);
            Blocks.AddSquare(m, gradQ, all, result.ProcessCovariances.Entry(source, m * m), m);
            Blocks.AddSquare(p, gradQ[corner..], all, gradient.At(Slot.NoiseCovariance, entry), p);
            Blocks.Add(
                grad.StateIntercepts.IsEmpty ? default : grad.StateIntercepts.Entry(entry, all)[..m],
                result.StateIntercepts.Entry(source, m)
            );
        }

        for (int row = 0; row < system.Rows && !grad.Loadings.IsEmpty; row++)
        {
            grad.Loadings.Entry(row, all)[..m].CopyTo(result.Loadings.Entry(row, m));
        }

        Blocks.AddSquare(m, grad.InitialCovariance.Span, all, result.InitialCovariance.Span, m);
        Blocks.AddSquare(m, grad.InitialCovarianceLow.Span, all, result.InitialCovarianceLow.Span, m);
        Blocks.AddSquare(p, grad.InitialCovariance.Span[corner..], all, gradient.At(Slot.NoiseCovariance, 0), p);
        return result with { Noise = default, Values = grad.Values, InitialMean = grad.InitialMean[..m] };
    }

    /// <summary>The model's own states among all.</summary>
    public static StateSums View(int states, int series, PassMemory memory)
    {
        Memory<int> target = memory.Ramp(states + series);
        target.Span[states..].Fill(-1);
        return new StateSums(target, states);
    }

    /// <summary>The entry of the original table that an entry comes from.</summary>
    private static int Source(in KalmanSystem system, ModelMatrix noise, int entry) =>
        !noise.Varies ? entry
        : system.TransitionIndex.IsEmpty ? 0
        : system.TransitionIndex.Span[entry];

    private static void Join(
        int m,
        ReadOnlySpan<double> upper,
        int p,
        ReadOnlySpan<double> lower,
        Span<double> destination
    )
    {
        Blocks.AddSquare(m, upper, m, destination, m + p);
        Blocks.AddSquare(p, lower, p, destination[(m * (m + p + 1))..], m + p);
    }
}
