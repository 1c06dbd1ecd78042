namespace NativeKalman.Backends.Managed.Dense;

/// <summary>
/// Replaces H by Q'H Q, upper triangular but for a 2 x 2 block for each complex pair. This is Francis's double-shift QR
/// algorithm with plane rotations throughout.
/// </summary>
internal readonly ref struct SchurForm(int n, Span<double> matrix, Span<double> basis)
{
    private const int SweepsPerValue = 60;
    private const double Epsilon = 2.220446049250313e-16;

    private readonly Span<double> h = matrix,
        q = basis;

    private ref double this[int row, int column] => ref h[row + (column * n)];

    public bool TryReduce()
    {
        double scale = Vectors.Normalize(h);
        q.Clear();
        for (int j = 0; j < n; j++)
        {
            q[j + (j * n)] = 1;
        }

        for (int j = 0; j < n; j++)
        {
            ClearBelowSubdiagonal(j, n - 1);
        }

        for (int high = n - 1, sweeps = 0; high > 0; )
        {
            int low = FindBlock(high, sweeps);
            if (low + 1 >= high)
            {
                if (low < high)
                {
                    FinishBlock(low);
                }

                (high, sweeps) = (low - 1, 0);
            }
            else if (++sweeps > SweepsPerValue * (n + 10))
            {
                return false;
            }
            else
            {
                Sweep(low, high, exceptional: sweeps % 10 == 0);
            }
        }

        foreach (ref double entry in h)
        {
            entry *= scale;
        }

        return true;
    }

    /// <summary>The first row of the unreduced block that ends at <paramref name="high"/>.</summary>
    private int FindBlock(int high, int sweeps)
    {
        // After a long stall the test is relative to all of H.
        double least = sweeps > 30 ? 1 : Epsilon;
        for (int low = high; low > 0; low--)
        {
            if (
                Math.Abs(this[low, low - 1])
                <= Epsilon * (Math.Abs(this[low - 1, low - 1]) + Math.Abs(this[low, low]) + least)
            )
            {
                this[low, low - 1] = 0;
                return low;
            }
        }

        return 0;
    }

    /// <summary>
    /// The shifts are the eigenvalues of the last 2 x 2 block, or exceptional ones that break a cycle.
    /// </summary>
    private void Sweep(int low, int high, bool exceptional)
    {
        double a = this[high - 1, high - 1],
            d = this[high, high],
            cross = this[high, high - 1] * this[high - 1, high];
        if (exceptional)
        {
            double size = Math.Abs(this[high, high - 1]) + Math.Abs(this[high - 1, high - 2]);
            a = d += 0.75 * size;
            cross = -0.4375 * size * size;
        }

        // The first column of (H - s1)(H - s2).
        double top = this[low, low],
            below = this[low + 1, low];
        double x = ((top - a) * (top - d)) - cross + (this[low, low + 1] * below);
        double y = below * (top - a + (this[low + 1, low + 1] - d)),
            z = below * this[low + 2, low + 1];
        Rotate(low, x, Rotate(low + 1, y, z));
        for (int j = low; j < high; j++)
        {
            ClearBelowSubdiagonal(j, Math.Min(j + 3, high));
        }
    }

    /// <summary>
    /// Makes the block at k triangular if its eigenvalues are real, and otherwise makes its diagonal equal.
    /// </summary>
    private void FinishBlock(int k)
    {
        if (Discriminant(k) < 0)
        {
            double cross = this[k + 1, k] + this[k, k + 1],
                spread = this[k + 1, k + 1] - this[k, k];
            Rotate(k, cross + Math.CopySign(double.Hypot(cross, spread), cross), spread);
        }

        if (Discriminant(k) >= 0)
        {
            double half = (this[k, k] - this[k + 1, k + 1]) / 2;
            Rotate(k, half + Math.CopySign(Math.Sqrt(Discriminant(k)), half), this[k + 1, k]);
            this[k + 1, k] = 0;
        }
    }

    private double Discriminant(int k)
    {
        double half = (this[k, k] - this[k + 1, k + 1]) / 2;
        return Math.FusedMultiplyAdd(half, half, this[k + 1, k] * this[k, k + 1]);
    }

    private void ClearBelowSubdiagonal(int column, int lastRow)
    {
        for (int i = lastRow; i > column + 1; i--)
        {
            Rotate(i - 1, this[i - 1, column], this[i, column]);
            this[i, column] = 0;
        }
    }

    /// <summary>
    /// The similarity by the rotation of coordinates k and k + 1 that takes (x, y) to (the result, 0).
    /// </summary>
    private double Rotate(int k, double x, double y)
    {
        double length = double.Hypot(x, y);
        if (y == 0 || !double.IsNormal(length))
        {
            return x;
        }

        double c = x / length,
            s = y / length;
        Turn(h[k..], h[(k + 1)..], n, c, s);
        Turn(h[(k * n)..], h[((k + 1) * n)..], 1, c, s);
        Turn(q[(k * n)..], q[((k + 1) * n)..], 1, c, s);
        return length;
    }

    private void Turn(Span<double> x, Span<double> y, int step, double c, double s)
    {
        for (int i = 0; i < n * step; i += step)
        {
            (x[i], y[i]) = ((c * x[i]) + (s * y[i]), (c * y[i]) - (s * x[i]));
        }
    }
}
