using NativeKalman.Interop;

namespace NativeKalman.Backends;

/// <summary>
/// m independent AR(1) states, each seen by one series, in coordinates mixed by a reflection H. Every matrix of the
/// system is dense, yet scalar recursions give its answers.
/// </summary>
internal sealed class RotatedChains
{
    public const int Rows = 12;
    public const double Noise = 0.5;

    private readonly int m;

    public RotatedChains(int states)
    {
        m = states;
        Values = new double[Rows * m];
        for (int cell = 0; cell < Values.Length; cell++)
        {
            Values[cell] = cell % 7 == 3 ? double.NaN : Math.Sin(cell * cell);
        }

        Smoothed = new double[Values.Length];
        for (int chain = 0; chain < m; chain++)
        {
            LogLikelihood += Run(chain);
        }
    }

    /// <summary>Row after row.</summary>
    public double[] Values { get; }

    /// <summary>From a start of N(0, I).</summary>
    public double LogLikelihood { get; }

    /// <summary>The signal's mean behind each value, given them all.</summary>
    public double[] Smoothed { get; }

    /// <summary>H = I - 2 u u', for u along (1, 2, ..., m). It is symmetric.</summary>
    public double[] Loadings => Make(Reflection);

    public double[] Transition => Rotated(Coefficient);

    public double[] Process => Rotated(Variance);

    /// <summary>The filter's log-likelihood, by one call of its kernel.</summary>
    public static KnownAnswer Filter(int states) => new($"Kalman filter of order {states}", kernels =>
        {
            var chains = new RotatedChains(states);
            return ([chains.FilterWith(kernels)], [chains.LogLikelihood]);
        });

    private static double Coefficient(int chain) => 0.9 * Math.Cos(1 + chain);

    private static double Variance(int chain) => 1 + (0.5 * Math.Sin(chain));

    private double Reflection(int i, int j) =>
        (i == j ? 1 : 0) - (12.0 * (i + 1) * (j + 1) / (m * (m + 1) * ((2 * m) + 1)));

    private double[] Rotated(Func<int, double> diagonal) =>
        Make((i, j) => Enumerable.Range(0, m).Sum(k => Reflection(i, k) * Reflection(j, k) * diagonal(k)));

    private double[] Make(Func<int, int, double> entry) =>
        [.. Enumerable.Range(0, m * m).Select(at => entry(at % m, at / m))];

    /// <summary>One chain's filter, and then Rauch, Tung and Striebel's smoother.</summary>
    private double Run(int chain)
    {
        double phi = Coefficient(chain),
            a = 0,
            p = 1,
            logLikelihood = 0;
        double[] gains = new double[Rows];
        for (int t = 0; t < Rows; t++)
        {
            if (Values[(t * m) + chain] is var y && !double.IsNaN(y))
            {
                double f = p + Noise;
                logLikelihood -= 0.5 * (Math.Log(2 * Math.PI * f) + ((y - a) * (y - a) / f));
                (a, p) = (a + (p / f * (y - a)), p * Noise / f);
            }

            double predicted = (phi * phi * p) + Variance(chain);
            (Smoothed[(t * m) + chain], gains[t]) = (a, phi * p / predicted);
            (a, p) = (phi * a, predicted);
        }

        for (int at = ((Rows - 2) * m) + chain; at >= 0; at -= m)
        {
            Smoothed[at] += gains[at / m] * (Smoothed[at + m] - (phi * Smoothed[at]));
        }

        return logLikelihood;
    }

    private unsafe double FilterWith(IKernels kernels)
    {
        const int Header = NativeMethods.NKAL_STATE_HEADER;
        double[] state = new double[Header + (2 * m) + (2 * m * m)];
        Make((i, j) => i == j ? 1 : 0).CopyTo(state, Header + (2 * m));
        fixed (
            double* transition = Transition,
                process = Process,
                loadings = Loadings,
                noise = Enumerable.Repeat(Noise, m).ToArray(),
                values = Values,
                start = state
        )
        {
            var system = new nkal_system
            {
                transitions = transition,
                process = process,
                values = values,
                loadings = loadings,
                noise = noise,
                signal = new() { count = m },
                states = m,
                transition_block = m,
                process_block = m,
                series = m,
                widest = m,
            };
            nkal_filter_outputs none = default;
            var segment = new nkal_segment { end = Rows };
            using var workspace = Scratch.Rent(kernels.KalmanSizes(&system, squareRoot: false).workspace);
            KernelStatus status = kernels.KalmanFilter(&system, &none, &segment, start, workspace.Pointer);
            return status == KernelStatus.Ok ? segment.log_likelihood : double.NaN;
        }
    }
}
