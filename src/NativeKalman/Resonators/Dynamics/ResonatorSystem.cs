using System.Numerics;
using NativeKalman.Engine;
using NativeKalman.Factorization;

namespace NativeKalman.Resonators;

/// <summary>
/// A model on some steps, described to the engine. Component j has its coefficient on eigenfunction n in state
/// 2 (j N + n), and the rate of that in the next.
/// </summary>
internal sealed class ResonatorSystem
{
    /// <summary>About how many matrices of the state's size a pass works in, beside its history.</summary>
    public const int WorkingCovariances = 12;

    private readonly ResonatorModel model;
    private readonly Timeline times;
    private readonly bool drifts;

    /// <summary>
    /// The gap of each entry of the table. With a drifting frequency, entry e leads from step e to the next.
    /// </summary>
    private readonly ReadOnlyMemory<double> gaps;

    /// <summary>For each component and eigenfunction, the kernel's density at a magnitude of 1.</summary>
    private readonly double[][] densities;

    public ResonatorSystem(ResonatorModel model, FieldSteps steps, CancellationToken cancellationToken = default)
    {
        model.RequireMemory(WorkingCovariances);
        this.model = model;
        times = steps.Times;
        drifts = model.Components.Any(component => component.Track is not null);
        int n = times.Count,
            m = model.StateCount;
        gaps =
            n < 2 ? new double[1]
            : drifts ? Enumerable.Range(1, n - 1).Select(times.GapBefore).ToArray()
            : times.DistinctGaps;
        densities =
        [
            .. model.Components.Select(component =>
                Array.ConvertAll(Eigenvalues.ToArray(), lambda =>
                    component.Kernel.UnitDensity(lambda, model.Domain.Dimension)
                )
            ),
        ];
        (double[] transitions, double[] covariances) = Discretize(cancellationToken);
        (double[] start, bool[] diffuse) = Start();
        Value = new KalmanSystem
        {
            States = m,
            Steps = n,
            Block = 2,
            Transitions = transitions,
            ProcessCovariances = covariances,
            TransitionIndex = drifts
                ? Enumerable.Range(-1, n).Select(entry => Math.Max(0, entry)).ToArray()
                : times.GapIndex,
            Signal = Sum(model, Enumerable.Range(0, model.Components.Count)),
            Series = steps.Series,
            StepStart = steps.StepStart,
            Values = steps.Values,
            Loadings = steps.Loadings,
            Noise = Enumerable.Repeat(model.NoiseVariance, steps.Rows).ToArray(),
            Offsets = Enumerable.Repeat(model.Mean, steps.Rows).ToArray(),
            InitialCovariance = start,
            Diffuse = diffuse.Contains(true) ? diffuse : [],
        };
    }

    public KalmanSystem Value { get; }

    private ReadOnlySpan<double> Eigenvalues => model.Basis.Eigenvalues.Span;

    private double FirstTime => times.Count > 0 ? times.Times.Span[0] : 0;

    /// <summary>The coefficients of the sum of some components.</summary>
    public static StateSums Sum(ResonatorModel model, IEnumerable<int> components)
    {
        int size = model.Basis.Size;
        int Target(int state) => state % 2 == 0 && components.Contains(state / 2 / size) ? state / 2 % size : -1;
        return new StateSums(Enumerable.Range(0, model.StateCount).Select(Target).ToArray(), size);
    }

    /// <summary>For each of some components in turn, its coefficients and then their rates.</summary>
    public static StateSums WithRates(ResonatorModel model, int[] components)
    {
        int size = model.Basis.Size;
        int Target(int state) =>
            Array.IndexOf(components, state / 2 / size) is >= 0 and int place
                ? (((2 * place) + (state % 2)) * size) + (state / 2 % size)
                : -1;
        return new StateSums(
            Enumerable.Range(0, model.StateCount).Select(Target).ToArray(),
            2 * components.Length * size
        );
    }

    /// <summary>Filters and sweeps back, and returns the log-likelihood.</summary>
    public double Reverse(in ReverseOutputs outputs, in PassSettings settings) =>
        KalmanEngine.Reverse(Value, outputs, settings with { Frugal = true }).LogLikelihood;

    /// <summary>One reverse sweep, chained from the table and the start to the model's parameters.</summary>
    /// <param name="settings">Of the pass.</param>
    /// <param name="needsFrequency">
    /// Whether a component's derivative by its frequency is wanted; NaN if it is not.
    /// </param>
    public ResonatorGradient Gradient(in PassSettings settings, Func<int, bool>? needsFrequency = null)
    {
        double[] gradT = new double[Value.Transitions.Length],
            gradQ = new double[gradT.Length];
        double[] gradStart = new double[Value.InitialCovariance.Length],
            gradNoise = new double[Value.Rows],
            gradMean = new double[Value.Rows];
        var outputs = new ReverseOutputs
        {
            TransitionGradient = gradT,
            ProcessCovarianceGradient = gradQ,
            InitialCovarianceGradient = gradStart,
            NoiseGradient = gradNoise,
            OffsetGradient = gradMean,
        };
        double logLikelihood = Reverse(outputs, settings);
        CancellationToken cancellationToken = settings.CancellationToken;
        return new ResonatorGradient
        {
            LogLikelihood = logLikelihood,
            Mean = gradMean.Sum(),
            NoiseVariance = gradNoise.Sum(),
            Components =
            [
                .. model.Components.Select(
                    (_, j) => Chain(j, needsFrequency?.Invoke(j) ?? true, gradT, gradQ, gradStart, cancellationToken)
                ),
            ],
            Backend = settings.Backend ?? Backend.Auto,
        };
    }

    private (double[] Transitions, double[] Covariances) Discretize(CancellationToken cancellationToken)
    {
        double[] transitions = new double[
            Require.Size(2L * model.StateCount * gaps.Length, "The table of transitions")
        ];
        double[] covariances = new double[transitions.Length];
        for (int entry = 0, at = 0; entry < gaps.Length; entry++)
        {
            cancellationToken.ThrowIfCancellationRequested();
            for (int j = 0; j < densities.Length; j++)
            {
                ResonatorComponent component = model.Components[j];
                OscillatorStep<double> step = default;
                for (int n = 0; n < densities[j].Length; n++, at += 4)
                {
                    double a = component.DampingAt(Eigenvalues[n]);
                    step =
                        n > 0 && a == component.DampingAt(Eigenvalues[n - 1])
                            ? step
                            : Step(component, entry, a, a, 0.0);
                    double q = component.Kernel.Magnitude * component.Kernel.Magnitude * densities[j][n];
                    (transitions[at], transitions[at + 1], transitions[at + 2], transitions[at + 3]) = (
                        step.T11,
                        step.T21,
                        step.T12,
                        step.T22
                    );
                    (covariances[at], covariances[at + 1], covariances[at + 2], covariances[at + 3]) = (
                        q * step.Q11,
                        q * step.Q12,
                        q * step.Q12,
                        q * step.Q22
                    );
                    RequireFinite(step.T11 + step.T21 + (q * (step.Q11 + step.Q22)), component);
                }
            }
        }

        return (transitions, covariances);
    }

    private (double[] Covariance, bool[] Diffuse) Start()
    {
        int m = model.StateCount,
            i = 0;
        double[] covariance = new double[m * m];
        bool[] diffuse = new bool[m];
        for (int j = 0; j < densities.Length; j++)
        {
            ResonatorComponent component = model.Components[j];
            for (int n = 0; n < densities[j].Length; n++, i += 2)
            {
                (double value, double rate) = component.StartVariances(
                    Eigenvalues[n],
                    component.FrequencyAt(FirstTime)
                );
                covariance[i * (m + 1)] = RequireFinite(densities[j][n] * value, component);
                covariance[(i + 1) * (m + 1)] = RequireFinite(densities[j][n] * rate, component);
                diffuse[i] = diffuse[i + 1] = component.StartsDiffuse(Eigenvalues[n]);
            }
        }

        return (covariance, diffuse);
    }

    // Q = s² S U, for the unit density S and the covariance U of a step under unit noise; the start is S (P11, P22).
    private ComponentGradient Chain(
        int j,
        bool withFrequency,
        double[] gradT,
        double[] gradQ,
        double[] gradStart,
        CancellationToken cancellationToken
    )
    {
        ResonatorComponent component = model.Components[j];
        int m = model.StateCount;
        double s = component.Kernel.Magnitude,
            first = component.FrequencyAt(FirstTime);
        double frequency = 0,
            damping = 0,
            diffusion = 0,
            lengthScale = 0,
            magnitude = 0;
        for (int n = 0, i = 2 * j * densities[j].Length; n < densities[j].Length; n++, i += 2)
        {
            cancellationToken.ThrowIfCancellationRequested();
            double lambda = Eigenvalues[n],
                a = component.DampingAt(lambda),
                density = densities[j][n];
            double gradValue = gradStart[i * (m + 1)],
                gradRate = gradStart[(i + 1) * (m + 1)];
            bool isStationary = component.Start is null && a > 0;

            // The entries of T and of U, weighted by their gradients, with their slopes along one direction.
            (Dual Transition, Dual Noise) Along(int state, Dual dampingAt, Dual shift)
            {
                (Dual transition, Dual noise) = (0, 0);
                for (int entry = 0, at = 2 * state; entry < gaps.Length; entry++, at += 2 * m)
                {
                    OscillatorStep<Dual> step = Step(component, entry, a, dampingAt, shift);
                    transition +=
                        (step.T11 * gradT[at])
                        + (step.T21 * gradT[at + 1])
                        + (step.T12 * gradT[at + 2])
                        + (step.T22 * gradT[at + 3]);
                    noise +=
                        (step.Q11 * gradQ[at])
                        + (step.Q12 * (gradQ[at + 1] + gradQ[at + 2]))
                        + (step.Q22 * gradQ[at + 3]);
                }

                // The stationary variances under unit noise are 1 / 2ab and 1 / 2a.
                Dual omega = Math.Tau * (first + shift),
                    b = (dampingAt * dampingAt / 2) + (omega * omega);
                return (transition, isStationary ? noise + (((gradValue / b) + gradRate) / (2 * dampingAt)) : noise);
            }

            double Slope((Dual Transition, Dual Noise) sums) =>
                sums.Transition.Slope + (s * s * density * sums.Noise.Slope);
            (Dual Transition, Dual Noise) byDamping = Along(i, new Dual(a, 1), 0);
            (double value, double rate) = isStationary ? (0, 0) : component.StartVariances(lambda, first);
            frequency += withFrequency ? Slope(Along(i, a, new Dual(0, 1))) : double.NaN;
            damping += Slope(byDamping);
            diffusion += Slope(byDamping) * lambda;
            lengthScale +=
                ((s * s * byDamping.Noise.Value) + (value * gradValue) + (rate * gradRate))
                * density
                * component.Kernel.LogDensitySlope(lambda, model.Domain.Dimension);
            magnitude += 2 * s * density * byDamping.Noise.Value;
        }

        return new ComponentGradient(frequency, damping, diffusion, lengthScale, magnitude);
    }

    /// <summary>
    /// The step of one table entry. <paramref name="shift"/> is zero, and carries the derivative by the frequency.
    /// </summary>
    private OscillatorStep<T> Step<T>(ResonatorComponent component, int entry, double damping, T a, T shift)
        where T : struct,
            IAdditionOperators<T, T, T>,
            ISubtractionOperators<T, T, T>,
            IMultiplyOperators<T, T, T>,
            IMultiplyOperators<T, double, T>,
            IMultiplicativeIdentity<T, T>
    {
        OscillatorStep<T> Over(double frequency, double gap) =>
            OscillatorStep<T>.Over(
                a,
                ((T.MultiplicativeIdentity * frequency) + shift) * Math.Tau,
                damping + (Math.Tau * frequency),
                gap
            );

        if (component.Track is null || times.Count < 2)
        {
            return Over(component.FrequencyAt(FirstTime), gaps.Span[entry]);
        }

        OscillatorStep<T>? whole = null;
        foreach (
            (double frequency, double length) in component.Track.Stretches(
                times.Times.Span[entry],
                times.Times.Span[entry + 1],
                gaps.Span[entry]
            )
        )
        {
            whole = whole?.Then(Over(frequency, length)) ?? Over(frequency, length);
        }

        return whole!.Value;
    }

    private static double RequireFinite(double number, ResonatorComponent component) =>
        double.IsFinite(number)
            ? number
            : throw new NumericalException(
                $"The variance of {component.Name} overflows; check its parameters and the unit of time."
            );
}
