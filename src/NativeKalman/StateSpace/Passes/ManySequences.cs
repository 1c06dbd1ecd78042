using NativeKalman.Engine;

namespace NativeKalman.StateSpace;

/// <summary>The filter over many sequences that differ only in their values.</summary>
internal static class ManySequences
{
    /// <param name="system">Describes any one of the sequences.</param>
    /// <param name="view">The sums of the state that the means are of.</param>
    /// <param name="first">The number of the first sequence, for errors.</param>
    /// <param name="values">Sequence after sequence, each laid out like the system's own.</param>
    /// <param name="logLikelihoods">One for each sequence.</param>
    /// <param name="means">The filtered means, sequence after sequence; or empty.</param>
    /// <param name="settings">Of the pass, which runs on this thread.</param>
    public static void Filter(
        in KalmanSystem system,
        StateSums view,
        int first,
        ReadOnlyMemory<double> values,
        Span<double> logLikelihoods,
        Span<double> means,
        in PassSettings settings
    )
    {
        int length = system.Values.Length,
            size = means.Length / logLikelihoods.Length;
        KalmanEngine.FilterLanes(system, values.Span, logLikelihoods, view, means, settings);
        for (int i = 0; i < logLikelihoods.Length; i++)
        {
            if (!double.IsNaN(logLikelihoods[i]))
            {
                continue;
            }

            settings.CancellationToken.ThrowIfCancellationRequested();
            try
            {
                var outputs = new FilterOutputs
                {
                    Filtered = new() { View = view, Mean = means.Slice(i * size, size) },
                };
                logLikelihoods[i] = RowPasses
                    .Filter(system with { Values = values.Slice(i * length, length) }, outputs, settings)
                    .LogLikelihood;
            }
            catch (NumericalException error)
            {
                throw Sequences.Numbered("Sequence", first + i, error);
            }
        }
    }
}
