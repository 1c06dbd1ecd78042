using System.Runtime.CompilerServices;
using NativeKalman.Backends.Managed.Dense;
using NativeKalman.Interop;
using static NativeKalman.Backends.Managed.Dense.Vectors;

namespace NativeKalman.Backends.Managed.Kalman;

/// <summary>Which operand of a product is transposed.</summary>
internal enum Shape
{
    AB,
    AtB,
    ABt,
}

/// <summary>
/// What the parts of a Kalman pass share while one segment runs. Letters are those of Durbin and Koopman: a and P are
/// the state's mean and covariance, v and F a value's prediction error and its variance, K the gain, and r and N the
/// adjoint. Vectors and matrices over the state have <see cref="Ld"/> rows, with zeros below the m-th.
/// </summary>
internal sealed unsafe class Pass
{
    /// <summary>
    /// The covariance form gives up when a result is this many times smaller than the terms it is the difference of.
    /// </summary>
    public const double MostCancellation = 1e7;

    /// <summary>The rows of loadings that one matrix product handles.</summary>
    public const int Slab = 64;

    public nkal_system* System;
    public nkal_segment Segment;
    public History History;
    public Tally Tally;

    /// <summary>The sizes of the state, of its padded columns, and of the signal S x.</summary>
    public int M,
        Ld,
        Q;

    /// <summary>Whether the segment's first step is predicted into.</summary>
    public bool Started;

    /// <summary>The scale is the size of the numbers whose rounding errors are in P.</summary>
    public double* A,
        P,
        Variances,
        Scale;

    /// <summary>The complement is I - P N.</summary>
    public double* R,
        N,
        Smoothed,
        Complement;

    /// <summary>Padded room for a row of loadings, and for a transposed matrix.</summary>
    public double* Row,
        Turned;

    /// <summary>Room for max(ld, slab) numbers each.</summary>
    public double* V0,
        V1,
        V2,
        V3;

    /// <summary>Room for ld x max(ld, slab) numbers each.</summary>
    public double* W0,
        W1,
        W2,
        W3;

    /// <summary>The entries of a sparse T.</summary>
    public readonly SparseRows Sparse = new();

    private const int LargestTable = 1 << 16;

    private ManagedKernels? kernels;
    private double* sharedRows;
    private bool hasSharedRows;

    public void Carve(ManagedKernels owner, nkal_system* system, ref Arena arena)
    {
        kernels = owner;
        System = system;
        (M, Ld, Q) = (system->states, Matrices.Padded(system->states), system->signal.count);
        long square = (long)Ld * M,
            side = Math.Max(Ld, Slab);
        A = arena.Take(Ld);
        Variances = arena.Take(Ld);
        Scale = arena.Take(Ld);
        R = arena.Take(Ld);
        Smoothed = arena.Take(Ld);
        Row = arena.Take(Ld);
        P = arena.Take(square);
        N = arena.Take(square);
        Complement = arena.Take(square);
        Turned = arena.Take(square);
        V0 = arena.Take(side);
        V1 = arena.Take(side);
        V2 = arena.Take(side);
        V3 = arena.Take(side);
        W0 = arena.Take(Ld * side);
        W1 = arena.Take(Ld * side);
        W2 = arena.Take(Ld * side);
        W3 = arena.Take(Ld * side);
        Sparse.Carve(system, ref arena);
        hasSharedRows = system->series > 0 && (long)system->series * Ld <= LargestTable;
        sharedRows = arena.Take(hasSharedRows ? system->series * Ld : 0);
    }

    public void Begin(nkal_segment segment)
    {
        Segment = segment;
        Tally = new();
        History = History with { Start = segment.history, Capacity = segment.capacity, Used = segment.used };
        Clear((nint)(V0 - A), A);
        for (int i = 0; hasSharedRows && i < System->series; i++)
        {
            Copy(Ld, Spread(System->loadings + (i * Q)), sharedRows + (i * Ld));
        }
    }

    /// <summary>Whether so few states are kept that a product is best taken a column at a time.</summary>
    public bool KeepsFew => System->roles is not null && 4L * System->kept <= M;

    public bool HasRole(int state, nkal_state_role role) =>
        System->roles is null || (System->roles[state] & (int)role) != 0;

    public int EntryOf(int t) => System->transition_index is null ? 0 : System->transition_index[t];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Batch BatchOf(int t)
    {
        int series = System->series,
            first = series > 0 ? t * series : System->step_start[t],
            row = series > 0 ? 0 : first;
        return new Batch
        {
            Values = System->values + first,
            Offsets = System->offsets is null ? null : System->offsets + row,
            Noise = System->noise + row,
            Loadings = System->loadings + (row * Q),
            Stride = Q,
            Length = series > 0 ? series : System->step_start[t + 1] - first,
            FirstValue = first,
            FirstRow = row,
        };
    }

    /// <summary>The loadings of value i over the states, padded. They last until the next call.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double* StateLoadings(in Batch values, int i) =>
        hasSharedRows && !values.IsCollapsed ? sharedRows + (i * Ld) : Spread(values.Loadings + (i * values.Stride));

    /// <summary>C = alpha (A B, A' B or A B'), plus C if it is to be added to. C is rows x columns.</summary>
    public void Product(
        Shape shape,
        int rows,
        int columns,
        int inner,
        double alpha,
        double* a,
        int lda,
        double* b,
        int ldb,
        bool add,
        double* c,
        int ldc
    )
    {
        if (shape != Shape.AtB && (inner <= 4 || (long)rows * inner <= 256))
        {
            (nint next, nint step) = shape == Shape.AB ? (ldb, 1) : (1, ldb);
            for (int j = 0; j < columns; j++, b += next, c += ldc)
            {
                MatrixVector.Times(rows, inner, alpha, a, lda, b, add ? c : null, c, step);
            }
        }
        else if (rows > 0 && columns > 0)
        {
            bool ta = shape == Shape.AtB,
                tb = shape == Shape.ABt;
            kernels!.Multiply(
                ta,
                tb,
                rows,
                columns,
                inner,
                alpha,
                ta ? Over(a, inner, rows, lda) : Over(a, rows, inner, lda),
                lda,
                tb ? Over(b, columns, inner, ldb) : Over(b, inner, columns, ldb),
                ldb,
                add ? 1 : 0,
                Over(c, rows, columns, ldc),
                ldc
            );
        }
    }

    private static Span<double> Over(double* a, int rows, int columns, int ld) =>
        new(a, Math.Max(0, ((columns - 1) * ld) + rows));

    /// <summary>S' z.</summary>
    private double* Spread(double* z)
    {
        int* target = System->signal.target;
        for (int i = 0; i < M; i++)
        {
            Row[i] =
                target is null ? z[i]
                : target[i] < 0 ? 0
                : z[target[i]];
        }

        return Row;
    }
}
