namespace NativeKalman.StateSpace;

/// <summary>
/// Many sequences or many models in one call, on all cores. Results do not depend on the number of threads.
/// </summary>
/// <remarks>
/// Each call has two forms. One throws the error of the earliest job that fails. The other, whose name ends in Each,
/// runs every job and says how each ended. It throws only for cancellation, or for arguments that concern all jobs.
/// </remarks>
public static class LinearBatch
{
    private delegate T Job<out T>(int number, LinearModel model, LinearData data);

    /// <summary>
    /// Filters many independent sequences that share a model and their times. This is the fast way for short ones. On
    /// one thread a warm call allocates nothing.
    /// </summary>
    /// <param name="model">A model without regressors.</param>
    /// <param name="times">The times of the rows of every sequence. Pad a shorter sequence with NaN at its end.</param>
    /// <param name="values">Sequence after sequence, each row after row. NaN is a missing value.</param>
    /// <param name="logLikelihoods">Receives one for each sequence; its length says how many there are.</param>
    /// <param name="filteredMeans">Receives each sequence's filtered states, row after row; or empty.</param>
    /// <param name="options">The backend and the threads.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    public static void Filter(
        LinearModel model,
        Timeline times,
        ReadOnlyMemory<double> values,
        Memory<double> logLikelihoods,
        Memory<double> filteredMeans = default,
        EngineOptions options = default,
        CancellationToken cancellationToken = default
    ) =>
        SequenceBatch
            .Of(model, times, values, logLikelihoods, filteredMeans, options.Settings(null, cancellationToken))
            .Run(options.ThreadsFor(model));

    /// <summary>The same, but a sequence that fails gets NaN for its log-likelihood and its means.</summary>
    /// <returns>The error of each sequence that failed, by its number.</returns>
    /// <inheritdoc cref="Filter"/>
    public static IReadOnlyDictionary<int, Exception> FilterEach(
        LinearModel model,
        Timeline times,
        ReadOnlyMemory<double> values,
        Memory<double> logLikelihoods,
        Memory<double> filteredMeans = default,
        EngineOptions options = default,
        CancellationToken cancellationToken = default
    ) =>
        SequenceBatch
            .Of(model, times, values, logLikelihoods, filteredMeans, options.Settings(null, cancellationToken))
            .RunEach(options.ThreadsFor(model));

    /// <summary>
    /// The log-likelihood of each model on its own data. A list of one model, or of one data set, serves all.
    /// </summary>
    public static double[] LogLikelihoods(
        IReadOnlyList<LinearModel> models,
        IReadOnlyList<LinearData> data,
        EngineOptions options = default,
        IProgress<WorkProgress>? progress = null,
        CancellationToken cancellationToken = default
    ) => Map(models, data, options, OrThrow(Scoring(options, cancellationToken)), progress, cancellationToken);

    /// <summary>The same with an outcome for each job.</summary>
    public static Outcome<double>[] LogLikelihoodEach(
        IReadOnlyList<LinearModel> models,
        IReadOnlyList<LinearData> data,
        EngineOptions options = default,
        IProgress<WorkProgress>? progress = null,
        CancellationToken cancellationToken = default
    ) => Map(models, data, options, OrError(Scoring(options, cancellationToken)), progress, cancellationToken);

    /// <summary>
    /// Fits each model to its own data. A list of one starting model, or of one data set, serves all.
    /// </summary>
    public static LinearFit[] Fit(
        IReadOnlyList<LinearModel> starts,
        IReadOnlyList<LinearData> data,
        LinearFitOptions? options = null,
        IProgress<WorkProgress>? progress = null,
        CancellationToken cancellationToken = default
    ) =>
        Map(
            starts,
            data,
            options?.Engine ?? default,
            OrThrow(Fitting(options, cancellationToken)),
            progress,
            cancellationToken
        );

    /// <summary>The same with an outcome for each job. A fit that did not converge is a result, and says so.</summary>
    public static Outcome<LinearFit>[] FitEach(
        IReadOnlyList<LinearModel> starts,
        IReadOnlyList<LinearData> data,
        LinearFitOptions? options = null,
        IProgress<WorkProgress>? progress = null,
        CancellationToken cancellationToken = default
    ) =>
        Map(
            starts,
            data,
            options?.Engine ?? default,
            OrError(Fitting(options, cancellationToken)),
            progress,
            cancellationToken
        );

    private static Func<LinearModel, LinearData, double> Scoring(EngineOptions options, CancellationToken token) =>
        (model, rows) => model.LogLikelihood(rows, options, null, token);

    private static Func<LinearModel, LinearData, LinearFit> Fitting(LinearFitOptions? options, CancellationToken token)
    {
        LinearFitOptions serial = (options ?? new LinearFitOptions()) with { Threads = 1 };
        serial.Validate();
        return (start, rows) => start.Fit(rows, serial, null, token);
    }

    private static Job<T> OrThrow<T>(Func<LinearModel, LinearData, T> work) =>
        (number, model, rows) => Sequences.Numbered("Job", number, () => work(model, rows));

    private static Job<Outcome<T>> OrError<T>(Func<LinearModel, LinearData, T> work) =>
        (_, model, rows) => Outcome<T>.Of(() => work(model, rows));

    private static T[] Map<T>(
        IReadOnlyList<LinearModel> models,
        IReadOnlyList<LinearData> data,
        EngineOptions options,
        Job<T> job,
        IProgress<WorkProgress>? progress,
        CancellationToken cancellationToken
    )
    {
        ArgumentNullException.ThrowIfNull(models);
        ArgumentNullException.ThrowIfNull(data);
        _ = options.Settings(null, cancellationToken);
        if (models.Any(model => model is null) || (models.Count != data.Count && models.Count != 1 && data.Count != 1))
        {
            throw new ArgumentException(
                $"There are {models.Count} models and {data.Count} data sets; give as many of each, or one, "
                    + $"and no null."
            );
        }

        int? threads = models.Min(model => options.ThreadsFor(model));
        T Run(int i) => job(i, models[models.Count == 1 ? 0 : i], data[data.Count == 1 ? 0 : i]);
        return Sequences.Parallel(
            models.Count == 1 ? data.Count : models.Count,
            threads,
            Run,
            progress,
            cancellationToken
        );
    }
}
