using NativeKalman.Interop;

namespace NativeKalman;

/// <summary>
/// The matrix orders from which the native backend hands each kind of work to its BLAS. They change the time and the
/// rounding, and nothing else. <see cref="BlasTuning.Measure"/> finds those that suit a machine.
/// </summary>
public sealed record BlasCrossovers
{
    /// <summary>The order for work that always stays with the core.</summary>
    public const int Never = int.MaxValue;

    /// <summary>
    /// Products, each counted as the square one of as many operations. They also make up most of an LU factorisation.
    /// </summary>
    public int Multiply { get; init; } = 512;

    /// <summary>Triangular solves with at least this many rows and right-hand sides.</summary>
    public int TriangularSolve { get; init; } = 512;

    /// <summary>Cholesky factorisations.</summary>
    public int Cholesky { get; init; } = 512;

    /// <summary>Singular value decompositions, by their number of columns.</summary>
    public int Svd { get; init; } = 128;

    /// <summary>Symmetric eigenproblems.</summary>
    public int SymmetricEigen { get; init; } = 96;

    internal int Least =>
        Math.Min(Math.Min(Multiply, TriangularSolve), Math.Min(Cholesky, Math.Min(Svd, SymmetricEigen)));

    /// <summary>The same order for all work.</summary>
    internal static BlasCrossovers All(int order) =>
        new()
        {
            Multiply = order,
            TriangularSolve = order,
            Cholesky = order,
            Svd = order,
            SymmetricEigen = order,
        };

    internal nkal_blas ApplyTo(nkal_blas table) =>
        table with
        {
            multiply_from = Multiply,
            triangular_solve_from = TriangularSolve,
            cholesky_from = Cholesky,
            svd_from = Svd,
            symmetric_eigen_from = SymmetricEigen,
        };
}
