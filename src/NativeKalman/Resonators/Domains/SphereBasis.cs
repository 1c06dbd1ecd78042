namespace NativeKalman.Resonators;

/// <summary>
/// The real spherical harmonics over R, with λ = l (l + 1) / R². Degree l starts at index l² with order 0, and goes on
/// with the cosine and the sine of each order m.
/// </summary>
/// <remarks>
/// The recurrences are on the normalised Legendre functions, so no factorial overflows at high degree.
/// </remarks>
internal sealed class SphereBasis : LaplaceBasis
{
    private readonly double radius;
    private readonly int degrees;

    /// <summary>a[l, m] = √((4l² - 1) / (l² - m²)), at l² + m.</summary>
    private readonly double[] gains;

    public SphereBasis(SphereDomain sphere, int size)
        : base(sphere)
    {
        radius = sphere.Radius;
        degrees = (int)Math.Ceiling(Math.Sqrt(size));
        double[] eigenvalues = new double[degrees * degrees];
        gains = new double[eigenvalues.Length];
        for (int l = 0; l < degrees; l++)
        {
            eigenvalues.AsSpan(l * l, (2 * l) + 1).Fill(l * (l + 1) / (radius * radius));
            for (int m = 0; m < l; m++)
            {
                gains[(l * l) + m] = Math.Sqrt(((4.0 * l * l) - 1) / ((l * l) - (m * m)));
            }
        }

        Eigenvalues = eigenvalues;
    }

    // P[m, m] = √((2m + 1) / 2m) cos(lat) P[m-1, m-1], and P[l, m] = a[l, m] (sin(lat) P[l-1, m] - P[l-2, m] / a[l-1,
    // m]).
    internal override void Evaluate(ReadOnlySpan<double> point, Span<double> values)
    {
        (double sinLat, double cosLat) = double.SinCosPi(point[1] / 180);
        double diagonal = 1 / (Math.Sqrt(4 * Math.PI) * radius);
        for (int m = 0; m < degrees; m++)
        {
            // From order 1 on there is a further √2, since a cosine's mean square is a half.
            diagonal *= m == 0 ? 1 : cosLat * Math.Sqrt(m == 1 ? 3 : ((2.0 * m) + 1) / (2 * m));
            (double sin, double cos) = double.SinCosPi(m * (point[0] % 360) / 180);
            double current = diagonal,
                behind = 0;
            for (int l = m; l < degrees; l++)
            {
                if (l > m)
                {
                    double gain = gains[(l * l) + m];
                    (current, behind) = (gain * ((sinLat * current) - behind), current / gain);
                }

                values[(l * l) + (2 * m)] = current * sin;
                values[(l * l) + Math.Max(0, (2 * m) - 1)] = current * cos;
            }
        }
    }
}
