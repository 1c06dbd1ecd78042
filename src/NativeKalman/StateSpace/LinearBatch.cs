using System.Runtime.InteropServices;
using NativeKalman.Engine;

namespace NativeKalman.StateSpace;

/// <summary>
/// Many sequences or many models in one call, on all cores. Results do not depend on the number of threads.
/// </summary>
public static class LinearBatch
{
    /// <summary>The sequences of one job, and so of one check for cancellation.</summary>
    private const int JobSize = 256;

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
    )
    {
        ArgumentNullException.ThrowIfNull(model);
        ArgumentNullException.ThrowIfNull(times);
        if (model.RegressorCount > 0)
        {
            throw new ArgumentException(
                "The model has regressors; pass a LinearData for each sequence to LogLikelihoods."
            );
        }

        model.RequireSteps(times.Count);
        int count = logLikelihoods.Length,
            rows = Require.Size((long)count * times.Count, "The batch");
        Require.Length(values.Length, (long)rows * model.SeriesCount, nameof(values));
        Require.Length(
            filteredMeans.Length,
            filteredMeans.IsEmpty ? 0 : (long)rows * model.StateCount,
            nameof(filteredMeans)
        );
        Require.Apart(values.Span, logLikelihoods.Span, "values and logLikelihoods");
        Require.Apart(values.Span, filteredMeans.Span, "values and filteredMeans");
        Require.Apart(logLikelihoods.Span, filteredMeans.Span, "logLikelihoods and filteredMeans");
        var batch = new Batch(
            model,
            times,
            values,
            logLikelihoods,
            filteredMeans,
            options.Settings(null, cancellationToken)
        );
        int jobs = (int)(((long)count + JobSize - 1) / JobSize);
        if (jobs > 1 && options.ThreadsFor(model) is var threads and not 1)
        {
            batch.RunInParallel(jobs, threads);
            return;
        }

        for (int job = 0; job < jobs; job++)
        {
            batch.Run(job);
        }
    }

    /// <summary>
    /// The log-likelihood of each model on its own data. A list of one model, or of one data set, serves all.
    /// </summary>
    public static double[] LogLikelihoods(
        IReadOnlyList<LinearModel> models,
        IReadOnlyList<LinearData> data,
        EngineOptions options = default,
        IProgress<WorkProgress>? progress = null,
        CancellationToken cancellationToken = default
    ) =>
        Map(
            models,
            data,
            options,
            (model, rows) => model.LogLikelihood(rows, options, null, cancellationToken),
            progress,
            cancellationToken
        );

    /// <summary>
    /// Fits each model to its own data. A list of one starting model, or of one data set, serves all.
    /// </summary>
    public static LinearFit[] Fit(
        IReadOnlyList<LinearModel> starts,
        IReadOnlyList<LinearData> data,
        LinearFitOptions? options = null,
        IProgress<WorkProgress>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        options ??= new LinearFitOptions();
        LinearFitOptions serial = options with { Threads = 1 };
        return Map(
            starts,
            data,
            options.Engine,
            (start, rows) => start.Fit(rows, serial, null, cancellationToken),
            progress,
            cancellationToken
        );
    }

    private static T[] Map<T>(
        IReadOnlyList<LinearModel> models,
        IReadOnlyList<LinearData> data,
        EngineOptions options,
        Func<LinearModel, LinearData, T> job,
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
        T Run(int i) =>
            Sequences.Numbered("Job", i, () => job(models[models.Count == 1 ? 0 : i], data[data.Count == 1 ? 0 : i]));
        return Sequences.Parallel(
            models.Count == 1 ? data.Count : models.Count,
            threads,
            Run,
            progress,
            cancellationToken
        );
    }

    private readonly record struct Batch(
        LinearModel Model,
        Timeline Times,
        ReadOnlyMemory<double> Values,
        Memory<double> LogLikelihoods,
        Memory<double> Means,
        PassSettings Settings
    )
    {
        public void RunInParallel(int jobs, int? threads)
        {
            Batch batch = this;
            Workers.Map(jobs, threads, batch.Run, Settings.CancellationToken);
        }

        /// <summary>Returns the number of sequences that it filtered.</summary>
        public int Run(int job)
        {
            Settings.CancellationToken.ThrowIfCancellationRequested();
            int first = job * JobSize,
                end = first + Math.Min(JobSize, LogLikelihoods.Length - first);

            // Searching for the bits of an infinity is vectorised; the plain check then words the error.
            int length = Times.Count * Model.SeriesCount;
            if (
                MemoryMarshal
                    .Cast<double, long>(Values.Span[(first * length)..(end * length)])
                    .ContainsAny(0x7FF0L << 48, -1L << 52)
            )
            {
                Require.FiniteOrMissing(Values.Span, "values");
            }

            for (int i = first; i < end; )
            {
                i += RunFrom(i, end);
            }

            return end - first;
        }

        /// <summary>
        /// Describes one sequence to the engine, and filters all up to the end that its description also serves.
        /// </summary>
        private int RunFrom(int first, int end)
        {
            int length = Times.Count * Model.SeriesCount,
                size = Means.IsEmpty ? 0 : Times.Count * Model.StateCount;
            var rows = new RowWindow
            {
                Count = Times.Count,
                Width = Model.SeriesCount,
                Values = Values.Slice(first * length, length),
                Gaps = Model.IsContinuous ? Times.DistinctGaps : default,
                GapIndex = Model.IsContinuous ? Times.GapIndex : default,
            };
            using var linear = new LinearSystem(Model, rows, Settings);
            KalmanSystem system = linear.Describe();
            int count = linear.TakesValuesAsTheyAre ? end - first : 1;
            ReadOnlyMemory<double> values = linear.TakesValuesAsTheyAre
                ? Values.Slice(first * length, count * length)
                : system.Values;
            Span<double> means = Means.Span.Slice(first * size, count * size);
            ManySequences.Filter(
                system,
                linear.View,
                first,
                values,
                LogLikelihoods.Span.Slice(first, count),
                means,
                Settings
            );
            return count;
        }
    }
}
