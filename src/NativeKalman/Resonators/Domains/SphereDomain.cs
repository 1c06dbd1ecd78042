namespace NativeKalman.Resonators;

/// <summary>The surface of a sphere. Places on it are longitudes and latitudes in degrees.</summary>
/// <param name="radius">Sets the unit of length scales and of diffusion; the Earth's in kilometres by default.</param>
public sealed class SphereDomain(double radius = MapProjection.EarthRadius) : Domain(2, null)
{
    /// <summary>The radius.</summary>
    public double Radius { get; } = Length(radius, nameof(radius));

    /// <inheritdoc/>
    public override bool IsGeographic => true;

    /// <inheritdoc/>
    public override double Measure => 4 * Math.PI * Radius * Radius;

    /// <inheritdoc/>
    public override string ToString() => FormattableString.Invariant($"the sphere of radius {Radius:G7}");

    private protected override bool Holds(ReadOnlySpan<double> point) =>
        double.IsFinite(point[0]) && Math.Abs(point[1]) <= 90;

    private protected override double[] PlaceAt(double[] unit) =>
        [(360 * unit[0]) - 180, double.RadiansToDegrees(Math.Asin((2 * unit[1]) - 1))];

    private protected override LaplaceBasis MakeBasis(int size) => new SphereBasis(this, size);
}
