using NativeKalman.Backends;

namespace NativeKalman.Factorization;

/// <summary>The tables of estimates that forward passes give.</summary>
internal static class FilterPasses
{
    /// <summary>The dictionary of <paramref name="last"/> times each row's filtered coefficients.</summary>
    public static Estimates Reconstruct(this PsmfRun run, TimeSeries data, PsmfFilter last, bool withNoise)
    {
        int d = data.SeriesCount;
        double[] means = new double[data.Values.Length],
            variances = new double[means.Length];
        run.InChunks(data, (start, count, x, p) =>
            run.Backend.Kernels.PsmfSignal(
                last,
                x,
                p,
                means.AsSpan(start * d, count * d),
                variances.AsSpan(start * d, count * d)
            )
        );
        run.AddNoise(withNoise ? variances : []);
        return new Estimates(means, variances, d, run.Backend);
    }

    public static Estimates States(this PsmfRun run, TimeSeries data)
    {
        int m = run.Filter.States,
            size = Require.Size((long)data.RowCount * m, "The states");
        double[] means = new double[size],
            variances = new double[size];
        run.InChunks(data, (start, _, x, p) =>
        {
            x.CopyTo(means.AsSpan(start * m));
            for (int i = 0; i < x.Length; i++)
            {
                variances[(start * m) + i] = Math.Max(0, p[(i * m) + (i % m)]);
            }
        });
        return new Estimates(means, variances, m, run.Backend);
    }

    /// <summary>
    /// Each row's measurements as the earlier rows predict them, under the noise that the pass ends with.
    /// </summary>
    public static Estimates Predictions(this PsmfRun run, ReadOnlySpan<double> values, int firstRow = 0)
    {
        double[] means = new double[values.Length],
            variances = new double[values.Length];
        run.Advance(values, new PsmfOutputs { PredictedMeans = means, PredictedVariances = variances }, firstRow);
        run.AddNoise(variances);
        return new Estimates(means, variances, run.Filter.Series, run.Backend);
    }

    private delegate void ChunkReader(int firstRow, int rows, Span<double> means, Span<double> covariances);

    /// <summary>
    /// Hands on the filtered means and covariances of a chunk of rows at a time, so that none are kept.
    /// </summary>
    private static void InChunks(this PsmfRun run, TimeSeries data, ChunkReader take)
    {
        int d = data.SeriesCount,
            m = run.Filter.States,
            most = Math.Min(run.ChunkRows, data.RowCount);
        double[] means = new double[most * m],
            covariances = new double[most * m * m];
        var quiet = new PsmfRun(run.Filter, run.Dynamics, run.Backend) { CancellationToken = run.CancellationToken };
        for (int start = 0; start < data.RowCount; start += most)
        {
            run.Progress?.Report(new WorkProgress("Estimating", (double)start / data.RowCount));
            int count = Math.Min(most, data.RowCount - start);
            PsmfOutputs outputs = new PsmfOutputs { Means = means, Covariances = covariances }.Rows(
                run.Filter,
                0,
                count
            );
            quiet.Advance(data.Values.Span.Slice(start * d, count * d), outputs, start);
            take(start, count, outputs.Means, outputs.Covariances);
        }
    }
}
