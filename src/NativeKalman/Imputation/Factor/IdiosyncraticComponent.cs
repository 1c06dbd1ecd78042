using NativeKalman.Backends;
using NativeKalman.Engine;
using NativeKalman.Optimization;

namespace NativeKalman.Imputation;

/// <summary>
/// What the factors leave of one series, as the sum of a smooth process (Matérn 3/2), a rough one (Ornstein-Uhlenbeck)
/// and white noise. The parameters are logarithms: the rate and variance of each process, and the noise variance.
/// </summary>
internal sealed class IdiosyncraticComponent
{
    private const int States = 3;
    private const int Size = 2 * States;
    private const int MostRows = 20_000;

    private static readonly double[] Loadings = [1, 0, 1];

    private readonly double[] values;
    private readonly GapClasses gaps;
    private readonly PassSettings settings;
    private readonly double[] start;
    private readonly double floor;

    // The table of T, that of Q, the covariance at the start and the noise, one after another.
    private readonly double[] entries;

    public IdiosyncraticComponent(
        double[] residuals,
        SeriesEquation equation,
        GapClasses gaps,
        in PassSettings settings
    )
    {
        (values, this.gaps, this.settings, floor) = (residuals, gaps, settings, 1e-4 * equation.Innovation);
        entries = new double[(2 * TableLength) + (States * States) + 1];
        double rate = -Math.Log(Math.Max(equation.Persistence, 0.3)),
            q = equation.Innovation;
        double smoothRate = Math.Min(1, Math.Sqrt(rate)),
            smooth = Math.Min(equation.Variance, q / (smoothRate * smoothRate));
        start = Array.ConvertAll([smoothRate, 0.3 * smooth, 0.3 * rate, 0.6 * equation.Variance, 0.1 * q], Math.Log);
    }

    private int TableLength => gaps.Lengths.Length * Size;

    /// <summary>
    /// Maximises the likelihood, with a weak prior about the first-order fit for the sake of short series.
    /// </summary>
    public double[] Fit(double[]? from)
    {
        int first = Math.Max(0, values.AsSpan().IndexOfAnyExcept(double.NaN));
        KalmanSystem system = Describe(first, Math.Min(MostRows, values.Length - first));
        double[] slopes = new double[entries.Length],
            moved = new double[entries.Length],
            point = new double[start.Length];
        double Objective(ReadOnlySpan<double> at, Span<double> gradient)
        {
            Tabulate(at, entries);
            var outputs = new ReverseOutputs
            {
                TransitionGradient = slopes.AsSpan(0, TableLength),
                ProcessCovarianceGradient = slopes.AsSpan(TableLength, TableLength),
                InitialCovarianceGradient = slopes.AsSpan(2 * TableLength, States * States),
                NoiseGradient = slopes.AsSpan(^1),
            };
            double value = KalmanEngine.Reverse(system, outputs, settings).LogLikelihood;

            // The engine's gradient is exact; only the small table is differenced.
            for (int j = 0; j < point.Length; j++)
            {
                const double Step = 1e-4,
                    PriorVariance = 9;
                (value, gradient[j]) = (
                    value - (Math.Pow(at[j] - start[j], 2) / (2 * PriorVariance)),
                    (start[j] - at[j]) / PriorVariance
                );
                for (int sign = -1; sign <= 1; sign += 2)
                {
                    at.CopyTo(point);
                    point[j] += sign * Step;
                    Tabulate(point, moved);
                    gradient[j] += sign * Spans.Dot(slopes, moved) / (2 * Step);
                }
            }

            return value;
        }

        var search = new SearchOptions
        {
            Tolerance = 0.1,
            Confirm = false,
            MaxIterations = 40,
            Scale = [1, 1, 1, 1, 1],
        };
        return QuasiNewton.Maximize(Objective, from ?? start, search).Point;
    }

    /// <summary>
    /// The mean and variance at every row, noise included, and each value's standardised prediction error.
    /// </summary>
    public (double[] Means, double[] Variances, double[] Innovations) Smooth(double[] parameters)
    {
        int n = values.Length;
        double[] means = new double[n],
            variances = new double[n],
            innovations = new double[n];
        Tabulate(parameters, entries);
        KalmanSystem system = Describe(0, n);
        KalmanEngine.Reverse(
            system,
            new()
            {
                Smoothed = new() { SignalMean = means, SignalVariance = variances },
            },
            settings
        );
        KalmanEngine.Filter(system, new() { Residuals = innovations }, settings);
        return (means, Array.ConvertAll(variances, variance => variance + entries[^1]), innovations);
    }

    private KalmanSystem Describe(int first, int count) =>
        new()
        {
            States = States,
            Steps = count,
            Block = 2,
            Transitions = entries.AsMemory(0, TableLength),
            ProcessCovariances = entries.AsMemory(TableLength, TableLength),
            TransitionIndex = gaps.Lengths.Length > 1 ? gaps.Index.AsMemory(first, count) : default,
            InitialCovariance = entries.AsMemory(2 * TableLength, States * States),
            Series = 1,
            Values = values.AsMemory(first, count),
            Loadings = Loadings,
            Noise = entries.AsMemory(^1),
        };

    /// <summary>
    /// The smooth process's second state is its slope over its rate, so its stationary covariance is a multiple of I.
    /// </summary>
    private void Tabulate(ReadOnlySpan<double> parameters, Span<double> table)
    {
        (double smooth, double rough) = (Math.Exp(parameters[1]), Math.Exp(parameters[3]));
        for (int g = 0; g < gaps.Lengths.Length; g++)
        {
            double x = Math.Exp(parameters[0]) * gaps.Lengths[g],
                a = Math.Exp(-x),
                b = Math.Exp(-Math.Exp(parameters[2]) * gaps.Lengths[g]);

            // Q = P - T P T', with a series where its first entry would cancel.
            double level =
                x < 0.01 ? x * x * x * ((4.0 / 3) - (2 * x) + (1.6 * x * x)) : 1 - (a * a * (1 + (2 * x * (1 + x))));
            double cross = 2 * a * a * x * x,
                slope = 1 - (a * a * (1 - (2 * x * (1 - x))));
            ReadOnlySpan<double> t = [a * (1 + x), -a * x, a * x, a * (1 - x), b, 0];
            ReadOnlySpan<double> q =
            [
                smooth * level,
                smooth * cross,
                smooth * cross,
                smooth * slope,
                rough * (1 - (b * b)),
                0,
            ];
            t.CopyTo(table[(g * Size)..]);
            q.CopyTo(table[(TableLength + (g * Size))..]);
        }

        ReadOnlySpan<double> rest = [smooth, 0, 0, 0, smooth, 0, 0, 0, rough, floor + Math.Exp(parameters[4])];
        rest.CopyTo(table[(2 * TableLength)..]);
    }
}
