namespace NativeKalman.Backends;

internal partial interface IKernels
{
    /// <summary>
    /// Advances the filter through whole rows of values, without allocating. After an overflow at
    /// <paramref name="failedRow"/> the filter is of no further use.
    /// </summary>
    KernelStatus PsmfPass(PsmfFilter filter, ReadOnlySpan<double> values, in PsmfOutputs outputs, out int failedRow);

    /// <summary>The noise-free signal under the filter's dictionary, for each of some states.</summary>
    void PsmfSignal(
        PsmfFilter filter,
        ReadOnlySpan<double> means,
        ReadOnlySpan<double> covariances,
        Span<double> signalMeans,
        Span<double> signalVariances
    );
}
