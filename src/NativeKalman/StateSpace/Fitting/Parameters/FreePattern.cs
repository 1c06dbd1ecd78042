namespace NativeKalman.StateSpace;

/// <summary>Which entries of a model are free, which are fixed, and which are zero throughout a fit.</summary>
internal sealed class FreePattern(LinearModel model, FreeParameter[] free)
{
    public LinearModel Model => model;

    public FreeParameter[] Free => free;

    /// <summary>The parameter of each free entry.</summary>
    public Dictionary<Entry, int> Owners { get; } =
        free.Index().SelectMany(item => item.Item.Entries.Select(entry => (entry, item.Index))).ToDictionary();

    /// <summary>The parameter of an entry, or -1 if it is fixed.</summary>
    public int Owner(Entry entry) => Owners.GetValueOrDefault(Lower(entry), -1);

    /// <summary>
    /// The value of a fixed entry at step 0, zero for a matrix that is absent, and NaN for a free one.
    /// </summary>
    public double Fixed(Entry entry) =>
        Owner(entry) >= 0 ? double.NaN
        : model.Definition[entry.Slot].IsEmpty ? 0
        : entry.In(model.Definition);

    public bool IsZero(Entry entry) => Fixed(entry) == 0;

    /// <summary>Whether the entry is free and shares its parameter with no other.</summary>
    public bool IsFreeAlone(Entry entry) => Owner(entry) is >= 0 and int owner && free[owner].Entries.Length == 1;

    private static Entry Lower(Entry entry) =>
        entry.Slot.IsCovariance() && entry.Column > entry.Row ? entry.Transposed : entry;
}
