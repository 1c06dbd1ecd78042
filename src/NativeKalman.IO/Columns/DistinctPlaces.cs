namespace NativeKalman.IO.Columns;

/// <summary>The different places among those of a table's rows.</summary>
/// <param name="OfRow">For each row, the number of its place.</param>
/// <param name="FirstRows">For each place, the row in which it first stands.</param>
internal sealed record DistinctPlaces(int[] OfRow, List<int> FirstRows)
{
    public static DistinctPlaces Among(Locations places)
    {
        var known = new Dictionary<(double, double, double), int>();
        var found = new DistinctPlaces(new int[places.Count], []);
        for (int row = 0; row < places.Count; row++)
        {
            ReadOnlySpan<double> point = places[row];
            (double, double, double) key = (point[0], point[point.Length / 2], point[^1]);
            if (!known.TryGetValue(key, out found.OfRow[row]))
            {
                known[key] = found.OfRow[row] = found.FirstRows.Count;
                found.FirstRows.Add(row);
            }
        }

        return found;
    }
}
