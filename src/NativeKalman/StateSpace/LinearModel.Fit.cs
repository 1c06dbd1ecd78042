namespace NativeKalman.StateSpace;

public sealed partial class LinearModel
{
    /// <summary>
    /// Maximises the likelihood over the entries in <see cref="LinearDefinition.Free"/>, starting from this model and
    /// with the exact gradient. For any other parameters, see <see cref="ParameterMap"/>.
    /// </summary>
    public LinearFit Fit(
        LinearData data,
        LinearFitOptions? options = null,
        IProgress<WorkProgress>? progress = null,
        CancellationToken cancellationToken = default
    ) => Fit([data], options, progress, cancellationToken);

    /// <summary>The same for independent sequences, each of which starts afresh.</summary>
    public LinearFit Fit(
        IReadOnlyList<LinearData> sequences,
        LinearFitOptions? options = null,
        IProgress<WorkProgress>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        var likelihood = new FitLikelihood(this, sequences, options, cancellationToken);
        return LinearFitter.Fit(new EntryParameters(likelihood), likelihood, progress);
    }
}
