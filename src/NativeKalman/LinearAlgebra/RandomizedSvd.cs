using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Double;

namespace NativeKalman.LinearAlgebra;

/// <summary>The leading singular triples of a large matrix, by subspace iteration from a random start.</summary>
internal static class RandomizedSvd
{
    /// <summary>Directions beyond those asked for, which let close singular values separate.</summary>
    private const int Oversampling = 8;

    /// <summary>
    /// Each round shrinks the error by the squared ratio of the first value left out to the last one kept.
    /// </summary>
    private const int Rounds = 4;

    /// <summary>
    /// Up to <paramref name="count"/> triples, at O(rows × columns × count). They are exact if the rows or the columns
    /// are few. The start is random sums of rows, so the order of the columns does not matter.
    /// </summary>
    public static ThinSvd LeadingSvd(
        this Backend backend,
        Matrix<double> a,
        int count,
        Random random,
        CancellationToken cancellationToken = default
    )
    {
        int width = Math.Min(count + Oversampling, Math.Min(a.RowCount, a.ColumnCount));
        Matrix<double> scores = DenseMatrix.Create(a.RowCount, width, (_, _) => random.NextDouble() - 0.5);
        Matrix<double> basis = scores;
        for (int round = 0; round < (width == a.ColumnCount ? 1 : Rounds); round++)
        {
            cancellationToken.ThrowIfCancellationRequested();
            basis = backend.Svd(backend.Product(a, scores, transposeA: true)).U;
            scores = backend.Product(a, basis);
        }

        ThinSvd small = backend.Svd(scores);
        count = Math.Min(count, width);
        return new ThinSvd(
            small.U.SubMatrix(0, a.RowCount, 0, count),
            small.SingularValues.SubVector(0, count),
            backend.Product(basis, small.V.SubMatrix(0, width, 0, count))
        );
    }
}
