using static NativeKalman.Backends.Managed.Dense.Vectors;

namespace NativeKalman.Backends.Managed.Kalman;

/// <summary>
/// Exchanges the rows Pivot and Target, and then reflects the rows from First to End by I - tau v v'.
/// </summary>
internal unsafe struct Rotation
{
    public int First,
        End,
        Target,
        Pivot;

    public double Tau,
        Sigma;

    /// <summary>After a value with the error u, the target coordinate is Shift u + Keep e.</summary>
    public double Shift,
        Keep;

    /// <summary>In doubles.</summary>
    public static int Size => sizeof(Rotation) / sizeof(double);

    /// <summary>
    /// The rotation that takes f[first..end] to sigma times the target's unit vector; f becomes v. Sigma is 0 if f is.
    /// With the largest entry as the pivot, small entries keep their digits.
    /// </summary>
    public static Rotation Make(double* f, int first, int end, int target)
    {
        var by = new Rotation
        {
            First = first,
            End = end,
            Target = target,
            Pivot = target,
        };
        for (int i = first; i < end; i++)
        {
            by.Pivot = Math.Abs(f[i]) > Math.Abs(f[by.Pivot]) ? i : by.Pivot;
        }

        if (first == end || f[by.Pivot] == 0)
        {
            return by;
        }

        by.Exchange(f);
        double largest = f[target];
        for (int i = first; i < end; i++)
        {
            f[i] /= largest;
        }

        double norm = Math.Sqrt(Dot(end - first, f + first, f + first));
        SetScaled(end - first, 1 / (1 + norm), f + first, f + first);
        f[target] = 1;
        return by with { Tau = (1 + norm) / norm, Sigma = -largest * norm };
    }

    /// <summary>
    /// Rotates the rows of A. If exactly, a column that keeps only a residue beside the target row gets zeros there.
    /// </summary>
    public readonly void Apply(double* v, bool exactly, int columns, double* a, int lda)
    {
        for (int j = 0; j < columns; j++, a += lda)
        {
            Exchange(a);
            double before = exactly ? SquaresBesideTarget(a) : 0;
            Reflect(v, a);
            if (exactly && SquaresBesideTarget(a) <= Factor.Residue * Factor.Residue * before)
            {
                double kept = a[Target];
                Clear(End - First, a + First);
                a[Target] = kept;
            }
        }
    }

    public readonly void Undo(double* v, int columns, double* a, int lda)
    {
        for (int j = 0; j < columns; j++, a += lda)
        {
            Reflect(v, a);
            Exchange(a);
        }
    }

    /// <summary>Pushes the rotation with the first entries of its vector.</summary>
    public readonly void Push(ref History history, double* v, int length)
    {
        if (history.IsKept)
        {
            double* payload = history.Push(RecordKind.Rotation, length, 0, Size + length);
            *(Rotation*)payload = this;
            Copy(length, v, payload + Size);
        }
    }

    public static Rotation Pop(ref History history, out double* v)
    {
        history.Pop();
        v = history.Popped + Size;
        return *(Rotation*)history.Popped;
    }

    private readonly void Exchange(double* column) => (column[Pivot], column[Target]) = (column[Target], column[Pivot]);

    private readonly void Reflect(double* v, double* column) =>
        AddScaled(End - First, -Tau * Dot(End - First, v + First, column + First), v + First, column + First);

    private readonly double SquaresBesideTarget(double* column) =>
        Dot(Target - First, column + First, column + First)
        + Dot(End - Target - 1, column + Target + 1, column + Target + 1);
}
