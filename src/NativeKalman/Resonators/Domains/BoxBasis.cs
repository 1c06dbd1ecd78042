namespace NativeKalman.Resonators;

/// <summary>ψ = ∏ √(2/L) sin(π k u / L) over the axes, with λ = Σ (π k / L)² and k = 1, 2, ...</summary>
internal sealed class BoxBasis : LaplaceBasis
{
    private readonly BoxDomain box;
    private readonly int[][] modes;
    private readonly int[] highest;

    public BoxBasis(BoxDomain box, int size)
        : base(box)
    {
        this.box = box;
        modes = WholeEigenspaces(Sorted(), size, Eigenvalue);
        highest = [.. box.Widths.Select((_, axis) => modes.Max(mode => mode[axis]))];
        Eigenvalues = Array.ConvertAll(modes, Eigenvalue);
    }

    internal override void Evaluate(ReadOnlySpan<double> point, Span<double> values)
    {
        int most = highest.Max();
        Span<double> sines = most < 512 ? stackalloc double[most + 1] : new double[most + 1];
        values.Fill(1);
        for (int axis = 0; axis < point.Length; axis++)
        {
            // Repeated rotation: the error grows only in proportion to k.
            (double sin, double cos) = double.SinCosPi((point[axis] - box.Min[axis]) / box.Widths[axis]);
            double real = Math.Sqrt(2 / box.Widths[axis]),
                imaginary = 0;
            for (int k = 1; k <= highest[axis]; k++)
            {
                (real, imaginary) = ((real * cos) - (imaginary * sin), (real * sin) + (imaginary * cos));
                sines[k] = imaginary;
            }

            for (int n = 0; n < modes.Length; n++)
            {
                values[n] *= sines[modes[n][axis]];
            }
        }
    }

    private double Eigenvalue(int[] mode) =>
        mode.Select((k, axis) => Math.Pow(Math.PI * k / box.Widths[axis], 2)).Sum();

    // A mode is reached only from the one that is lower on its first axis with k > 1, so none is queued twice.
    private IEnumerable<int[]> Sorted()
    {
        var waiting = new PriorityQueue<int[], double>([([.. box.Widths.Select(_ => 1)], 0)]);
        while (true)
        {
            int[] mode = waiting.Dequeue();
            yield return mode;
            for (int axis = 0; axis < mode.Length && (axis == 0 || mode[axis - 1] == 1); axis++)
            {
                int[] next = [.. mode];
                next[axis]++;
                waiting.Enqueue(next, Eigenvalue(next));
            }
        }
    }
}
