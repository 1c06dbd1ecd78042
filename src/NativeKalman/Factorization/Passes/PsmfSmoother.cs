using NativeKalman.Backends;
using NativeKalman.Engine;

namespace NativeKalman.Factorization;

/// <summary>
/// A pass learns the dictionary, and the state-space engine then smooths under it, with f linearised about the filtered
/// means. The dictionary's own uncertainty enters as x'V x, as it does in the filter.
/// </summary>
internal sealed class PsmfSmoother
{
    private readonly PsmfRun run;
    private readonly PsmfFilter filter;
    private readonly KalmanSystem system;

    /// <summary>If the run <paramref name="goesBack"/>, its state is that of a later row, and is made vague.</summary>
    public PsmfSmoother(PsmfRun run, TimeSeries data, bool goesBack)
    {
        (this.run, filter) = (run, run.Filter);
        int d = filter.Series,
            m = filter.States,
            n = data.RowCount;
        PsmfFilter start = filter.Clone();
        double[] path = new double[Require.Size((n + 1L) * m, "The states")];
        start.Mean.CopyTo(path, 0);
        run.Advance(data.Values.Span, new PsmfOutputs { Means = path.AsSpan(m) });
        double spread = 0;
        for (int k = 1; k <= n; k++)
        {
            spread += DictionarySpread(path.AsSpan(k * m, m)) / n;
            for (int j = 0; j < m && goesBack; j++)
            {
                start.Covariance[j * (m + 1)] += Math.Pow(path[(k * m) + j] - start.Mean[j], 2) / n;
            }
        }

        double[] loadings = new double[d * m];
        for (int entry = 0; entry < filter.Dictionary.Length; entry++)
        {
            (int j, int i) = Math.DivRem(entry, d);
            loadings[(i * m) + j] = filter.Scales[i] * filter.Dictionary[entry];
        }

        (double[] transitions, double[] intercepts) = Linearize(path, start.Step);
        int entries = intercepts.Length / m;
        new PsmfRun(start, run.Dynamics, run.Backend).Advance([.. Enumerable.Repeat(double.NaN, d)]);
        system = new KalmanSystem
        {
            States = m,
            Steps = n,
            Block = m,
            Transitions = transitions,
            ProcessCovariances = Enumerable.Repeat(filter.ProcessCovariance, entries).SelectMany(q => q).ToArray(),
            StateIntercepts = intercepts,
            TransitionIndex = entries > 1 ? Enumerable.Range(0, n).ToArray() : default,
            Series = d,
            Values = data.Values,
            Loadings = loadings,
            Noise = filter.Noise.Zip(filter.Scales, (noise, scale) => (noise + spread) * scale * scale).ToArray(),
            Offsets = filter.Offsets,
            InitialMean = start.Mean,
            InitialCovariance = start.Covariance,
        };
    }

    /// <summary>The form and the memory of the smoother; the rest is the run's.</summary>
    public PassSettings Settings { get; init; }

    /// <summary>The model's numbers after the pass.</summary>
    public PsmfDefinition Learned => filter.ToDefinition(run.Dynamics);

    public Estimates States()
    {
        double[] means = new double[system.Steps * filter.States],
            variances = new double[means.Length];
        Smooth(new Moments { Mean = means, Variance = variances });
        return new Estimates(means, variances, filter.States, run.Backend);
    }

    public Estimates Signal()
    {
        int d = filter.Series,
            m = filter.States;
        double[] states = new double[system.Steps * m];
        double[] means = new double[system.Values.Length],
            variances = new double[means.Length];
        Smooth(
            new Moments
            {
                Mean = states,
                SignalMean = means,
                SignalVariance = variances,
            }
        );
        for (int k = 0; k < system.Steps; k++)
        {
            double spread = DictionarySpread(states.AsSpan(k * m, m));
            for (int i = 0; i < d; i++)
            {
                variances[(k * d) + i] += spread * filter.Scales[i] * filter.Scales[i];
            }
        }

        return new Estimates(means, variances, d, run.Backend);
    }

    private void Smooth(Moments wanted)
    {
        if (system.Steps > 0)
        {
            PassSettings settings = Settings with
            {
                Backend = run.Backend,
                Progress = run.Progress,
                CancellationToken = run.CancellationToken,
            };
            KalmanEngine.Reverse(system, new ReverseOutputs { Smoothed = wanted }, settings);
        }
    }

    /// <summary>f(x) ≈ T x + c about each row's predecessor, or once if f is linear.</summary>
    private (double[] Transitions, double[] Intercepts) Linearize(double[] path, long step)
    {
        int m = filter.States;
        int entries = filter.Motion is PsmfMotion.RandomWalk or PsmfMotion.Linear
            ? 1
            : Math.Max(1, (path.Length / m) - 1);
        double[] transitions = new double[Require.Size((long)entries * m * m, "The transitions")];
        PsmfDynamics dynamics = run.Dynamics;
        double[] intercepts = new double[entries * m],
            slopes = dynamics.NewSlopes(m);
        for (int k = 0; k < entries; k++)
        {
            Span<double> x = path.AsSpan(k * m, m),
                t = transitions.AsSpan(k * m * m, m * m),
                c = intercepts.AsSpan(k * m, m);
            dynamics.Move(filter.Parameters, step + k + 1, x, c, t, slopes);
            for (int j = 0; j < m; j++)
            {
                Spans.AddScaled(-x[j], t.Slice(j * m, m), c);
            }
        }

        return (transitions, intercepts);
    }

    private double DictionarySpread(ReadOnlySpan<double> x)
    {
        int r = filter.Rank;
        double sum = 0;
        for (int j = 0; j < r; j++)
        {
            sum += x[j] * Spans.Dot(filter.DictionaryCovariance.AsSpan(j * r, r), x[..r]);
        }

        return Math.Max(0, sum);
    }
}
