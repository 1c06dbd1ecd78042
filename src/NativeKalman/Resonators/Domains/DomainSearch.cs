namespace NativeKalman.Resonators;

/// <summary>
/// Finds a domain for some places. A field is pinned to zero on a boundary, so that keeps its distance.
/// </summary>
internal static class DomainSearch
{
    /// <summary>Places further than this from their centre, in kilometres, are on the sphere by default.</summary>
    private const double WidestMap = 3000;

    /// <summary>The room on each side, as a share of the places' extent.</summary>
    private const double Margin = 0.3;

    /// <param name="places">The places of the data.</param>
    /// <param name="shape">The shape; if null, a box, or the sphere for places that span continents.</param>
    public static Domain Around(Locations places, DomainShape? shape)
    {
        MapProjection? projection = places.IsGeographic ? MapProjection.Around(places) : null;
        Locations points = projection?.Project(places) ?? places;
        shape ??= places.IsGeographic && Reach(points, 0, 0) > WidestMap ? DomainShape.Sphere : DomainShape.Box;
        return shape switch
        {
            DomainShape.Box => Box(points, projection),
            DomainShape.Disk when points.Dimension == 2 => Disk(points, projection),
            DomainShape.Disk => throw new ArgumentException(
                $"A disk needs two coordinates, but the places have {points.Dimension}."
            ),
            _ when places.IsGeographic => new SphereDomain(),
            _ => throw new ArgumentException("A sphere needs places given as longitude and latitude (lon, lat)."),
        };
    }

    public static (double[] Min, double[] Max) Bounds(Locations points)
    {
        double[] min = [.. points[0]],
            max = [.. points[0]];
        for (int i = 1; i < points.Count; i++)
        {
            for (int axis = 0; axis < min.Length; axis++)
            {
                min[axis] = Math.Min(min[axis], points[i][axis]);
                max[axis] = Math.Max(max[axis], points[i][axis]);
            }
        }

        return (min, max);
    }

    // A thin axis gets the room of a thicker one: a near boundary would make every eigenvalue large and alike.
    private static BoxDomain Box(Locations points, MapProjection? projection)
    {
        (double[] min, double[] max) = Bounds(points);
        double widest = Extent(max.Zip(min, (high, low) => high - low).Max());
        for (int axis = 0; axis < min.Length; axis++)
        {
            double room = Margin * Math.Max(max[axis] - min[axis], widest / 2);
            (min[axis], max[axis]) = (min[axis] - room, max[axis] + room);
        }

        return new BoxDomain(min, max, projection);
    }

    private static DiskDomain Disk(Locations points, MapProjection? projection)
    {
        (double[] min, double[] max) = Bounds(points);
        double x = (min[0] + max[0]) / 2,
            y = (min[1] + max[1]) / 2;
        return new DiskDomain(x, y, Extent(Reach(points, x, y)) * (1 + (2 * Margin)), projection);
    }

    private static double Reach(Locations points, double x, double y) =>
        Enumerable.Range(0, points.Count).Max(i => double.Hypot(points[i][0] - x, points[i][1] - y));

    private static double Extent(double extent) =>
        extent > 0
            ? extent
            : throw new ArgumentException("All values are at one place, so the data suggest no domain; give one.");
}
