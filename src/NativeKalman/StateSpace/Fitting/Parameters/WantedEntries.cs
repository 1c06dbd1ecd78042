using NativeKalman.Engine;

namespace NativeKalman.StateSpace;

/// <summary>
/// The entries that a fit needs the gradient for. Asking for no more keeps the reverse sweep of a sparse model, such as
/// a structural or a seasonal ARMA one, at O(m²) a step.
/// </summary>
internal sealed class WantedEntries(int stateCount, IReadOnlyCollection<Entry> entries)
{
    private readonly HashSet<Slot> slots = [.. entries.Select(entry => entry.Slot)];

    /// <inheritdoc cref="SlotGradient.FreeStates"/>
    public StateRoles[] States { get; } =
        SlotGradient.RolesOf(stateCount, entries.Select(entry => (entry.Slot, entry.Row, entry.Column)));

    /// <summary>Whether any of them is in that matrix.</summary>
    public bool Has(Slot slot) => slots.Contains(slot);
}
