using System.Runtime.CompilerServices;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Double;

namespace NativeKalman.Resonators;

/// <summary>The solutions of -∇²ψ = λψ on a domain with the smallest λ, orthonormal over it and sorted by λ.</summary>
public abstract class LaplaceBasis
{
    /// <summary>The most functions that can be asked for.</summary>
    public const int MaxSize = 12_000;

    /// <summary>The most numbers in a table that is kept for as long as its places are.</summary>
    internal const long LargestKept = 1 << 24;

    private readonly ConditionalWeakTable<Locations, double[]> kept = [];

    private protected LaplaceBasis(Domain domain) => Domain = domain;

    /// <summary>Where the functions live.</summary>
    public Domain Domain { get; }

    /// <summary>The number of functions.</summary>
    public int Size => Eigenvalues.Length;

    /// <summary>λ for each function, rising.</summary>
    public ReadOnlyMemory<double> Eigenvalues { get; private protected init; }

    /// <summary>The value of each function (a column) at each place (a row).</summary>
    public Matrix<double> Evaluate(Locations places)
    {
        double[] rows = Tabulate(places);
        return DenseMatrix.Create(places.Count, Size, (place, function) => rows[(place * Size) + function]);
    }

    /// <summary>All functions at each place, place after place. The table is shared, and must not be changed.</summary>
    internal double[] Tabulate(Locations places, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(places);
        if (kept.TryGetValue(places, out double[]? rows))
        {
            return rows;
        }

        Locations points = Domain.Admit(places);
        rows = new double[Require.Size((long)points.Count * Size, "The table of eigenfunctions at the places")];
        for (int i = 0; i < points.Count; i++)
        {
            cancellationToken.ThrowIfCancellationRequested();
            Evaluate(points[i], rows.AsSpan(i * Size, Size));
        }

        if (rows.Length <= LargestKept)
        {
            kept.TryAdd(places, rows);
        }

        return rows;
    }

    /// <summary>All functions at a point in the domain's own coordinates.</summary>
    internal abstract void Evaluate(ReadOnlySpan<double> point, Span<double> values);

    /// <summary>
    /// The first of endless sorted modes, up to the end of the eigenspace that number <paramref name="size"/> is in.
    /// </summary>
    private protected static TMode[] WholeEigenspaces<TMode>(
        IEnumerable<TMode> sorted,
        int size,
        Func<TMode, double> eigenvalue
    )
    {
        var modes = new List<TMode>();
        foreach (TMode mode in sorted)
        {
            if (modes.Count >= size && eigenvalue(mode) > eigenvalue(modes[size - 1]) * (1 + 1e-12))
            {
                break;
            }

            modes.Add(
                modes.Count < 2 * MaxSize
                    ? mode
                    : throw new ArgumentException("The domain is so thin that its eigenvalues cannot be told apart.")
            );
        }

        return [.. modes];
    }
}
