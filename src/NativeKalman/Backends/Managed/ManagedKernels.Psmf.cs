using NativeKalman.Backends.Managed.Psmf;

namespace NativeKalman.Backends.Managed;

internal sealed partial class ManagedKernels
{
    public KernelStatus PsmfPass(
        PsmfFilter filter,
        ReadOnlySpan<double> values,
        in PsmfOutputs outputs,
        out int failedRow
    )
    {
        var counter = default(Carver);
        _ = new Pass(filter, ref counter);
        using var work = Scratch.Rent(counter.Used);
        var memory = new Carver(work.Span);
        var pass = new Pass(filter, ref memory);
        for (failedRow = 0; failedRow < values.Length / filter.Series; failedRow++)
        {
            if (
                !pass.TryRow(values.Slice(failedRow * filter.Series, filter.Series), outputs.Rows(filter, failedRow, 1))
            )
            {
                return KernelStatus.Overflow;
            }
        }

        return KernelStatus.Ok;
    }

    public void PsmfSignal(
        PsmfFilter filter,
        ReadOnlySpan<double> means,
        ReadOnlySpan<double> covariances,
        Span<double> signalMeans,
        Span<double> signalVariances
    )
    {
        int d = filter.Series,
            m = filter.States;
        using var work = Scratch.Rent(d);
        for (int k = 0; k < means.Length / m; k++)
        {
            DictionaryWork.WriteSignal(
                filter,
                means.Slice(k * m, m),
                covariances.Slice(k * m * m, m * m),
                signalMeans.Slice(k * d, d),
                signalVariances.Slice(k * d, d),
                work.Span
            );
        }
    }
}
