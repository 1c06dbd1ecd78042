using MathNet.Numerics.LinearAlgebra;
using NativeKalman.Backends;

namespace NativeKalman.Factorization;

/// <summary>f and its parameters θ, in x[k] = f(x[k-1]) + noise. It is immutable. Time counts in rows.</summary>
public sealed class PsmfDynamics
{
    private double[] parameters;

    private PsmfDynamics(PsmfDynamicsKind kind, ReadOnlySpan<double> parameters)
    {
        Require.Finite(parameters, nameof(parameters));
        (Kind, this.parameters) = (kind, parameters.ToArray());
    }

    /// <summary>f(x) = x.</summary>
    public static PsmfDynamics RandomWalk { get; } = new(PsmfDynamicsKind.RandomWalk, []);

    /// <summary>The form of f.</summary>
    public PsmfDynamicsKind Kind { get; }

    /// <summary>
    /// θ, which a fit learns: A column after column, the frequencies, or a, f, b, c, g, h for each coefficient in turn.
    /// </summary>
    public ReadOnlyMemory<double> Parameters => parameters;

    internal Matern32? Matern { get; private init; }

    /// <summary>Null for built-in dynamics, and for custom ones that came from a file.</summary>
    internal DifferentiatedDynamics? Function { get; private init; }

    internal double[] Lower { get; private init; } = [];

    internal double[] Upper { get; private init; } = [];

    internal PsmfMotion Motion =>
        Kind switch
        {
            PsmfDynamicsKind.RandomWalk => PsmfMotion.RandomWalk,
            PsmfDynamicsKind.Cosine => PsmfMotion.Cosine,
            PsmfDynamicsKind.Harmonic => PsmfMotion.Harmonic,
            PsmfDynamicsKind.Custom => PsmfMotion.Given,
            _ => PsmfMotion.Linear,
        };

    /// <summary>
    /// f(x) = A x. A may have more rows than there are coefficients, which are then the first states.
    /// </summary>
    public static PsmfDynamics Linear(Matrix<double> transition)
    {
        ArgumentNullException.ThrowIfNull(transition);
        return new(
            PsmfDynamicsKind.Linear,
            Require.Matrix(transition, transition.RowCount, transition.RowCount, nameof(transition))
        );
    }

    /// <summary>cos(2π f k + x), with a frequency f in cycles per row for each coefficient.</summary>
    public static PsmfDynamics Cosine(params ReadOnlySpan<double> frequencies) =>
        new(PsmfDynamicsKind.Cosine, frequencies);

    /// <summary>
    /// a sin(2π f k + b x) + c cos(2π g k + h x), with a row (a, f, b, c, g, h) for each coefficient.
    /// </summary>
    public static PsmfDynamics Harmonic(Matrix<double> terms)
    {
        ArgumentNullException.ThrowIfNull(terms);
        Require.Matrix(terms, terms.RowCount, PsmfSteps.HarmonicParameters, nameof(terms));
        return new(PsmfDynamicsKind.Harmonic, terms.ToRowMajorArray());
    }

    /// <summary>
    /// Smooth coefficients, discretised exactly. The state is the r coefficients and then their r slopes.
    /// </summary>
    /// <param name="lengthScale">In rows.</param>
    /// <param name="variance">Of each coefficient.</param>
    public static PsmfDynamics Matern32(double lengthScale, double variance = 1) =>
        new(PsmfDynamicsKind.Matern32, []) { Matern = new Matern32(lengthScale, variance) };

    /// <summary>
    /// Any differentiable f. Its derivatives are worked out exactly, at a call for each state and parameter.
    /// </summary>
    /// <param name="function">f.</param>
    /// <param name="parameters">θ.</param>
    /// <param name="lower">The least that learning may make each parameter; empty for no limits.</param>
    /// <param name="upper">The most; empty for no limits.</param>
    public static PsmfDynamics Custom(
        DynamicsFunction function,
        ReadOnlySpan<double> parameters,
        ReadOnlySpan<double> lower = default,
        ReadOnlySpan<double> upper = default
    )
    {
        ArgumentNullException.ThrowIfNull(function);
        return Custom(new ForwardDerivatives(function).Evaluate, parameters, lower, upper);
    }

    /// <summary>Any differentiable f that supplies its own derivatives, at one call a row.</summary>
    /// <inheritdoc cref="Custom(DynamicsFunction, ReadOnlySpan{double}, ReadOnlySpan{double}, ReadOnlySpan{double})"/>
    public static PsmfDynamics Custom(
        DifferentiatedDynamics function,
        ReadOnlySpan<double> parameters,
        ReadOnlySpan<double> lower = default,
        ReadOnlySpan<double> upper = default
    )
    {
        ArgumentNullException.ThrowIfNull(function);
        var dynamics = new PsmfDynamics(PsmfDynamicsKind.Custom, parameters)
        {
            Function = function,
            Lower = Limits(lower, parameters.Length, double.NegativeInfinity, nameof(lower)),
            Upper = Limits(upper, parameters.Length, double.PositiveInfinity, nameof(upper)),
        };
        for (int i = 0; i < parameters.Length; i++)
        {
            if (!(dynamics.Lower[i] <= parameters[i] && parameters[i] <= dynamics.Upper[i]))
            {
                throw new ArgumentException($"parameters[{i}] does not lie between lower[{i}] and upper[{i}].");
            }
        }

        return dynamics;
    }

    /// <summary>Custom dynamics as a file keeps them: θ without its function.</summary>
    internal static PsmfDynamics Detached(ReadOnlySpan<double> parameters) => new(PsmfDynamicsKind.Custom, parameters);

    internal PsmfDynamics With(ReadOnlySpan<double> learned)
    {
        var copy = (PsmfDynamics)MemberwiseClone();
        copy.parameters = parameters.Length == 0 ? [] : learned.ToArray();
        return copy;
    }

    /// <summary>m, for r coefficients and a state of the given length.</summary>
    internal int StateCount(int rank, int given)
    {
        int states = Kind switch
        {
            PsmfDynamicsKind.Linear => (int)Math.Round(Math.Sqrt(parameters.Length)),
            PsmfDynamicsKind.Cosine => parameters.Length,
            PsmfDynamicsKind.Harmonic => parameters.Length / PsmfSteps.HarmonicParameters,
            PsmfDynamicsKind.Matern32 => 2 * rank,
            PsmfDynamicsKind.Custom => Math.Max(rank, given),
            _ => rank,
        };
        return states < rank || (states > rank && Motion is PsmfMotion.Cosine or PsmfMotion.Harmonic)
            ? throw new ArgumentException(
                $"The dynamics move {states} coefficients, and the dictionary has {rank} columns."
            )
            : states;
    }

    /// <summary>
    /// Writes f(x) for row <paramref name="step"/> and its Jacobian, under the parameters that a filter holds.
    /// Custom dynamics put the derivatives by θ in <paramref name="slopes"/>.
    /// </summary>
    internal void Move(
        double[] theta,
        long step,
        ReadOnlySpan<double> x,
        Span<double> next,
        Span<double> jacobian,
        Span<double> slopes
    )
    {
        if (Kind != PsmfDynamicsKind.Custom)
        {
            PsmfSteps.Move(Motion, theta, step, x, next, jacobian, slopes);
            return;
        }

        next.Clear();
        jacobian.Clear();
        slopes.Clear();
        (
            Function
            ?? throw new NotSupportedException(
                "This model's dynamics are a C# function, which a file cannot hold; "
                    + "give it again with new PsmfModel(model.Definition with { Dynamics = PsmfDynamics.Custom(...) })."
            )
        ).Invoke(x, theta, step, next, jacobian, slopes);
    }

    /// <summary>The room that <see cref="Move"/> needs for its slopes.</summary>
    internal double[] NewSlopes(int states) =>
        new double[parameters.Length * (Kind == PsmfDynamicsKind.Custom ? states : 1)];

    private static double[] Limits(ReadOnlySpan<double> given, int count, double none, string name)
    {
        double[] limits = given.IsEmpty ? [.. Enumerable.Repeat(none, count)] : given.ToArray();
        Require.Length(limits.Length, count, name);
        return limits;
    }
}
