namespace NativeKalman.Resonators;

/// <summary>An interval, a rectangle or a cuboid. A field is zero on its boundary.</summary>
public sealed class BoxDomain : Domain
{
    /// <summary>The box between two corners of one to three coordinates.</summary>
    public BoxDomain(ReadOnlySpan<double> min, ReadOnlySpan<double> max, MapProjection? projection = null)
        : base(min.Length, projection)
    {
        if (min.Length is < 1 or > 3)
        {
            throw new ArgumentException($"min has {min.Length} entries; a box has one to three dimensions.");
        }

        Require.Length(max.Length, min.Length, nameof(max));
        Min = [.. min];
        Max = [.. max];
        Widths = [.. Min.Select((low, axis) => Length(Max[axis] - low, $"max[{axis}] - min[{axis}]"))];
    }

    /// <summary>The lowest corner.</summary>
    public IReadOnlyList<double> Min { get; }

    /// <summary>The highest corner.</summary>
    public IReadOnlyList<double> Max { get; }

    /// <inheritdoc/>
    public override double Measure => Widths.Aggregate((product, width) => product * width);

    internal double[] Widths { get; }

    /// <summary>The smallest projected box that holds the region between two meridians and two parallels.</summary>
    public static BoxDomain Geographic(double west, double east, double south, double north)
    {
        const int pieces = 256;
        if (!(west < east && south < north))
        {
            throw new ArgumentException("west must be less than east, and south less than north.");
        }

        var outline = Locations.Geographic([
            .. Enumerable
                .Range(0, pieces + 1)
                .SelectMany(piece =>
                {
                    double lon = double.Lerp(west, east, (double)piece / pieces),
                        lat = double.Lerp(south, north, (double)piece / pieces);
                    return new[] { lon, south, lon, north, west, lat, east, lat };
                }),
        ]);
        var projection = new MapProjection((west + east) / 2, (south + north) / 2);
        (double[] min, double[] max) = DomainSearch.Bounds(projection.Project(outline));
        return new BoxDomain(min, max, projection);
    }

    /// <inheritdoc/>
    public override string ToString() => $"the box from {Point([.. Min])} to {Point([.. Max])}{ProjectionWords()}";

    private protected override bool Holds(ReadOnlySpan<double> point)
    {
        bool inside = true;
        for (int axis = 0; axis < point.Length; axis++)
        {
            inside &= (point[axis] - Min[axis]) / Widths[axis] is >= -Rounding and <= 1 + Rounding;
        }

        return inside;
    }

    private protected override double[] PlaceAt(double[] unit) =>
        [.. unit.Select((u, axis) => Min[axis] + (u * Widths[axis]))];

    private protected override LaplaceBasis MakeBasis(int size) => new BoxBasis(this, size);
}
