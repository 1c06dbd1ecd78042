using NativeKalman.Backends;

namespace NativeKalman.Engine;

/// <summary>
/// Shares a memory budget between the history of one interval of the steps and a checkpoint for each interval.
/// </summary>
internal static class HistoryBudget
{
    private const double Megabyte = 1 << 20;

    /// <summary>The length of the history, for as few intervals as the budget allows.</summary>
    /// <param name="total">The history of all steps.</param>
    /// <param name="least">The room that the filter needs to go on, which may stay unused in each interval.</param>
    /// <param name="checkpoint">The length of a checkpoint.</param>
    /// <param name="budget">In bytes, or null for the default.</param>
    /// <param name="frugal">Whether the default is the smaller one.</param>
    public static long Capacity(double total, long least, long checkpoint, long? budget, bool frugal = false)
    {
        double room =
            (double)(budget ?? (frugal ? PassSettings.FrugalMemoryBudget : PassSettings.DefaultMemoryBudget))
            / sizeof(double);
        if (total + least <= Math.Min(room, Scratch.MaxLength))
        {
            return (long)total + least;
        }

        // s intervals need total / s + least + s checkpoint, which is smallest at s = sqrt(total / checkpoint).
        double best = Math.Max(2, Math.Round(Math.Sqrt(total / checkpoint)));
        double needed = Math.Min(total + least, Need(best));
        if (needed > room)
        {
            double limit = budget ?? GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 2;
            room =
                needed * sizeof(double) <= limit
                    ? needed
                    : throw new ArgumentException(
                        $"Smoothing needs at least {Math.Ceiling(needed * sizeof(double) / Megabyte):0} MB, but "
                            + $"{(budget is null ? "half of the machine's memory" : "the memory budget")} is "
                            + $"{limit / Megabyte:0.###} MB."
                    );
        }

        double intervals = 2;
        while (intervals < best && (Need(intervals) > room || total / intervals + least > Scratch.MaxLength))
        {
            intervals++;
        }

        return (long)(total + least <= Math.Min(room, Scratch.MaxLength) ? total : total / intervals) + least;

        double Need(double count) => (total / count) + least + (count * checkpoint);
    }
}
