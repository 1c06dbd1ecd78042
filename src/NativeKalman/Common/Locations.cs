using System.Text.Json.Serialization;

namespace NativeKalman;

/// <summary>Points in space: one to three Cartesian coordinates each, or longitude and latitude in degrees.</summary>
public sealed class Locations
{
    private readonly double[] coordinates;

    /// <summary>Cartesian points, one after another. The coordinates are copied.</summary>
    public Locations(ReadOnlySpan<double> coordinates, int dimension)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(dimension, 1);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(dimension, 3);
        if (coordinates.Length % dimension != 0)
        {
            throw new ArgumentException($"{coordinates.Length} coordinates do not make whole points of {dimension}.");
        }

        Require.Finite(coordinates, nameof(coordinates));
        this.coordinates = coordinates.ToArray();
        Dimension = dimension;
    }

    [JsonConstructor]
    internal Locations(int dimension, double[] coordinates, bool isGeographic)
        : this(coordinates, dimension) => IsGeographic = isGeographic;

    /// <summary>The number of points.</summary>
    public int Count => coordinates.Length / Dimension;

    /// <summary>The number of coordinates of each point.</summary>
    public int Dimension { get; }

    /// <summary>Whether the coordinates are longitude and latitude.</summary>
    public bool IsGeographic { get; private init; }

    [JsonInclude]
    internal double[] Coordinates => coordinates;

    /// <summary>The coordinates of one point.</summary>
    public ReadOnlySpan<double> this[int point] => coordinates.AsSpan(checked(point * Dimension), Dimension);

    /// <summary>Points on the globe, as pairs of longitude and latitude in degrees.</summary>
    public static Locations Geographic(ReadOnlySpan<double> coordinates)
    {
        var points = new Locations(coordinates, 2) { IsGeographic = true };
        for (int point = 0; point < points.Count; point++)
        {
            if (Math.Abs(points[point][1]) > 90)
            {
                throw new ArgumentException($"Point {point} has a latitude beyond 90 degrees; longitude comes first.");
            }
        }

        return points;
    }

    /// <summary>The listed points, in the order of the list.</summary>
    public Locations Select(IEnumerable<int> points) =>
        new([.. points.SelectMany(point => this[point].ToArray())], Dimension) { IsGeographic = IsGeographic };

    /// <summary>
    /// For each point the number of the distinct one that it is, and where each of those first stands.
    /// </summary>
    internal (int[] Numbers, List<int> Firsts) Distinct()
    {
        var known = new Dictionary<(double, double, double), int>();
        var firsts = new List<int>();
        int[] numbers = new int[Count];
        for (int i = 0; i < numbers.Length; i++)
        {
            ReadOnlySpan<double> point = this[i];
            (double, double, double) key = (point[0], point[point.Length / 2], point[^1]);
            if (!known.TryGetValue(key, out numbers[i]))
            {
                known[key] = numbers[i] = firsts.Count;
                firsts.Add(i);
            }
        }

        return (numbers, firsts);
    }
}
