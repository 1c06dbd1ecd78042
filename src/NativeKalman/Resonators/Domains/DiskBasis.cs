namespace NativeKalman.Resonators;

/// <summary>ψ = c Jₘ(j r / R) times cos mθ, and then sin mθ if m > 0, for each zero j of Jₘ; λ = (j / R)².</summary>
internal sealed class DiskBasis : LaplaceBasis
{
    private readonly DiskDomain disk;
    private readonly Mode[] modes;

    public DiskBasis(DiskDomain disk, int size)
        : base(disk)
    {
        this.disk = disk;
        modes = WholeEigenspaces(Sorted(), size, mode => mode.Zero);
        Eigenvalues = Array.ConvertAll(modes, mode => Math.Pow(mode.Zero / disk.Radius, 2));
    }

    internal override void Evaluate(ReadOnlySpan<double> point, Span<double> values)
    {
        double x = point[0] - disk.Center.X,
            y = point[1] - disk.Center.Y;
        double reach = double.Hypot(x, y) / disk.Radius,
            angle = Math.Atan2(y, x);
        for (int n = 0; n < modes.Length; n++)
        {
            (int order, double zero, double scale) = modes[n];
            double radial = scale * Bessel.J(order, zero * reach);
            (double sin, double cos) = Math.SinCos(order * angle);
            values[n] = radial * cos;
            if (order > 0)
            {
                values[++n] = radial * sin;
            }
        }
    }

    // Zeros rise with their number and with the order, so the next is always among the successors of those taken.
    private IEnumerable<Mode> Sorted()
    {
        var waiting = new PriorityQueue<int, double>([(0, Bessel.NextZero(0, 0))]);
        int highest = 0;
        while (waiting.TryDequeue(out int order, out double zero))
        {
            double scale = Math.Sqrt((order == 0 ? 1 : 2) / disk.Measure) / Math.Abs(Bessel.J(order + 1, zero));
            for (int copy = 0; copy < (order == 0 ? 1 : 2); copy++)
            {
                yield return new Mode(order, zero, scale);
            }

            waiting.Enqueue(order, Bessel.NextZero(order, zero + 1));
            if (order == highest)
            {
                waiting.Enqueue(++highest, Bessel.NextZero(highest, zero));
            }
        }
    }

    private readonly record struct Mode(int Order, double Zero, double Scale);
}
