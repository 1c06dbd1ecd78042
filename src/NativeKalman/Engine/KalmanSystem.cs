namespace NativeKalman.Engine;

/// <summary>
/// A linear-Gaussian model together with its data, as every method describes itself to the engine:
/// x[t] = T x[t-1] + c + N(0, Q), and each value is offset + z'(S x[t]) + N(0, noise).
/// </summary>
/// <remarks>
/// A matrix in diagonal blocks of size b is stored as b numbers per column: entry (i, j) is at j b + i mod b. With
/// b equal to the number of states that is a dense column-major matrix.
/// </remarks>
internal readonly record struct KalmanSystem
{
    /// <summary>m, the size of the state.</summary>
    public required int States { get; init; }

    /// <summary>n, the number of steps.</summary>
    public required int Steps { get; init; }

    /// <summary>The size of the diagonal blocks of T, of which the last may be smaller; m for a dense matrix.</summary>
    public required int Block { get; init; }

    /// <summary>The same for Q; that of T unless it is set.</summary>
    public int ProcessBlock
    {
        get => field > 0 ? field : Block;
        init;
    }

    /// <summary>The table's T, one after another.</summary>
    public required ReadOnlyMemory<double> Transitions { get; init; }

    /// <summary>
    /// If set, a dense matrix that never changes and whose eigenvectors every T shares: T itself, or the drift that
    /// they discretise. It allows a <see cref="ModalPass"/>.
    /// </summary>
    public double[]? Dynamics { get; init; }

    /// <summary>The table's Q, one after another.</summary>
    public required ReadOnlyMemory<double> ProcessCovariances { get; init; }

    /// <summary>The table's c, one after another, or empty for zeros.</summary>
    public ReadOnlyMemory<double> StateIntercepts { get; init; }

    /// <summary>
    /// For each step, the table entry that leads to it (unused for the first); empty for entry 0 always.
    /// </summary>
    public ReadOnlyMemory<int> TransitionIndex { get; init; }

    /// <summary>S, which sums states into the q coordinates that the values see; the identity by default.</summary>
    public StateSums Signal { get; init; }

    /// <summary>p, when every step has one value for each of the same p rows of loadings; otherwise 0.</summary>
    public int Series { get; init; }

    /// <summary>When every value has its own row: the first value of each step, and the total at the end.</summary>
    public ReadOnlyMemory<int> StepStart { get; init; }

    /// <summary>The values, step after step. NaN is a missing value.</summary>
    public required ReadOnlyMemory<double> Values { get; init; }

    /// <summary>z: q numbers for each row, one row after another.</summary>
    public required ReadOnlyMemory<double> Loadings { get; init; }

    /// <summary>The noise variance of each row; zero is allowed.</summary>
    public required ReadOnlyMemory<double> Noise { get; init; }

    /// <summary>The offset of each row, or empty for zeros.</summary>
    public ReadOnlyMemory<double> Offsets { get; init; }

    /// <summary>The mean of the state at the first step, or empty for zeros.</summary>
    public ReadOnlyMemory<double> InitialMean { get; init; }

    /// <summary>Its dense covariance. The rows and columns of diffuse states are ignored.</summary>
    public required ReadOnlyMemory<double> InitialCovariance { get; init; }

    /// <summary>
    /// A more accurate factor of some of it, which is only worked out if the square-root form starts the pass.
    /// </summary>
    public Lazy<StationaryFactor?>? InitialFactor { get; init; }

    /// <summary>Which states start exactly diffuse, or empty for none.</summary>
    public ReadOnlyMemory<bool> Diffuse { get; init; }

    /// <summary>What the model's log-likelihood has beyond that of these values. The engine does not add it.</summary>
    public double Constant { get; init; }

    /// <summary>q, the length of a row of loadings.</summary>
    public int SignalSize => Signal.SizeFor(States);

    /// <summary>The number of rows of loadings.</summary>
    public int Rows => Noise.Length;

    /// <summary>The number of entries in the table.</summary>
    public int TableSize => Transitions.Length / (States * Block);

    /// <summary>The most values of one step.</summary>
    public int Widest()
    {
        ReadOnlySpan<int> start = StepStart.Span;
        int widest = Series;
        for (int t = 0; Series == 0 && t < Steps; t++)
        {
            widest = Math.Max(widest, start[t + 1] - start[t]);
        }

        return widest;
    }
}
