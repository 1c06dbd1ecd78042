using static NativeKalman.Backends.SplinePoints;

namespace NativeKalman.Backends.Managed.Splines;

/// <summary>The Bernstein polynomials of one triangle: their values, derivatives and exact integrals.</summary>
internal static class Bernstein
{
    /// <summary>
    /// Every polynomial at the barycentric coordinates, differentiated dx times by x and dy times by y.
    /// </summary>
    public static void Row(
        int degree,
        int dx,
        int dy,
        ReadOnlySpan<double> barycentric,
        ReadOnlySpan<double> slopes,
        Span<double> row
    )
    {
        int plain = degree - dx - dy;
        row[0] = plain < 0 ? 0 : 1;
        for (int d = 1; d <= degree; d++)
        {
            Raise(
                d,
                d <= plain ? 1 : d,
                d <= plain ? barycentric
                    : d <= plain + dx ? slopes
                    : slopes[3..],
                row,
                1
            );
        }
    }

    public static void Integrals(
        int degree,
        ReadOnlySpan<double> areas,
        ReadOnlySpan<double> slopes,
        Span<double> mass,
        Span<double> plate
    )
    {
        int size = SizeOf(degree),
            entries = size * size;
        double[] unit = UnitMass(degree, size),
            lower = UnitMass(degree - 2, size),
            term = new double[entries];
        plate.Clear();
        for (int t = 0; t < areas.Length; t++)
        {
            for (int i = 0; i < entries; i++)
            {
                mass[(t * entries) + i] = areas[t] * unit[i];
            }

            // The terms in f_xx, f_xy and f_yy.
            for (int dy = 0; dy <= 2 && degree >= 2; dy++)
            {
                lower.CopyTo(term, 0);
                DifferentiateTwice(
                    degree,
                    slopes.Slice((6 * t) + (dy > 0 ? 3 : 0), 3),
                    slopes.Slice((6 * t) + (dy > 1 ? 3 : 0), 3),
                    term
                );
                for (int i = 0; i < entries; i++)
                {
                    plate[(t * entries) + i] += (dy == 1 ? 2 : 1) * areas[t] * term[i];
                }
            }
        }
    }

    /// <summary>
    /// From degree - 1 to degree, in place: v[i,j,k] = scale (w0 v[i-1,j,k] + w1 v[i,j-1,k] + w2 v[i,j,k-1]). With the
    /// barycentric coordinates this builds the polynomials, and with degree x their slopes it differentiates them.
    /// </summary>
    private static void Raise(int degree, double scale, ReadOnlySpan<double> w, Span<double> v, int step)
    {
        for (int row = degree; row >= 0; row--)
        {
            int here = SizeOf(row - 1),
                above = here - row;
            for (int k = 0; k <= row; k++)
            {
                v[(here + k) * step] =
                    scale
                    * (
                        (row < degree ? w[0] * v[(here + k) * step] : 0)
                        + (k < row ? w[1] * v[(above + k) * step] : 0)
                        + (k > 0 ? w[2] * v[(above + k - 1) * step] : 0)
                    );
            }
        }
    }

    /// <summary>Turns the mass matrix of degree - 2 into the integrals of (D_u D_v f)(D_u D_v g).</summary>
    private static void DifferentiateTwice(
        int degree,
        ReadOnlySpan<double> u,
        ReadOnlySpan<double> v,
        Span<double> term
    )
    {
        int size = SizeOf(degree);
        foreach ((int next, int step) in (ReadOnlySpan<(int, int)>)[(size, 1), (1, size)])
        {
            for (int line = 0; line < size; line++)
            {
                Raise(degree - 1, degree - 1, u, term[(line * next)..], step);
                Raise(degree, degree, v, term[(line * next)..], step);
            }
        }
    }

    /// <summary>
    /// The integrals of products on a triangle of area 1. Each product is a multiple of a Bernstein polynomial of twice
    /// the degree, and all of those have the same integral.
    /// </summary>
    private static double[] UnitMass(int degree, int ld)
    {
        double[] mass = new double[ld * ld];
        (int I, int J, int K)[] powers =
        [
            .. from row in Enumerable.Range(0, degree + 1)
            from k in Enumerable.Range(0, row + 1)
            select (degree - row, row - k, k),
        ];
        foreach ((int column, (int I, int J, int K) a) in powers.Index())
        {
            foreach ((int row, (int I, int J, int K) b) in powers.Index())
            {
                mass[row + (column * ld)] =
                    Choose(a.I + b.I, a.I)
                    * Choose(a.J + b.J, a.J)
                    * Choose(a.K + b.K, a.K)
                    / (Choose(2 * degree, degree) * SizeOf(2 * degree));
            }
        }

        return mass;
    }

    private static double Choose(int n, int k) => MathNet.Numerics.SpecialFunctions.Binomial(n, k);
}
