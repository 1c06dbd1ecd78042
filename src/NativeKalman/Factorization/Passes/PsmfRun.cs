using NativeKalman.Backends;
using NativeKalman.LinearAlgebra;

namespace NativeKalman.Factorization;

/// <summary>
/// A filter on its way through rows. Built-in dynamics go a chunk at a time, and a user's a row at a time.
/// </summary>
internal sealed class PsmfRun(PsmfFilter filter, PsmfDynamics dynamics, Backend backend)
{
    // Multiplications between two looks at the cancellation token: some milliseconds.
    private const double ChunkWork = 2e7;

    private readonly double[] slopes = dynamics.NewSlopes(filter.States);

    public PsmfFilter Filter => filter;

    public Backend Backend => backend;

    public IProgress<WorkProgress>? Progress { get; init; }

    public CancellationToken CancellationToken { get; init; }

    public int ChunkRows { get; } =
        (int)
            Math.Clamp(
                ChunkWork / (((double)filter.Series * filter.Rank * filter.Rank) + (4 * Math.Pow(filter.States, 3))),
                1,
                4096
            );

    /// <summary>The dynamics with θ as it now stands.</summary>
    public PsmfDynamics Dynamics => dynamics.With(filter.Parameters);

    /// <summary>Takes in whole rows, the first of which an error calls <paramref name="firstRow"/>.</summary>
    public void Advance(ReadOnlySpan<double> values, in PsmfOutputs outputs = default, int firstRow = 0)
    {
        bool given = filter.Motion == PsmfMotion.Given;
        int d = filter.Series,
            rows = values.Length / d,
            chunk = given ? 1 : ChunkRows;
        for (int start = 0; start < rows; start += chunk)
        {
            CancellationToken.ThrowIfCancellationRequested();
            if (start % ChunkRows == 0)
            {
                Progress?.Report(new WorkProgress("Filtering", (double)start / rows));
            }

            int count = Math.Min(chunk, rows - start),
                failed = 0;
            ReadOnlySpan<double> part = values.Slice(start * d, count * d);
            bool done = given
                ? TryGivenRow(part, outputs.Rows(filter, start, 1))
                : backend.Kernels.PsmfPass(filter, part, outputs.Rows(filter, start, count), out failed)
                    == KernelStatus.Ok;
            if (!done)
            {
                throw Overflow(firstRow + start + failed);
            }
        }

        if (!Dense.IsFinite(filter.Dictionary) || !Dense.IsFinite(filter.Parameters) || !Dense.IsFinite(filter.Moments))
        {
            throw Overflow(firstRow + rows - 1);
        }
    }

    /// <summary>
    /// A step of Adam along the gradient gathered since the last, and the projection into θ's limits.
    /// </summary>
    public void Learn(double rate)
    {
        PsmfSteps.Learn(filter, rate);
        for (int i = 0; i < dynamics.Lower.Length; i++)
        {
            filter.Parameters[i] = Math.Clamp(filter.Parameters[i], dynamics.Lower[i], dynamics.Upper[i]);
        }
    }

    /// <summary>Turns variances of the signal, whole rows of them, into those of measurements.</summary>
    public void AddNoise(Span<double> variances)
    {
        for (int start = 0; start < variances.Length; start += filter.Series)
        {
            for (int i = 0; i < filter.Series; i++)
            {
                variances[start + i] += filter.Noise[i] * filter.Scales[i] * filter.Scales[i];
            }
        }
    }

    private static NumericalException Overflow(int row)
    {
        const string Fault = "The filter overflows",
            Cause = "the dynamics explode, or the values are far from the model's scale.";
        return new($"{Fault} at row {row}: {Cause}") { Row = row, Reason = $"{Fault}: {Cause}" };
    }

    private bool TryGivenRow(ReadOnlySpan<double> row, in PsmfOutputs outputs)
    {
        int m = filter.States;
        dynamics.Move(
            filter.Parameters,
            filter.Step + 1,
            filter.Mean,
            filter.Given.AsSpan(0, m),
            filter.Given.AsSpan(m),
            slopes
        );
        Array.Clear(filter.GivenGradient);
        if (backend.Kernels.PsmfPass(filter, row, outputs, out _) != KernelStatus.Ok)
        {
            return false;
        }

        for (int j = 0; j < filter.Gradient.Length; j++)
        {
            filter.Gradient[j] += Spans.Dot(filter.GivenGradient, slopes.AsSpan(j * m, m));
        }

        if (filter.LearningRate > 0 && row.ContainsAnyExcept(double.NaN))
        {
            Learn(filter.LearningRate);
        }

        return true;
    }
}
