using NativeKalman.Engine;

namespace NativeKalman.StateSpace;

/// <summary>
/// Draws states and values from a <see cref="KalmanSystem"/>, whose own values are not read. Covariances may be
/// singular, and a diffuse state starts at its mean. Several threads may draw at once.
/// </summary>
internal sealed class SystemSimulator
{
    private readonly KalmanSystem system;
    private readonly int processBlock;
    private readonly double[] processRoots;
    private readonly double[] initialRoot;

    public SystemSimulator(in KalmanSystem system)
    {
        this.system = system;
        int m = system.States;
        ReadOnlySpan<double> covariances = system.ProcessCovariances.Span;
        int b = processBlock = system.ProcessBlock;
        processRoots = new double[covariances.Length];
        for (int entry = 0; entry < system.TableSize; entry++)
        {
            for (int first = 0; first < m; first += b)
            {
                int at = ((entry * m) + first) * b;
                CovarianceRoot.Factor(covariances[at..], Math.Min(b, m - first), b, processRoots.AsSpan(at));
            }
        }

        double[] initial = system.InitialCovariance.ToArray();
        for (int i = 0; i < system.Diffuse.Length; i++)
        {
            if (system.Diffuse.Span[i])
            {
                initial[i + (i * m)] = 0;
            }
        }

        initialRoot = new double[initial.Length];
        CovarianceRoot.Factor(initial, m, m, initialRoot);
    }

    /// <summary>The length of the values of one draw.</summary>
    public int ValueCount =>
        system.Series > 0 ? Require.Size((long)system.Steps * system.Series, "The simulation") : system.Rows;

    /// <summary>The values of one draw, none of them missing.</summary>
    public static double[] DrawValues(in KalmanSystem system, Random random)
    {
        var simulator = new SystemSimulator(system);
        double[] values = new double[simulator.ValueCount];
        simulator.Draw(random, [], values);
        return values;
    }

    /// <summary>One draw: m states a step, unless <paramref name="states"/> is empty, and all values.</summary>
    public void Draw(Random random, Span<double> states, Span<double> values)
    {
        int m = system.States;
        double[] state = new double[m],
            previous = new double[m],
            shocks = new double[m];
        double[] signal = new double[system.SignalSize];
        for (int step = 0; step < system.Steps; step++)
        {
            (state, previous) = (previous, state);
            for (int i = 0; i < m; i++)
            {
                shocks[i] = random.NextGaussian();
            }

            Move(step, previous, shocks, state);
            if (!states.IsEmpty)
            {
                state.CopyTo(states[(step * m)..]);
            }

            Observe(step, Sum(state, signal), random, values);
        }
    }

    /// <summary>y += A x, for A in diagonal blocks of size b.</summary>
    private static void AddProduct(ReadOnlySpan<double> a, int b, ReadOnlySpan<double> x, Span<double> y)
    {
        for (int j = 0; j < x.Length; j++)
        {
            int first = j - (j % b);
            ReadOnlySpan<double> column = a.Slice(j * b, Math.Min(b, x.Length - first));
            for (int i = 0; i < column.Length; i++)
            {
                y[first + i] += column[i] * x[j];
            }
        }
    }

    private void Move(int step, double[] previous, double[] shocks, double[] state)
    {
        int m = system.States;
        Array.Clear(state);
        if (step == 0)
        {
            system.InitialMean.Span.CopyTo(state);
            AddProduct(initialRoot, m, shocks, state);
            return;
        }

        int entry = system.TransitionIndex.IsEmpty ? 0 : system.TransitionIndex.Span[step];
        if (!system.StateIntercepts.IsEmpty)
        {
            system.StateIntercepts.Span.Slice(entry * m, m).CopyTo(state);
        }

        AddProduct(system.Transitions.Span[(entry * m * system.Block)..], system.Block, previous, state);
        AddProduct(processRoots.AsSpan(entry * m * processBlock), processBlock, shocks, state);
    }

    private double[] Sum(double[] state, double[] signal)
    {
        if (system.Signal.IsIdentity)
        {
            return state;
        }

        Array.Clear(signal);
        ReadOnlySpan<int> target = system.Signal.Target.Span;
        for (int i = 0; i < target.Length; i++)
        {
            if (target[i] >= 0)
            {
                signal[target[i]] += state[i];
            }
        }

        return signal;
    }

    private void Observe(int step, double[] signal, Random random, Span<double> values)
    {
        bool shared = system.Series > 0;
        int first = shared ? step * system.Series : system.StepStart.Span[step];
        int end = shared ? first + system.Series : system.StepStart.Span[step + 1];
        for (int k = first; k < end; k++)
        {
            int row = shared ? k - first : k;
            ReadOnlySpan<double> z = system.Loadings.Span.Slice(row * signal.Length, signal.Length);
            double value = system.Offsets.IsEmpty ? 0 : system.Offsets.Span[row];
            for (int i = 0; i < z.Length; i++)
            {
                value += z[i] * signal[i];
            }

            value += Math.Sqrt(system.Noise.Span[row]) * random.NextGaussian();
            values[k] = double.IsFinite(value) ? value : throw Overflow(step);
        }
    }

    private static NumericalException Overflow(int step) =>
        new NumericalException("The simulation overflows", "the model is explosive, so ask for fewer rows.").At(step);
}
