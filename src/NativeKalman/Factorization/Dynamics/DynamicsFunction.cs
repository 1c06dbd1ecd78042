namespace NativeKalman.Factorization;

/// <summary>A user's f, whose derivatives are worked out for them. It may be called from several threads.</summary>
/// <param name="state">The state at the row before.</param>
/// <param name="parameters">θ.</param>
/// <param name="step">k, the number of the row that is moved into; a new model's first is 1.</param>
/// <param name="next">Receives f(state).</param>
public delegate void DynamicsFunction(
    ReadOnlySpan<Dual> state,
    ReadOnlySpan<Dual> parameters,
    long step,
    Span<Dual> next
);

/// <summary>A user's f with its derivatives. It may be called from several threads.</summary>
/// <param name="state">The state at the row before, of length m.</param>
/// <param name="parameters">θ.</param>
/// <param name="step">k, the number of the row that is moved into; a new model's first is 1.</param>
/// <param name="next">Receives f(state).</param>
/// <param name="byState">Receives the derivative of next[i] by state[j] at i + j m. It starts as zeros.</param>
/// <param name="byParameters">
/// Receives the derivative of next[i] by parameters[j] at i + j m. It starts as zeros.
/// </param>
public delegate void DifferentiatedDynamics(
    ReadOnlySpan<double> state,
    ReadOnlySpan<double> parameters,
    long step,
    Span<double> next,
    Span<double> byState,
    Span<double> byParameters
);
