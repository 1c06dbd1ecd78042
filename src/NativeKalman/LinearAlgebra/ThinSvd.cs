using MathNet.Numerics.LinearAlgebra;

namespace NativeKalman.LinearAlgebra;

/// <summary>
/// The thin singular value decomposition A = U diag(s) V' of an m x n matrix, with k = min(m, n) terms.
/// </summary>
public sealed class ThinSvd
{
    internal ThinSvd(Matrix<double> u, Vector<double> singularValues, Matrix<double> v) =>
        (U, SingularValues, V) = (u, singularValues, v);

    /// <summary>The left singular vectors: m x k, with orthonormal columns.</summary>
    public Matrix<double> U { get; }

    /// <summary>s, the k singular values from largest to smallest.</summary>
    public Vector<double> SingularValues { get; }

    /// <summary>
    /// The right singular vectors: n x k, with orthonormal columns. Each column's largest entry is positive.
    /// </summary>
    public Matrix<double> V { get; }
}
