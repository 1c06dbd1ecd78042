using static System.FormattableString;

namespace NativeKalman.Resonators;

/// <summary>The region on which a field lives, boundary included: a box, a disk or a sphere.</summary>
public abstract class Domain
{
    /// <summary>A point this close to the boundary, relative to the domain's size, is on it.</summary>
    private protected const double Rounding = 1e-9;

    private protected Domain(int dimension, MapProjection? projection)
    {
        if (projection is not null && dimension != 2)
        {
            throw new ArgumentException($"A projection gives two coordinates, but the domain has {dimension}.");
        }

        Dimension = dimension;
        Projection = projection;
    }

    /// <summary>The number of dimensions; 2 for the surface of a sphere.</summary>
    public int Dimension { get; }

    /// <summary>If set, places are longitudes and latitudes, and the domain's own coordinates are kilometres.</summary>
    public MapProjection? Projection { get; }

    /// <summary>Whether places are given as longitude and latitude.</summary>
    public virtual bool IsGeographic => Projection is not null;

    /// <summary>Its length, area or volume.</summary>
    public abstract double Measure { get; }

    /// <summary>
    /// The first <paramref name="size"/> eigenfunctions of the Laplacian, and any more that share the last one's
    /// eigenvalue.
    /// </summary>
    public LaplaceBasis Basis(int size) =>
        size is >= 1 and <= LaplaceBasis.MaxSize
            ? MakeBasis(size)
            : throw new ArgumentException($"basisSize is {size}; it must be from 1 to {LaplaceBasis.MaxSize}.");

    /// <summary>Whether a place, given as in the data, is in the domain or on its boundary.</summary>
    public bool Contains(ReadOnlySpan<double> place)
    {
        Require.Length(place.Length, Dimension, nameof(place));
        if (Projection is null)
        {
            return Holds(place);
        }

        (double east, double north) = Projection.Project(place[0], place[1]);
        return Holds([east, north]);
    }

    /// <summary>The places in the domain's own coordinates. One that is outside is an error.</summary>
    internal Locations Admit(Locations places)
    {
        ArgumentNullException.ThrowIfNull(places);
        if (places.IsGeographic != IsGeographic || places.Dimension != Dimension)
        {
            string hint = places.IsGeographic && Dimension == 2 ? " A domain needs a projection to take them." : "";
            throw new ArgumentException(
                $"The model's places are {Axes(IsGeographic, Dimension)}, "
                    + $"but those given are {Axes(places.IsGeographic, places.Dimension)}.{hint}"
            );
        }

        Locations own = Projection?.Project(places) ?? places;
        for (int i = 0; i < own.Count; i++)
        {
            if (!Holds(own[i]))
            {
                throw new ArgumentException(
                    $"The place {Point(places[i])} is outside the model's domain, {this}; fit on a wider domain."
                );
            }
        }

        return own;
    }

    /// <summary>A few dozen places, evenly spread over the inside.</summary>
    public Locations Lattice()
    {
        int side = Dimension switch
        {
            1 => 20,
            2 => 6,
            _ => 3,
        };
        var coordinates = new List<double>();
        for (int cell = 0; cell < Math.Pow(side, Dimension); cell++)
        {
            double[] place = PlaceAt([
                .. Enumerable
                    .Range(0, Dimension)
                    .Select(axis => ((cell / (int)Math.Pow(side, axis) % side) + 0.5) / side),
            ]);
            if (Projection is not null)
            {
                (place[0], place[1]) = Projection.Unproject(place[0], place[1]);
            }

            coordinates.AddRange(place);
        }

        return Places([.. coordinates]);
    }

    /// <summary>Places of the kind that the data's are.</summary>
    internal Locations Places(ReadOnlySpan<double> coordinates) =>
        IsGeographic ? Locations.Geographic(coordinates) : new Locations(coordinates, Dimension);

    private protected static string Point(ReadOnlySpan<double> point) =>
        $"({string.Join(", ", point.ToArray().Select(x => Invariant($"{x:G7}")))})";

    private protected static double Length(double length, string name) =>
        length is > 1e-50 and < 1e50
            ? length
            : throw new ArgumentException(
                Invariant($"{name} is {length}; it must be positive, between 1e-50 and 1e50.")
            );

    private protected string ProjectionWords() =>
        Projection is null ? "" : $" in km east and north of {Point([Projection.Longitude, Projection.Latitude])}";

    private protected abstract bool Holds(ReadOnlySpan<double> point);

    /// <summary>Maps the unit cube onto the domain, keeping areas in proportion.</summary>
    private protected abstract double[] PlaceAt(double[] unit);

    private protected abstract LaplaceBasis MakeBasis(int size);

    private static string Axes(bool geographic, int dimension) =>
        geographic ? "lon, lat" : "x, y, z"[..((3 * dimension) - 2)];
}
