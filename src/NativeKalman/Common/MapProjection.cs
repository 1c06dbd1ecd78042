using static System.FormattableString;

namespace NativeKalman;

/// <summary>
/// The azimuthal equidistant projection: longitude and latitude become kilometres east and north of a centre. Distances
/// from the centre are true, and no other is stretched by more than 0.1% within 490 km of it, or 2.5% within 2,400 km.
/// </summary>
public sealed record MapProjection
{
    /// <summary>The mean radius of the Earth in kilometres.</summary>
    public const double EarthRadius = 6371.0088;

    /// <summary>The projection about a centre, in degrees.</summary>
    public MapProjection(double longitude, double latitude)
    {
        if (!double.IsFinite(longitude) || !(Math.Abs(latitude) <= 90))
        {
            throw new ArgumentException(Invariant($"({longitude}, {latitude}) is not a longitude and a latitude."));
        }

        Longitude = longitude;
        Latitude = latitude;
    }

    /// <summary>The longitude of the centre.</summary>
    public double Longitude { get; }

    /// <summary>The latitude of the centre.</summary>
    public double Latitude { get; }

    /// <summary>
    /// The projection about the mean direction of some places, which may straddle the date line or a pole.
    /// </summary>
    public static MapProjection Around(Locations places)
    {
        RequireGeographic(places);
        ArgumentOutOfRangeException.ThrowIfZero(places.Count);
        double x = 0,
            y = 0,
            z = 0;
        for (int i = 0; i < places.Count; i++)
        {
            (double sinLon, double cosLon) = SinCos(places[i][0]);
            (double sinLat, double cosLat) = SinCos(places[i][1]);
            (x, y, z) = (x + (cosLat * cosLon), y + (cosLat * sinLon), z + sinLat);
        }

        // Rounded, so that the order of the places does not show in the result.
        return new MapProjection(Math.Round(Angle(y, x), 3), Math.Round(Angle(z, double.Hypot(x, y)), 3));
    }

    /// <summary>The places in kilometres east and north.</summary>
    public Locations Project(Locations places)
    {
        RequireGeographic(places);
        double[] plane = new double[2 * places.Count];
        for (int i = 0; i < places.Count; i++)
        {
            (plane[2 * i], plane[(2 * i) + 1]) = Project(places[i][0], places[i][1]);
        }

        return new Locations(plane, 2);
    }

    /// <summary>One place in kilometres east and north.</summary>
    public (double East, double North) Project(double longitude, double latitude)
    {
        (double sinLon, double cosLon) = SinCos(longitude - Longitude);
        (double sinLat, double cosLat) = SinCos(latitude);
        (double sinCentre, double cosCentre) = SinCos(Latitude);
        double east = cosLat * sinLon,
            north = (cosCentre * sinLat) - (sinCentre * cosLat * cosLon);
        double up = (sinCentre * sinLat) + (cosCentre * cosLat * cosLon),
            across = double.Hypot(east, north);
        double distance = EarthRadius * Math.Atan2(across, up);
        return across == 0 ? (distance, 0) : (distance * east / across, distance * north / across);
    }

    /// <summary>The place at so many kilometres east and north. Its longitude is within 180° of the centre's.</summary>
    public (double Longitude, double Latitude) Unproject(double east, double north)
    {
        double distance = double.Hypot(east, north);
        (double across, double up) = Math.SinCos(distance / EarthRadius);
        (east, north) = distance == 0 ? (0, 0) : (across * east / distance, across * north / distance);
        (double sinCentre, double cosCentre) = SinCos(Latitude);
        double outwards = (cosCentre * up) - (sinCentre * north),
            polar = (sinCentre * up) + (cosCentre * north);
        return (Longitude + Angle(east, outwards), Angle(polar, double.Hypot(east, outwards)));
    }

    private static (double Sin, double Cos) SinCos(double degrees) => double.SinCosPi(degrees / 180);

    private static double Angle(double y, double x) => double.RadiansToDegrees(Math.Atan2(y, x));

    private static void RequireGeographic(Locations places)
    {
        ArgumentNullException.ThrowIfNull(places);
        if (!places.IsGeographic)
        {
            throw new ArgumentException("The places must be longitudes and latitudes.", nameof(places));
        }
    }
}
