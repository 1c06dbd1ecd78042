namespace NativeKalman.Engine;

/// <summary>A map from the state to sums of its entries. The default value is the identity.</summary>
/// <param name="Target">For each state, the sum that it goes into, or -1 for none.</param>
/// <param name="Count">The number of sums.</param>
internal readonly record struct StateSums(ReadOnlyMemory<int> Target, int Count)
{
    /// <summary>
    /// In place of the target, in the view of <see cref="Moments"/> only: a weight on each state for each sum.
    /// </summary>
    public ReadOnlyMemory<double> Weights { get; init; }

    public bool IsIdentity => Target.IsEmpty && Weights.IsEmpty;

    public int SizeFor(int states) => IsIdentity ? states : Count;
}
