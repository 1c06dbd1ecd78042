using NativeKalman.Splines;

namespace NativeKalman.FunctionalPca;

/// <summary>The places of a data set that lie outside a mesh, for a model that leaves their values out.</summary>
internal sealed class OutsidePlaces(FieldSeries data, Triangulation mesh)
{
    private readonly HashSet<int> outside = [.. mesh.Outside(data.Places)];

    /// <summary>The data with the values at those places missing.</summary>
    public FieldSeries Inside =>
        outside.Count == 0
            ? data
            : data.WithValues([
                .. data
                    .Series.Values.ToArray()
                    .Select((value, cell) => outside.Contains(cell % data.Places.Count) ? double.NaN : value),
            ]);

    /// <summary>A warning that names them, if there are any.</summary>
    public IReadOnlyList<CodedWarning> Warnings
    {
        get
        {
            if (outside.Count == 0)
            {
                return [];
            }

            string Name(int i) =>
                $"{(data.HasFixedSites ? $"{data.Series.Names[i]} at " : "")}{Point2.At(data.Places, i)}";
            string names = SeriesColumn.List([.. outside.Order().Select(Name).Distinct()]);
            string share = $"{outside.Count} of the {data.Places.Count} {(data.HasFixedSites ? "sites" : "rows")}";
            return
            [
                new(
                    "outside-domain",
                    names,
                    $"{share} {(outside.Count == 1 ? "is" : "are")} outside the domain, and left out: {names}."
                ),
            ];
        }
    }

    /// <summary>For each of some places, whether it is one of them.</summary>
    public bool[] Among(Locations places)
    {
        Triangulation.RequirePlanar(places, nameof(places));
        HashSet<Point2> points = [.. outside.Select(i => Point2.At(data.Places, i))];
        return [.. Enumerable.Range(0, places.Count).Select(i => points.Contains(Point2.At(places, i)))];
    }
}
