namespace NativeKalman.Backends.Managed.Dense;

/// <summary>A column-major matrix in pinned memory, or its transpose.</summary>
internal readonly unsafe struct Strided
{
    public Strided(double* start, nint ld, bool transpose = false)
        : this(start, transpose ? ld : 1, transpose ? 1 : ld) { }

    private Strided(double* start, nint down, nint across)
    {
        Start = start;
        Down = down;
        Across = across;
    }

    public double* Start { get; }

    /// <summary>The step from one row to the next.</summary>
    public nint Down { get; }

    /// <summary>The step from one column to the next.</summary>
    public nint Across { get; }

    public double this[nint row, nint column] => Start[(row * Down) + (column * Across)];

    /// <summary>The part that starts at the given entry.</summary>
    public Strided From(nint row, nint column) => new(Start + (row * Down) + (column * Across), Down, Across);
}
