using NativeKalman.Backends;

namespace NativeKalman.Factorization;

/// <summary>
/// A PSMF filter that takes a row at a time, in constant memory and without allocating. One thread at a time may use
/// it. A row that is refused, or that overflows, leaves it as it was.
/// </summary>
public sealed class PsmfStreamingFilter
{
    private readonly PsmfRun run;
    private readonly PsmfFilter before;
    private readonly IReadOnlyList<string> names;
    private readonly double[] signal;
    private readonly double[] variances;
    private int rows;

    internal PsmfStreamingFilter(PsmfRun run, IReadOnlyList<string> names)
    {
        (this.run, this.names, before) = (run, names, run.Filter.Clone());
        (signal, variances) = (new double[names.Count], new double[names.Count]);
    }

    /// <summary>The backend that computes it.</summary>
    public Backend Backend => run.Backend;

    /// <summary>The filtered coefficients of the last row. The next row overwrites them.</summary>
    public ReadOnlySpan<double> Coefficients => run.Filter.Mean.AsSpan(0, run.Filter.Rank);

    /// <summary>What the last row that was filled would have had in every cell, had they all been holes.</summary>
    internal ReadOnlySpan<double> Signal => signal;

    /// <summary>
    /// Takes in a row, in which NaN is missing, and returns its log-likelihood given the earlier ones.
    /// </summary>
    /// <exception cref="NumericalException">The filter overflows.</exception>
    public double Update(ReadOnlySpan<double> row)
    {
        Require.Length(row.Length, names.Count, nameof(row));
        Require.FiniteOrMissing(row, nameof(row));
        run.Filter.LogLikelihood = 0;
        before.CopyFrom(run.Filter);
        try
        {
            run.Advance(row, firstRow: rows);
        }
        catch
        {
            run.Filter.CopyFrom(before);
            throw;
        }

        rows += rows < int.MaxValue - 1 ? 1 : 0;
        return run.Filter.LogLikelihood;
    }

    /// <summary>Takes in a row, fills its holes from what is known by then, and returns its log-likelihood.</summary>
    /// <param name="row">A value for each series; NaN is missing.</param>
    /// <param name="filled">Receives the row with its holes filled. It may be <paramref name="row"/> itself.</param>
    /// <param name="standardDeviations">Receives those of the fills, noise included, and 0 for observed values.</param>
    /// <exception cref="NumericalException">The filter overflows.</exception>
    public double Update(ReadOnlySpan<double> row, Span<double> filled, Span<double> standardDeviations)
    {
        Require.Length(filled.Length, names.Count, nameof(filled));
        Require.Length(standardDeviations.Length, names.Count, nameof(standardDeviations));
        Require.Apart(row, standardDeviations, "row and standardDeviations");
        Require.Apart(filled, standardDeviations, "filled and standardDeviations");
        Require.Apart(row == filled ? [] : row, filled, "row and filled");
        double logLikelihood = Update(row);
        Backend.Kernels.PsmfSignal(run.Filter, run.Filter.Mean, run.Filter.Covariance, signal, variances);
        run.AddNoise(variances);
        for (int i = 0; i < row.Length; i++)
        {
            (filled[i], standardDeviations[i]) = double.IsNaN(row[i])
                ? (signal[i], Math.Sqrt(variances[i]))
                : (row[i], 0);
        }

        return logLikelihood;
    }

    /// <summary>
    /// All that the stream knows. Saved, loaded and streamed again, it gives the same results to the last bit.
    /// </summary>
    public PsmfModel ToModel() => new(run, names);
}
