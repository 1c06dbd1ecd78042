namespace NativeKalman.StateSpace;

/// <summary>
/// The matrices of a <see cref="LinearModel"/>, not yet checked. With regressors u:
/// x[t] = T x[t-1] + c + C u[t] + N(0, Q), and y[t] = d + B u[t] + Z x[t] + N(0, H).
/// In continuous time the first equation is dx = (A x + c + C u) dt + Σ^½ dW.
/// </summary>
/// <remarks>
/// Every matrix but the start's may vary by step. In the state's equation, the value at step t and the regressors of
/// row t lead from row t - 1 into row t.
/// </remarks>
public sealed record LinearDefinition
{
    /// <summary>T, states by states. Each row of the data is then one step, whatever its time.</summary>
    public ModelMatrix Transition { get; init; } = ModelMatrix.Empty;

    /// <summary>Q, which goes with <see cref="Transition"/> and may be singular.</summary>
    public ModelMatrix ProcessCovariance { get; init; } = ModelMatrix.Empty;

    /// <summary>
    /// A, in place of <see cref="Transition"/>. The gaps between times then count. It need not be stable.
    /// </summary>
    public ModelMatrix Drift { get; init; } = ModelMatrix.Empty;

    /// <summary>Σ, the covariance per unit of time, which goes with <see cref="Drift"/> and may be singular.</summary>
    public ModelMatrix Diffusion { get; init; } = ModelMatrix.Empty;

    /// <summary>c, one per state; optional.</summary>
    public ModelMatrix StateIntercept { get; init; } = ModelMatrix.Empty;

    /// <summary>C, states by regressors; optional.</summary>
    public ModelMatrix StateRegression { get; init; } = ModelMatrix.Empty;

    /// <summary>Z, series by states.</summary>
    public required ModelMatrix Loadings { get; init; }

    /// <summary>The diagonal of H, one per series, when the noises are independent. Zero is allowed.</summary>
    public ModelMatrix NoiseVariance { get; init; } = ModelMatrix.Empty;

    /// <summary>H, in place of <see cref="NoiseVariance"/>. It may be singular.</summary>
    public ModelMatrix NoiseCovariance { get; init; } = ModelMatrix.Empty;

    /// <summary>d, one per series; optional.</summary>
    public ModelMatrix Mean { get; init; } = ModelMatrix.Empty;

    /// <summary>B, series by regressors; optional.</summary>
    public ModelMatrix Regression { get; init; } = ModelMatrix.Empty;

    /// <summary>The state at the first row.</summary>
    public required InitialState Initial { get; init; }

    /// <summary>The names of the series; y1, y2 and so on if null.</summary>
    public IReadOnlyList<string>? SeriesNames { get; init; }

    /// <summary>The names of the regressors; u1, u2 and so on if null.</summary>
    public IReadOnlyList<string>? RegressorNames { get; init; }

    /// <summary>
    /// For each regressor, the state that is its coefficient, or null for none. The regressor is added to every series'
    /// loading on that state, so the coefficient is estimated by the filter and may drift.
    /// </summary>
    public IReadOnlyList<int?>? CoefficientStates { get; init; }

    /// <summary>
    /// The entries that a fit may change, counted from 0: "noiseVariance", "transition[0][1]", a row "transition[0]", a
    /// column "loadings[*][0]" or "diag(processCovariance)". In "name: mean[0] = mean[1]" the entries share one named
    /// parameter. If null, the variances and covariances of Q, Σ and H that are not zero are free, and so is B.
    /// </summary>
    public IReadOnlyList<string>? Free { get; init; }

    internal ModelMatrix this[Slot slot] =>
        slot switch
        {
            Slot.Transition => Transition,
            Slot.ProcessCovariance => ProcessCovariance,
            Slot.Drift => Drift,
            Slot.Diffusion => Diffusion,
            Slot.StateIntercept => StateIntercept,
            Slot.StateRegression => StateRegression,
            Slot.Loadings => Loadings,
            Slot.NoiseVariance => NoiseVariance,
            Slot.NoiseCovariance => NoiseCovariance,
            Slot.Mean => Mean,
            Slot.Regression => Regression,
            Slot.InitialMean => Initial?.Mean,
            _ => Initial?.Covariance,
        } ?? ModelMatrix.Empty;

    internal LinearDefinition With(Func<Slot, ModelMatrix> matrix) =>
        this with
        {
            Transition = matrix(Slot.Transition),
            ProcessCovariance = matrix(Slot.ProcessCovariance),
            Drift = matrix(Slot.Drift),
            Diffusion = matrix(Slot.Diffusion),
            StateIntercept = matrix(Slot.StateIntercept),
            StateRegression = matrix(Slot.StateRegression),
            Loadings = matrix(Slot.Loadings),
            NoiseVariance = matrix(Slot.NoiseVariance),
            NoiseCovariance = matrix(Slot.NoiseCovariance),
            Mean = matrix(Slot.Mean),
            Regression = matrix(Slot.Regression),
            Initial = Initial.With(matrix(Slot.InitialMean), matrix(Slot.InitialCovariance)),
        };
}
