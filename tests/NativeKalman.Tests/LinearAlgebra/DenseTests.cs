using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Double;
using NativeKalman.LinearAlgebra;
using static NativeKalman.Tests.LinearAlgebra.Matrices;

namespace NativeKalman.Tests.LinearAlgebra;

public class DenseTests
{
    private static readonly int[] Sizes = [1, 2, 3, 5, 12, 13, 29, 70];

    public static TheoryData<string> Backends => TestBackends.All;

    [Theory]
    [MemberData(nameof(Backends))]
    public void Multiply_MatchesTheDefinition_AndStaysInsideC(string name)
    {
        var random = new Random(1);
        int[] sizes = [0, 1, 2, 3, 4, 7, 12, 13, 33, 70];
        for (int trial = 0; trial < 400; trial++)
        {
            (bool transposeA, bool transposeB, double beta) = (trial % 2 == 0, trial % 4 < 2, trial % 3);
            (int m, int n, int k) =
                trial < 4 ? (25, 261, 200) : (sizes[random.Next(10)], sizes[random.Next(10)], sizes[random.Next(10)]);
            int margin = random.Next(2),
                lda = (transposeA ? k : m) + margin,
                ldb = (transposeB ? n : k) + margin,
                ldc = m + margin;
            double[] a = Random(lda, transposeA ? m : k, 1).ToColumnMajorArray(),
                b = Random(ldb, transposeB ? k : n, 2).ToColumnMajorArray();
            double[] c = [.. Enumerable.Range(0, ldc * n).Select(i => beta == 0 ? double.NaN : i % 5)],
                expected = [.. c];
            for (int at = 0; at < m * n; at++)
            {
                (int j, int i) = Math.DivRem(at, m);
                double sum = Enumerable
                    .Range(0, k)
                    .Sum(l =>
                        a[transposeA ? l + (i * lda) : i + (l * lda)] * b[transposeB ? j + (l * ldb) : l + (j * ldb)]
                    );
                expected[i + (j * ldc)] = (-1.5 * sum) + (beta * ((i + (j * ldc)) % 5));
            }

            TestBackends
                .Get(name)
                .Kernels.Multiply(transposeA, transposeB, m, n, k, -1.5, a, lda, b, ldb, beta, c, ldc);
            Close.To(expected, c, 1e-13, $"{m} x {n} x {k}");
        }
    }

    [Theory]
    [MemberData(nameof(Backends))]
    public void Factorisations_MultiplyBack(string name)
    {
        Backend backend = TestBackends.Get(name);
        foreach (int n in Sizes.Append(515))
        {
            Matrix<double> general = Random(n, n, n),
                positive = Symmetric(Around(2, n, 1)),
                b = Random(n, n + 1, 2),
                l = backend.Cholesky(positive);
            SameProduct(backend.Product(general, b, transposeA: true), 1e-13, general.Transpose(), b);
            Assert.True(l.Equals(l.LowerTriangle()));
            SameProduct(positive, 1e-13, l, l.Transpose());
            SameProduct(b, 1e-10, general, backend.Solve(general, b));
            SameProduct(b, 1e-13, positive, backend.SolvePositiveDefinite(positive, b));
            foreach (bool transpose in (bool[])[false, true])
            {
                Matrix<double> x = b.Transpose();
                backend.Kernels.SolveTriangular(
                    right: true,
                    transpose,
                    n + 1,
                    n,
                    l.AsColumnMajorArray(),
                    n,
                    x.AsColumnMajorArray(),
                    n + 1
                );
                SameProduct(b.Transpose(), 1e-13, x, transpose ? l.Transpose() : l);
            }

            positive[n - 1, n - 1] = -1;
            general.ClearColumn(n / 2);
            Assert.Null(backend.TryCholesky(positive));
            Assert.Throws<NumericalException>(() => backend.Inverse(general));
        }
    }

    [Theory]
    [MemberData(nameof(Backends))]
    public void LeastSquares_GivesTheShortestSolution(string name)
    {
        // The line 0.7 + 2.2 t, with its slope shared between two equal columns.
        Matrix<double> design = Of(
            new double[,]
            {
                { 1, 0, 0 },
                { 1, 1, 1 },
                { 1, 2, 2 },
                { 1, 3, 3 },
            }
        );
        Close.To(
            [0.7, 1.1, 1.1],
            TestBackends.Get(name).LeastSquares(design, new DenseVector([1, 3, 4, 8])).ToArray(),
            1e-13
        );
    }

    [Theory]
    [MemberData(nameof(Backends))]
    public void SymmetricEigen_MultipliesBack_AtAnyRankAndScale(string name)
    {
        foreach (int n in Sizes.Append(140))
        {
            foreach ((int rank, double scale) in ((int, double)[])[(n, 1), ((n + 1) / 2, 1e-200), (1, -1e200), (1, 0)])
            {
                Matrix<double> root = Random(n, rank, n),
                    a = scale * Symmetric(root.TransposeAndMultiply(root));
                (Vector<double> values, Matrix<double> v) = TestBackends.Get(name).SymmetricEigen(a);
                Assert.Equal(values.Order(), values);
                SameProduct(Identity(n), 1e-13, v.Transpose(), v);
                SameProduct(a, 1e-12, v, DenseMatrix.OfDiagonalVector(values), v.Transpose());
            }
        }
    }

    [Theory]
    [MemberData(nameof(Backends))]
    public void Eigenbasis_MultipliesBack_WithPairsFirst(string name)
    {
        foreach (int n in Sizes.Append(140))
        {
            Matrix<double> cycle = DenseMatrix.Create(n, n, (i, j) => i == (j + 1) % n ? 1 : 0);
            foreach (
                Matrix<double> a in (Matrix<double>[])
                    [Random(n, n, n), 1e-200 * Around(-1, n, 3), cycle, Identity(n), 0 * cycle]
            )
            {
                Eigenbasis basis = TestBackends.Get(name).Eigenbasis(a);
                double[] b = basis.Imaginary;
                Matrix<double> d = DenseMatrix.Create(n, n, (i, j) => i == j ? basis.Real[i]
                    : j == (i ^ 1) ? b[i]
                    : 0);
                SameProduct(a, 1e-13 * basis.Condition, basis.Vectors, d, basis.Inverse);
                Assert.InRange(basis.Condition, 1, 1e4);
                Assert.InRange(n > 30 ? 1 : basis.Condition / basis.Vectors.ConditionNumber(), 0.5, 1.001);
            }
        }
    }

    [Theory]
    [MemberData(nameof(Backends))]
    public void Eigenbasis_OfADefectiveMatrix_IsIllConditioned(string name)
    {
        Assert.True(
            TestBackends
                .Get(name)
                .Eigenbasis(
                    Of(
                        new[,]
                        {
                            { 0.75, 0.25 },
                            { -0.25, 0.25 },
                        }
                    )
                )
                .Condition > 1e6
        );
        Assert.True(
            TestBackends.Get(name).Eigenbasis(DenseMatrix.Create(30, 30, (i, j) => j == i + 1 ? 1 : 0)).Condition > 1e6
        );
    }

    [Theory]
    [MemberData(nameof(Backends))]
    public void Eigenvalues_DoNotDependOnUnits(string name)
    {
        Matrix<double> a = Random(5, 5, 4),
            rescaled = a.MapIndexed((i, j, entry) => entry * Math.Pow(1e4, i - j));
        Close.To(TestBackends.Get(name).Eigenbasis(a).Real, TestBackends.Get(name).Eigenbasis(rescaled).Real, 1e-12);
    }
}
