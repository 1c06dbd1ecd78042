namespace NativeKalman;

/// <summary>
/// One model's log-likelihood and smoothed states on several backends, each compared with those of the first.
/// </summary>
public sealed class BackendComparison
{
    internal BackendComparison(IReadOnlyList<BackendTrial> trials) => Trials = trials;

    /// <summary>
    /// The relative difference that counts as agreement: far above the rounding of an ill-conditioned model, and far
    /// below any standard error.
    /// </summary>
    public static double Tolerance => 1e-6;

    /// <summary>The answer and the times of each backend.</summary>
    public IReadOnlyList<BackendTrial> Trials { get; }

    /// <summary>The largest relative difference from the first backend.</summary>
    public double LargestDifference => Trials.Max(trial => trial.Difference);

    /// <summary>Whether that is within <see cref="Tolerance"/>.</summary>
    public bool Agree => LargestDifference <= Tolerance;

    /// <summary>
    /// Runs a series model on each backend, for at least half a second. By default those are the managed one, and the
    /// native one with no BLAS and with each that is found.
    /// </summary>
    public static BackendComparison Run(
        ISeriesModel model,
        TimeSeries data,
        IEnumerable<Backend>? backends = null,
        IProgress<WorkProgress>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(model);
        return Run(
            backend => model.LogLikelihood(data, backend, null, cancellationToken),
            backend => model.SmoothStates(data, backend, null, cancellationToken),
            backends,
            progress,
            cancellationToken
        );
    }

    /// <summary>The same for a field model.</summary>
    public static BackendComparison Run(
        IFieldModel model,
        FieldSeries data,
        IEnumerable<Backend>? backends = null,
        IProgress<WorkProgress>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(model);
        return Run(
            backend => model.LogLikelihood(data, backend, null, cancellationToken),
            backend => model.SmoothStates(data, backend, null, cancellationToken),
            backends,
            progress,
            cancellationToken
        );
    }

    /// <summary>The verdict in a sentence.</summary>
    public override string ToString() =>
        Trials.Count == 1
            ? "Only one backend ran, so nothing was compared."
            : string.Create(
                System.Globalization.CultureInfo.InvariantCulture,
                $"The backends {(Agree ? "agree" : "disagree")}: the largest relative difference is "
                    + $"{LargestDifference:0.#e0}, and the limit is {Tolerance:0e0}."
            );

    private static BackendComparison Run(
        Func<Backend, double> logLikelihood,
        Func<Backend, Estimates> smooth,
        IEnumerable<Backend>? backends,
        IProgress<WorkProgress>? progress,
        CancellationToken cancellationToken
    )
    {
        Backend[] all = [.. backends ?? Available()];
        ArgumentOutOfRangeException.ThrowIfZero(all.Length, nameof(backends));
        List<BackendTrial> trials = [];
        Estimates? reference = null;
        foreach (Backend backend in all)
        {
            progress?.Report(new WorkProgress("Running each backend", (double)trials.Count / all.Length));
            (double value, TimeSpan likelihoodTime) = BackendTrial.Best(
                () => logLikelihood(backend),
                cancellationToken
            );
            (Estimates states, TimeSpan smoothingTime) = BackendTrial.Best(() => smooth(backend), cancellationToken);
            double difference = BackendTrial.Compare(
                (value, states),
                (trials.Count == 0 ? value : trials[0].LogLikelihood, reference ??= states)
            );
            trials.Add(
                new BackendTrial(backend, value, difference)
                {
                    LikelihoodTime = likelihoodTime,
                    SmoothingTime = smoothingTime,
                }
            );
        }

        return new BackendComparison(trials);
    }

    private static IEnumerable<Backend> Available() =>
        Backend.Auto.FallbackReason is not null
            ? [Backend.Managed]
            :
            [
                Backend.Managed,
                .. BlasLibrary
                    .FindAll(out _)
                    .Select(blas => blas.Path)
                    .Prepend("none")
                    .Select(blas => Backend.Create(new() { Blas = blas })),
            ];
}
