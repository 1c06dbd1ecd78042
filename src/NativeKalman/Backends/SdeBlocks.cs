namespace NativeKalman.Backends;

/// <summary>
/// The A and S of dx = A x dt + S^1/2 dW. They, and the T and Q made from them, are in diagonal blocks as in
/// Kalman system; the last block may be cut short.
/// </summary>
internal readonly ref struct SdeBlocks(
    int states,
    int block,
    ReadOnlySpan<double> drift,
    ReadOnlySpan<double> diffusion
)
{
    public int States { get; } = states;

    public int Block { get; } = block;

    public ReadOnlySpan<double> Drift { get; } = drift;

    public ReadOnlySpan<double> Diffusion { get; } = diffusion;

    /// <summary>The order of the block whose first state is <paramref name="first"/>.</summary>
    public int Order(int first) => Math.Min(Block, States - first);
}
