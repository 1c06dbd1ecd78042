namespace NativeKalman.StateSpace;

/// <summary>What is known of one state at the first row, before that row's values are seen.</summary>
public enum StateStart
{
    /// <summary>It has the mean and the covariance that are given.</summary>
    Known,

    /// <summary>
    /// It has its stationary distribution, under the matrices of step 0 and with the regressors at zero.
    /// </summary>
    Stationary,

    /// <summary>Nothing is known. The start is exactly diffuse, and no large variance stands in for it.</summary>
    Diffuse,
}

/// <summary>The distribution of the state at the first row.</summary>
public sealed class InitialState
{
    private readonly StateStart all;

    private InitialState(StateStart all, IReadOnlyList<StateStart> starts, ModelMatrix mean, ModelMatrix covariance)
    {
        this.all = all;
        Starts = starts;
        Mean = mean;
        Covariance = covariance;
    }

    /// <summary>Every state has its stationary distribution.</summary>
    public static InitialState Stationary { get; } =
        new(StateStart.Stationary, [], ModelMatrix.Empty, ModelMatrix.Empty);

    /// <summary>Nothing is known of any state.</summary>
    public static InitialState Diffuse { get; } = new(StateStart.Diffuse, [], ModelMatrix.Empty, ModelMatrix.Empty);

    /// <summary>
    /// The mean of the known states, or empty for zeros. A simulation also starts a diffuse state here.
    /// </summary>
    public ModelMatrix Mean { get; }

    /// <summary>The covariance of the known states, or empty for zeros.</summary>
    public ModelMatrix Covariance { get; }

    /// <summary>The start of each state; empty if all start alike.</summary>
    internal IReadOnlyList<StateStart> Starts { get; }

    /// <summary>A Gaussian with the given mean and covariance, which may be singular.</summary>
    public static InitialState Known(ModelMatrix mean, ModelMatrix covariance)
    {
        ArgumentNullException.ThrowIfNull(mean);
        ArgumentNullException.ThrowIfNull(covariance);
        return new(StateStart.Known, [], mean, covariance);
    }

    /// <summary>
    /// A start for each state. The known, the stationary and the diffuse states are independent of each other, and the
    /// stationary ones must not be driven by the rest.
    /// </summary>
    /// <param name="starts">One for each state.</param>
    /// <param name="mean">Of all states, though only the entries of the known ones count; zeros if null.</param>
    /// <param name="covariance">Likewise.</param>
    public static InitialState Mixed(
        IEnumerable<StateStart> starts,
        ModelMatrix? mean = null,
        ModelMatrix? covariance = null
    )
    {
        ArgumentNullException.ThrowIfNull(starts);
        StateStart[] copy = [.. starts];
        return copy.Length > 0 && Array.TrueForAll(copy, Enum.IsDefined)
            ? new(StateStart.Known, copy, mean ?? ModelMatrix.Empty, covariance ?? ModelMatrix.Empty)
            : throw new ArgumentException("starts must hold Known, Stationary or Diffuse for each state.");
    }

    /// <summary>How one state starts.</summary>
    public StateStart StartOf(int state) => Starts.Count == 0 ? all : Starts[state];

    internal InitialState With(ModelMatrix mean, ModelMatrix covariance) => new(all, Starts, mean, covariance);
}
