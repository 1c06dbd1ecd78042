using NativeKalman.Engine;

namespace NativeKalman.StateSpace;

/// <summary>
/// Runs a pass over each of several independent sequences. Results are combined in order, whatever the threads.
/// </summary>
internal static class Sequences
{
    public static T[] Map<T>(
        LinearModel model,
        IReadOnlyList<LinearData> sequences,
        EngineOptions options,
        Func<RowWindow, PassSettings, T> pass,
        IProgress<WorkProgress>? progress,
        CancellationToken cancellationToken
    )
    {
        ArgumentNullException.ThrowIfNull(sequences);
        if (sequences.Count == 1)
        {
            return [pass(sequences[0].For(model), options.Settings(progress, cancellationToken))];
        }

        PassSettings settings = options.Settings(null, cancellationToken);
        T Run(int i) => Numbered("Sequence", i, () => pass(sequences[i].For(model), settings));
        return Parallel(sequences.Count, options.ThreadsFor(model), Run, progress, cancellationToken);
    }

    public static SlotGradient Gradient(
        LinearModel model,
        IReadOnlyList<LinearData> sequences,
        Func<Slot, bool> wanted,
        EngineOptions options,
        IProgress<WorkProgress>? progress,
        CancellationToken cancellationToken,
        StateRoles[]? freeStates = null
    )
    {
        SlotGradient Differentiate(RowWindow rows, PassSettings settings)
        {
            var gradient = new SlotGradient(model, wanted, freeStates);
            LinearSystem.AddGradient(model, rows, settings, gradient);
            return gradient;
        }

        var total = new SlotGradient(model, wanted);
        Array.ForEach(Map(model, sequences, options, Differentiate, progress, cancellationToken), total.Add);
        return total;
    }

    /// <summary>Independent jobs, with the share that is done as their progress.</summary>
    public static T[] Parallel<T>(
        int count,
        int? threads,
        Func<int, T> job,
        IProgress<WorkProgress>? progress,
        CancellationToken cancellationToken
    )
    {
        var gate = new Lock();
        int done = 0;
        T Counted(int i)
        {
            T result = job(i);
            lock (gate)
            {
                progress?.Report(new WorkProgress("computing", (double)++done / count));
            }

            return result;
        }

        return Workers.Map(count, threads, progress is null ? job : Counted, cancellationToken);
    }

    /// <summary>Runs one of many jobs, and says in an error which one it was.</summary>
    public static T Numbered<T>(string noun, int number, Func<T> job)
    {
        try
        {
            return job();
        }
        catch (NumericalException error)
        {
            throw Numbered(noun, number, error);
        }
        catch (ArgumentException error)
        {
            throw new ArgumentException($"{noun} {number}: {error.Message}", error);
        }
    }

    public static NumericalException Numbered(string noun, int number, NumericalException error) =>
        new($"{noun} {number}: {error.Message}")
        {
            Row = error.Row,
            Series = error.Series,
            Reason = $"{noun} {number}: {error.Reason}",
        };
}
