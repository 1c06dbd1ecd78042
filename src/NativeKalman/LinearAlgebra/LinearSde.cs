using NativeKalman.Backends;
using NativeKalman.Engine;

namespace NativeKalman.LinearAlgebra;

/// <summary>
/// dx = A x dt + S^1/2 dW, which over a gap is x = T x + N(0, Q). A may be unstable, undamped or defective. All four
/// matrices are in diagonal blocks as in <see cref="KalmanSystem"/>, and a table has one matrix for each gap.
/// </summary>
internal readonly ref struct LinearSde
{
    private readonly SdeBlocks blocks;

    public LinearSde(int states, int block, ReadOnlySpan<double> drift, ReadOnlySpan<double> diffusion)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(block);
        Require.Length(drift.Length, (long)states * block, nameof(drift));
        Require.Length(diffusion.Length, drift.Length, nameof(diffusion));
        blocks = new SdeBlocks(states, block, drift, diffusion);
    }

    public void Discretize(
        Backend backend,
        ReadOnlySpan<double> gaps,
        Span<double> transitions,
        Span<double> covariances
    )
    {
        if (!TryDiscretize(backend, gaps, transitions, covariances))
        {
            throw new NumericalException(
                "The state overflows across a gap: the drift is too explosive for so long a time."
            );
        }
    }

    /// <summary>Writes the tables of T and Q; false if they, A or S are not finite.</summary>
    public bool TryDiscretize(
        Backend backend,
        ReadOnlySpan<double> gaps,
        Span<double> transitions,
        Span<double> covariances
    )
    {
        CheckTables(gaps, transitions, covariances);
        return Dense.IsFinite(blocks.Drift)
            && Dense.IsFinite(blocks.Diffusion)
            && backend.Kernels.Discretize(blocks, gaps, transitions, covariances) == KernelStatus.Ok;
    }

    /// <summary>
    /// From derivatives by the tables, adds to those by A and S. Derivatives by Q and S are symmetric.
    /// </summary>
    public void AddGradient(
        Backend backend,
        ReadOnlySpan<double> gaps,
        ReadOnlySpan<double> gradTransitions,
        ReadOnlySpan<double> gradCovariances,
        Span<double> gradDrift,
        Span<double> gradDiffusion
    )
    {
        CheckTables(gaps, gradTransitions, gradCovariances);
        Require.Length(gradDrift.Length, blocks.Drift.Length, nameof(gradDrift));
        Require.Length(gradDiffusion.Length, blocks.Drift.Length, nameof(gradDiffusion));
        backend.Kernels.DiscretizeReverse(blocks, gaps, gradTransitions, gradCovariances, gradDrift, gradDiffusion);
    }

    private void CheckTables(
        ReadOnlySpan<double> gaps,
        ReadOnlySpan<double> transitions,
        ReadOnlySpan<double> covariances
    )
    {
        Require.Length(transitions.Length, (long)gaps.Length * blocks.Drift.Length, nameof(transitions));
        Require.Length(covariances.Length, transitions.Length, nameof(covariances));
        foreach (double gap in gaps)
        {
            if (gap is not (>= 0 and <= double.MaxValue))
            {
                throw new ArgumentException(
                    FormattableString.Invariant($"A gap is {gap}; it must be finite and not negative.")
                );
            }
        }
    }
}
