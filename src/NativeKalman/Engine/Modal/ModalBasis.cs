using System.Runtime.CompilerServices;
using NativeKalman.LinearAlgebra;

namespace NativeKalman.Engine;

/// <summary>
/// The real eigenvectors V of a system's dynamics. With x = V x̃, every transition of x̃ is made of 2 x 2 blocks.
/// </summary>
/// <param name="Vectors">V.</param>
/// <param name="Rows">V', whose columns are the weights that give each state from x̃.</param>
/// <param name="Inverse">V⁻¹.</param>
internal sealed record ModalBasis(double[] Vectors, double[] Rows, double[] Inverse)
{
    /// <summary>Kept as long as the matrix is, so models that share a transition share the decomposition too.</summary>
    private static readonly ConditionalWeakTable<double[], Tuple<Backend, ModalBasis?>> Known = [];

    /// <summary>Null if the matrix has no basis of eigenvectors. It must never change afterwards.</summary>
    public static ModalBasis? Of(double[] dynamics, int states, Backend backend)
    {
        if (!Known.TryGetValue(dynamics, out Tuple<Backend, ModalBasis?>? known) || known.Item1 != backend)
        {
            known = new(backend, Find(dynamics, states, backend));
            Known.AddOrUpdate(dynamics, known);
        }

        return known.Item2;
    }

    private static ModalBasis? Find(double[] dynamics, int states, Backend backend)
    {
        try
        {
            var eigen = new Eigenbasis(backend, states, [.. dynamics]);
            return double.IsFinite(eigen.Condition)
                ? new(
                    eigen.Vectors.ToColumnMajorArray(),
                    eigen.Vectors.ToRowMajorArray(),
                    eigen.Inverse.ToColumnMajorArray()
                )
                : null;
        }
        catch (NumericalException)
        {
            // The pass does not need the eigenvalues: it gives the same answer in the given basis.
            return null;
        }
    }
}
