using NativeKalman.Engine;

namespace NativeKalman.StateSpace;

public sealed partial class LinearModel
{
    /// <summary>
    /// The log-likelihood, constants included. Its memory does not grow with the rows, and a warm call allocates
    /// nothing.
    /// </summary>
    /// <exception cref="NumericalException">
    /// The state overflows, values without noise contradict each other, or the values barely tell the diffuse states
    /// apart.
    /// </exception>
    public double LogLikelihood(
        LinearData data,
        EngineOptions options = default,
        IProgress<WorkProgress>? progress = null,
        CancellationToken cancellationToken = default
    ) => LikelihoodPass.Run(this, data.For(this), options.Settings(progress, cancellationToken));

    /// <summary>
    /// The log-likelihood of independent sequences, each of which starts afresh. They run in parallel.
    /// </summary>
    public double LogLikelihood(
        IReadOnlyList<LinearData> sequences,
        EngineOptions options = default,
        IProgress<WorkProgress>? progress = null,
        CancellationToken cancellationToken = default
    ) =>
        Sequences
            .Map(
                this,
                sequences,
                options,
                (rows, settings) => LikelihoodPass.Run(this, rows, settings),
                progress,
                cancellationToken
            )
            .Sum();

    /// <summary>
    /// The log-likelihood with its exact derivative by every entry of every matrix, from one reverse sweep.
    /// </summary>
    public LinearGradient Gradient(
        LinearData data,
        EngineOptions options = default,
        IProgress<WorkProgress>? progress = null,
        CancellationToken cancellationToken = default
    ) => Gradient([data], options, progress, cancellationToken);

    /// <summary>The same for independent sequences.</summary>
    public LinearGradient Gradient(
        IReadOnlyList<LinearData> sequences,
        EngineOptions options = default,
        IProgress<WorkProgress>? progress = null,
        CancellationToken cancellationToken = default
    ) =>
        Sequences
            .Gradient(this, sequences, _ => true, options, progress, cancellationToken)
            .ToResult(options.Backend ?? Backend.Auto);

    /// <summary>
    /// The predicted and filtered states, each row's term of the log-likelihood, and the standardised residuals.
    /// </summary>
    public FilterResult Filter(
        LinearData data,
        EngineOptions options = default,
        StateDetail detail = StateDetail.Variances,
        IProgress<WorkProgress>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan((uint)detail, (uint)StateDetail.Covariances, nameof(detail));
        RowWindow rows = data.For(this);
        PassSettings settings = options.Settings(progress, cancellationToken);
        ResultTable.RequireRoom(
            2.0 * rows.Count * StateCount * (detail == StateDetail.Covariances ? StateCount + 2 : 2)
        );
        var predicted = new StateEstimates(rows.Count, StateCount, detail, settings.Backend!);
        var filtered = new StateEstimates(rows.Count, StateCount, detail, settings.Backend!);
        double[] terms = new double[rows.Count],
            residuals = new double[rows.Values.Length];
        using var system = new LinearSystem(
            this,
            rows,
            settings,
            LinearSystem.Route(this, rows, HasCorrelatedNoise, NoiseRoute.RowByRowInOrder)
        );
        var outputs = new FilterOutputs
        {
            Predicted = predicted.Destination(system.View),
            Filtered = filtered.Destination(system.View),
            Terms = terms,
            Residuals = residuals,
        };
        return new FilterResult(system.Filter(outputs), predicted, filtered, terms, residuals, rows.Width);
    }

    /// <summary>
    /// Writes the filtered states, row after row, and returns the log-likelihood. The variances may be empty. A warm
    /// call allocates nothing.
    /// </summary>
    public double Filter(
        LinearData data,
        Span<double> means,
        Span<double> variances,
        EngineOptions options = default,
        CancellationToken cancellationToken = default
    )
    {
        RowWindow rows = data.For(this);
        ResultTable.RequireSpans((long)rows.Count * StateCount, means, variances);
        PassSettings settings = options.Settings(null, cancellationToken);
        using var system = new LinearSystem(this, rows, settings);
        var filtered = new Moments
        {
            View = system.View,
            Mean = means,
            Variance = variances,
        };
        return system.Filter(new() { Filtered = filtered }).LogLikelihood;
    }
}
