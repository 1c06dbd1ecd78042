using NativeKalman.Optimization;

namespace NativeKalman.StateSpace;

/// <summary>Your own map from parameters to the matrices of a model, to be fitted by maximum likelihood.</summary>
/// <remarks>
/// The derivative by the matrices is exact. It reaches the parameters through <see cref="PullBack"/>, or else through
/// central differences of <see cref="Build"/> alone, which cost no pass over the data. Parameters that give an invalid
/// or unstable model are a rejected step, and so are those at which <see cref="Build"/> throws an
/// <see cref="ArgumentException"/> or an <see cref="ArithmeticException"/>. With restarts, several threads call the
/// functions at once.
/// </remarks>
public sealed record ParameterMap
{
    /// <summary>Where the search begins. The size of each, or 1 for a zero, is taken as its scale.</summary>
    public required IReadOnlyList<double> Start { get; init; }

    /// <summary>The matrices at the given parameters, smooth in them and always of the same shapes.</summary>
    public required Func<double[], LinearDefinition> Build { get; init; }

    /// <summary>The names of the parameters; p1, p2 and so on if null.</summary>
    public IReadOnlyList<string>? Names { get; init; }

    /// <summary>
    /// The ranges of the parameters, in order and covering all of them; none if null. <see cref="Start"/>,
    /// <see cref="Build"/>, <see cref="PullBack"/> and the estimates all stay in the parameters' own terms.
    /// </summary>
    public IReadOnlyList<ParameterTransform>? Transforms { get; init; }

    /// <summary>
    /// Optional: from the parameters and <see cref="LinearGradient.By"/>, the derivatives by the parameters.
    /// </summary>
    public Func<double[], LinearDefinition, double[]>? PullBack { get; init; }

    /// <summary>Maximises the likelihood of the data over the parameters.</summary>
    public LinearFit Fit(
        LinearData data,
        LinearFitOptions? options = null,
        IProgress<WorkProgress>? progress = null,
        CancellationToken cancellationToken = default
    ) => Fit([data], options, progress, cancellationToken);

    /// <summary>The same for independent sequences.</summary>
    public LinearFit Fit(
        IReadOnlyList<LinearData> sequences,
        LinearFitOptions? options = null,
        IProgress<WorkProgress>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        var parameters = new MappedParameters(this);
        var likelihood = new FitLikelihood(parameters.Model, sequences, options, cancellationToken);
        return LinearFitter.Fit(parameters, likelihood, progress);
    }
}
