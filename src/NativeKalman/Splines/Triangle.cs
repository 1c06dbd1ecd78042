namespace NativeKalman.Splines;

/// <summary>The geometry of one triangle, which may turn either way. Only differences of coordinates enter.</summary>
internal readonly record struct Triangle(Point2 A, Point2 B, Point2 C)
{
    /// <summary>Twice the area, negative if the corners go clockwise.</summary>
    public double Turn => (B - A).Cross(C - A);

    public double Area => Math.Abs(Turn) / 2;

    public Point2 Centroid => A + (1.0 / 3 * (B - A + (C - A)));

    public Point2 Low => new(Math.Min(A.X, Math.Min(B.X, C.X)), Math.Min(A.Y, Math.Min(B.Y, C.Y)));

    public Point2 High => new(Math.Max(A.X, Math.Max(B.X, C.X)), Math.Max(A.Y, Math.Max(B.Y, C.Y)));

    /// <summary>The least distance from a corner to the opposite side.</summary>
    public double Height => Math.Abs(Turn) / Math.Max((B - A).Length, Math.Max((C - B).Length, (A - C).Length));

    /// <summary>In degrees.</summary>
    public double SmallestAngle =>
        Math.Min((B - A).AngleTo(C - A), Math.Min((A - B).AngleTo(C - B), (A - C).AngleTo(B - C)));

    public Point2 Circumcentre
    {
        get
        {
            (Point2 u, Point2 v) = (B - A, C - A);
            return A
                + (0.5 / Turn * new Point2((v.Y * u.Dot(u)) - (u.Y * v.Dot(v)), (u.X * v.Dot(v)) - (v.X * u.Dot(u))));
        }
    }

    public Point2 this[int corner] =>
        (corner % 3) switch
        {
            0 => A,
            1 => B,
            _ => C,
        };

    /// <summary>The barycentric coordinate of a point that belongs to one corner.</summary>
    public double Coordinate(int corner, Point2 point) => Side(corner).Cross(point - this[corner + 1]) / Turn;

    /// <summary>The gradient of that coordinate.</summary>
    public Point2 Slope(int corner) => 1 / Turn * new Point2(-Side(corner).Y, Side(corner).X);

    /// <summary>How far a point lies on the inner side of the line opposite a corner.</summary>
    public double Depth(int corner, Point2 point) =>
        Math.CopySign(1, Turn) * Side(corner).Cross(point - this[corner + 1]) / Side(corner).Length;

    /// <summary>
    /// Whether a point is inside, or within <paramref name="slack"/> of every side and of the bounding box.
    /// </summary>
    public bool Contains(Point2 point, double slack)
    {
        double sign = Math.CopySign(1, Turn);
        bool isClear = true;
        for (int corner = 0; corner < 3; corner++)
        {
            Point2 side = Side(corner);
            double reach = sign * side.Cross(point - this[corner + 1]);
            if (!(reach >= -slack * (Math.Abs(side.X) + Math.Abs(side.Y))))
            {
                return false;
            }

            isClear &= reach >= 0;
        }

        return isClear
            || (
                point.X >= Low.X - slack
                && point.X <= High.X + slack
                && point.Y >= Low.Y - slack
                && point.Y <= High.Y + slack
            );
    }

    /// <summary>
    /// The same triangle with x multiplied by <paramref name="aspect"/>, and its first corner at the origin.
    /// </summary>
    public Triangle Stretched(double aspect) =>
        new(default, new Point2(aspect * (B.X - A.X), B.Y - A.Y), new Point2(aspect * (C.X - A.X), C.Y - A.Y));

    private Point2 Side(int corner) => this[corner + 2] - this[corner + 1];
}
