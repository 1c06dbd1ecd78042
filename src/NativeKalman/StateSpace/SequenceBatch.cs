using System.Runtime.InteropServices;
using NativeKalman.Engine;

namespace NativeKalman.StateSpace;

/// <summary>
/// The filter over many sequences that share a model and their times, and lie in one block of memory.
/// </summary>
internal readonly record struct SequenceBatch(
    LinearModel Model,
    Timeline Times,
    ReadOnlyMemory<double> Values,
    Memory<double> LogLikelihoods,
    Memory<double> Means,
    PassSettings Settings
)
{
    /// <summary>The sequences of one job, and so of one check for cancellation.</summary>
    private const int JobSize = 256;

    private int JobCount => (int)(((long)LogLikelihoods.Length + JobSize - 1) / JobSize);

    /// <summary>The number of values of one sequence.</summary>
    private int Length => Times.Count * Model.SeriesCount;

    /// <summary>The number of its filtered means that are wanted.</summary>
    private int MeanCount => Means.IsEmpty ? 0 : Times.Count * Model.StateCount;

    /// <summary>Checks the arguments of <see cref="LinearBatch.Filter"/>.</summary>
    public static SequenceBatch Of(
        LinearModel model,
        Timeline times,
        ReadOnlyMemory<double> values,
        Memory<double> logLikelihoods,
        Memory<double> filteredMeans,
        in PassSettings settings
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
        return new(model, times, values, logLikelihoods, filteredMeans, settings);
    }

    /// <summary>Filters all sequences, and throws the error of the earliest that fails.</summary>
    public void Run(int? threads)
    {
        if (JobCount > 1 && threads != 1)
        {
            Map(threads, static (batch, job) => batch.RunJob(job));
            return;
        }

        for (int job = 0; job < JobCount; job++)
        {
            RunJob(job);
        }
    }

    /// <summary>Filters all sequences, and returns the errors of those that fail.</summary>
    public SortedDictionary<int, Exception> RunEach(int? threads) =>
        new(Map(threads, static (batch, job) => batch.Failures(job)).SelectMany(found => found).ToDictionary());

    private T[] Map<T>(int? threads, Func<SequenceBatch, int, T> run)
    {
        SequenceBatch batch = this;
        return Workers.Map(JobCount, threads, job => run(batch, job), Settings.CancellationToken);
    }

    private (int First, int End) SequencesOf(int job) =>
        (job * JobSize, (job * JobSize) + Math.Min(JobSize, LogLikelihoods.Length - (job * JobSize)));

    /// <summary>A job that fails is run again a sequence at a time, so that the usual case loses no speed.</summary>
    private List<(int Sequence, Exception Error)> Failures(int job)
    {
        SequenceBatch batch = this;
        List<(int, Exception)> failures = [];
        (int first, int end) = SequencesOf(job);
        bool failed = !Outcome<int>.Of(() => batch.RunJob(job)).Succeeded;
        for (int i = first; failed && i < end; i++)
        {
            if (Outcome<int>.Of(() => batch.RunAlone(i)).Error is Exception error)
            {
                LogLikelihoods.Span[i] = double.NaN;
                Means.Span.Slice(i * MeanCount, MeanCount).Fill(double.NaN);
                failures.Add((i, error));
            }
        }

        return failures;
    }

    private int RunAlone(int sequence)
    {
        Require.FiniteOrMissing(Values.Span.Slice(sequence * Length, Length), $"sequence {sequence}'s values");
        return RunFrom(sequence, sequence + 1);
    }

    /// <summary>Returns the number of sequences that it filtered.</summary>
    private int RunJob(int job)
    {
        Settings.CancellationToken.ThrowIfCancellationRequested();
        (int first, int end) = SequencesOf(job);

        // Searching for the bits of an infinity is vectorised; the plain check then words the error.
        ReadOnlySpan<long> bits = MemoryMarshal.Cast<double, long>(Values.Span[(first * Length)..(end * Length)]);
        if (bits.ContainsAny(0x7FF0L << 48, -1L << 52))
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
        int length = Length,
            size = MeanCount;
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
