namespace NativeKalman.Splines;

/// <summary>Some points lie outside a mesh, where a spline has no value.</summary>
public sealed class OutsideDomainException : ArgumentException
{
    internal OutsideDomainException(Locations places, int[] points)
        : base(Describe(places, points)) => (Places, Points) = (places, points);

    /// <summary>The places that were given.</summary>
    public Locations Places { get; }

    /// <summary>The numbers of all the points that are outside, counted from 0.</summary>
    public IReadOnlyList<int> Points { get; }

    /// <summary>Throws unless every place is in the domain.</summary>
    internal static void ThrowIfAny(Triangulation mesh, Locations places)
    {
        if (mesh.Outside(places) is [_, ..] outside)
        {
            throw new OutsideDomainException(places, outside);
        }
    }

    private static string Describe(Locations places, int[] points)
    {
        const int Named = 5;
        string list = string.Join(", ", points.Take(Named).Select(i => $"point {i} at {Point2.At(places, i)}"));
        return $"{points.Length} of {places.Count} points {(points.Length == 1 ? "is" : "are")} outside the mesh: "
            + $"{list}"
            + (points.Length > Named ? $" and {points.Length - Named} more." : ".");
    }
}
