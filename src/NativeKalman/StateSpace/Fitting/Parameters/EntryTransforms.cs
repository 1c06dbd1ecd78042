using NativeKalman.Optimization;

namespace NativeKalman.StateSpace;

/// <summary>
/// Chooses the transforms of free entries from the matrices themselves, so that a model from a file gets the same as
/// one made of parts. An entry without one is searched as it is, and a step to an invalid model is rejected.
/// </summary>
internal static class EntryTransforms
{
    /// <summary>Blocks that share no parameter.</summary>
    public static IEnumerable<ParameterBlock> Find(FreePattern pattern)
    {
        IEnumerable<ParameterBlock> covariances = pattern
            .Owners.Keys.Select(entry => entry.Slot)
            .Distinct()
            .Where(slot => slot.IsCovariance())
            .SelectMany(slot => FreeCovariances(pattern, slot));
        IEnumerable<ParameterBlock> variances = pattern
            .Owners.Where(item => item.Key.IsVariance)
            .Select(item => new ParameterBlock(ParameterTransform.Positive(), [item.Value]));
        HashSet<int> taken = [];
        foreach (ParameterBlock block in covariances.Concat(variances).Concat(new CompanionForms(pattern).Blocks()))
        {
            if (!taken.Overlaps(block.Places) && block.Places.Distinct().Count() == block.Places.Length)
            {
                taken.UnionWith(block.Places);
                yield return block;
            }
        }
    }

    /// <summary>The sets of variables that are tied to no others, and all of whose entries are free alone.</summary>
    private static IEnumerable<ParameterBlock> FreeCovariances(FreePattern pattern, Slot slot)
    {
        List<int> left = [.. Enumerable.Range(0, pattern.Model.Definition[slot].RowCount)];
        while (left.Count > 0)
        {
            List<int> members = [left[0]];
            for (int k = 0; k < members.Count; k++)
            {
                left.RemoveAll(members.Contains);
                members.AddRange(left.FindAll(j => !pattern.IsZero(new Entry(slot, members[k], j))));
            }

            members.Sort();
            Entry[] lower =
            [
                .. members.SelectMany((i, row) => members.Take(row + 1).Select(j => new Entry(slot, i, j))),
            ];
            if (members.Count > 1 && Array.TrueForAll(lower, pattern.IsFreeAlone))
            {
                yield return new(new CovarianceTransform(members.Count), Array.ConvertAll(lower, pattern.Owner));
            }
        }
    }
}
