namespace NativeKalman.StateSpace;

/// <summary>
/// A parameter that multiplies a state, and the shift that is added to their product: entries of T and c, or of Z and
/// d.
/// </summary>
internal readonly record struct MeanCoupling(int Parameter, int State, int Shift)
{
    /// <summary>The couplings among entries that each equal a parameter. A shift must be in one entry only.</summary>
    public static IEnumerable<MeanCoupling> Among(Dictionary<Entry, int> owners)
    {
        ILookup<int, Entry> entries = owners.ToLookup(item => item.Value, item => item.Key);
        return from item in owners
            let entry = item.Key
            where entry.Slot is Slot.Transition or Slot.Drift or Slot.Loadings
            let added = new Entry(entry.Slot == Slot.Loadings ? Slot.Mean : Slot.StateIntercept, entry.Row, 0)
            where owners.TryGetValue(added, out int shift) && entries[shift].Count() == 1
            select new MeanCoupling(item.Value, entry.Column, owners[added]);
    }
}
