namespace NativeKalman.Statistics;

/// <summary>Deals items out to the folds of a cross-validation, whose sizes then differ by at most one.</summary>
internal static class Folds
{
    /// <summary>The fold of each item: in turn, or at random.</summary>
    public static int[] Deal(int count, int folds, Random? random = null)
    {
        int[] dealt = [.. Enumerable.Range(0, count).Select(item => item % folds)];
        random?.Shuffle(dealt);
        return dealt;
    }

    /// <summary>
    /// The fold of each place. Distinct places are dealt in the order of their coordinates, so that each fold is spread
    /// out, and their order in the data does not matter.
    /// </summary>
    public static int[] OfPlaces(Locations places, int folds)
    {
        (int[] numbers, List<int> firsts) = places.Distinct();
        int[] sorted =
        [
            .. firsts
                .OrderBy(i => (places[i][0], places[i][places.Dimension / 2], places[i][^1]))
                .Select(first => numbers[first]),
        ];
        int[] dealt = Deal(sorted.Length, folds);
        Array.Sort(sorted, dealt);
        return Array.ConvertAll(numbers, number => dealt[number]);
    }

    /// <summary>The fold of each item, at random but evenly within each run of items.</summary>
    /// <param name="starts">The first item of each run, and the total at the end.</param>
    /// <param name="folds">How many folds there are.</param>
    /// <param name="random">Shuffles each run.</param>
    public static int[] WithinRuns(int[] starts, int folds, Random random)
    {
        int[] dealt = Deal(starts[^1], folds);
        for (int run = 0; run + 1 < starts.Length; run++)
        {
            random.Shuffle(dealt.AsSpan(starts[run]..starts[run + 1]));
        }

        return dealt;
    }
}
