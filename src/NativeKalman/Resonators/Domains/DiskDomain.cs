namespace NativeKalman.Resonators;

/// <summary>A disk in the plane. A field is zero on its rim.</summary>
public sealed class DiskDomain : Domain
{
    /// <summary>The disk about the point (x, y).</summary>
    public DiskDomain(double x, double y, double radius, MapProjection? projection = null)
        : base(2, projection)
    {
        Require.Finite([x, y], "center");
        Center = (x, y);
        Radius = Length(radius, nameof(radius));
    }

    /// <summary>The centre.</summary>
    public (double X, double Y) Center { get; }

    /// <summary>The radius.</summary>
    public double Radius { get; }

    /// <inheritdoc/>
    public override double Measure => Math.PI * Radius * Radius;

    /// <inheritdoc/>
    public override string ToString() =>
        FormattableString.Invariant(
            $"the disk of radius {Radius:G7} about {Point([Center.X, Center.Y])}{ProjectionWords()}"
        );

    private protected override bool Holds(ReadOnlySpan<double> point) =>
        double.Hypot(point[0] - Center.X, point[1] - Center.Y) <= Radius * (1 + Rounding);

    private protected override double[] PlaceAt(double[] unit)
    {
        double reach = Radius * Math.Sqrt(unit[1]);
        (double sin, double cos) = double.SinCosPi(2 * (unit[0] + unit[1]));
        return [Center.X + (reach * cos), Center.Y + (reach * sin)];
    }

    private protected override LaplaceBasis MakeBasis(int size) => new DiskBasis(this, size);
}
