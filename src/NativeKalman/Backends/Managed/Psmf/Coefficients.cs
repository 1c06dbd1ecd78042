using static NativeKalman.Backends.Spans;

namespace NativeKalman.Backends.Managed.Psmf;

/// <summary>The Kalman update of the state from a row's Gram matrix.</summary>
internal readonly ref struct Coefficients
{
    private const double Rounding = 4 * 2.220446049250313e-16;

    private readonly int r;
    private readonly int m;
    private readonly Span<double> root;
    private readonly Span<double> product;
    private readonly Span<double> information;
    private readonly Span<double> floors;

    public Coefficients(PsmfFilter filter, scoped ref Carver memory)
    {
        (r, m) = (filter.Rank, filter.States);
        root = memory.Take(m * r);
        product = memory.Take(r + 1);
        information = memory.Take((r + 1) * (r + 1));
        floors = memory.Take(r);
    }

    /// <summary>
    /// With weight gram = [C e]' R^-1 [C e] and P = L L': P = L (I + L'C'R^-1 C L)^-1 L' and mean += P C'R^-1 e. P may
    /// be singular, and comes out as a sum of squares. Returns e'(C P C' + R)^-1 e.
    /// </summary>
    public double Update(double weight, ReadOnlySpan<double> gram, Span<double> mean, Span<double> p)
    {
        int n = r + 1;
        TakeRoot(p);
        for (int j = 0; j < r; j++)
        {
            product.Clear();
            for (int k = j; k < r; k++)
            {
                AddScaled(weight * root[k + (j * m)], gram.Slice(k * n, n), product);
            }

            for (int i = j; i < r; i++)
            {
                information[i + (j * n)] = Dot(root.Slice(i + (i * m), r - i), product[i..]) + (i == j ? 1 : 0);
            }

            information[r + (j * n)] = product[r];
        }

        // With information = K K', B = L K^-T gives P = B B', and row r of K holds the step of the mean along B.
        information[^1] = weight * gram[^1];
        for (int j = 0; j < r; j++)
        {
            Span<double> k = information.Slice(j * n, n),
                b = root.Slice(j * m, m);
            double reciprocal = 1 / Math.Sqrt(k[j]);
            Scale(reciprocal, k[j..]);
            Scale(reciprocal, b);
            for (int i = j + 1; i <= r; i++)
            {
                AddScaled(-k[i], k[i..], information[(i + (i * n))..]);
                AddScaled(i < r ? -k[i] : k[i], b, i < r ? root[(i * m)..] : mean);
            }

            for (int i = 0; i < m; i++)
            {
                AddScaled(b[i], b[i..], p[(i + (i * m))..]);
            }
        }

        Mirror(p, m);
        return Math.Max(0, information[^1]);
    }

    /// <summary>Copies the lower triangle to the upper.</summary>
    public static void Mirror(Span<double> a, int n)
    {
        for (int j = 1; j < n; j++)
        {
            for (int i = 0; i < j; i++)
            {
                a[i + (j * n)] = a[j + (i * n)];
            }
        }
    }

    /// <summary>
    /// The first r columns of P's Cholesky factor. P's lower triangle keeps what they do not explain.
    /// </summary>
    private void TakeRoot(Span<double> p)
    {
        root.Clear();
        for (int j = 0; j < r; j++)
        {
            floors[j] = Rounding * p[j + (j * m)];
        }

        for (int j = 0; j < r; j++)
        {
            Span<double> column = p.Slice(j * m, m),
                l = root.Slice(j * m, m);
            if (!(column[j] <= floors[j]))
            {
                AddScaled(1 / Math.Sqrt(column[j]), column[j..], l[j..]);
                for (int i = j + 1; i < m; i++)
                {
                    AddScaled(-l[i], l[i..], p[(i + (i * m))..]);
                }
            }

            column.Clear();
        }

        for (int j = r; j < m; j++)
        {
            p[j + (j * m)] = Math.Max(0, p[j + (j * m)]);
        }
    }
}
