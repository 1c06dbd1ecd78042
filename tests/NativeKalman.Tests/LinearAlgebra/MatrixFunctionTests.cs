using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Double;
using NativeKalman.LinearAlgebra;
using static NativeKalman.LinearAlgebra.MatrixFunctions;
using static NativeKalman.Tests.LinearAlgebra.Matrices;

namespace NativeKalman.Tests.LinearAlgebra;

public sealed class MatrixFunctionTests
{
    public static TheoryData<string> Backends => TestBackends.All;

    [Theory]
    [MemberData(nameof(Backends))]
    public void Exponential_OfAMatrixWithKnownEigenvectors_IsRight(string name)
    {
        foreach ((int n, double scale) in new[] { (1, 3), (2, 0.5), (3, 40), (8, 1e-3), (17, 9), (70, 3) })
        {
            Matrix<double> v = Around(2, n, n),
                inverse = v.Inverse();
            Vector<double> values = scale * Random(n, 1, 5).Column(0);
            Matrix<double> a = v * DiagonalMatrix.OfDiagonal(n, n, values) * inverse;
            SameProduct(
                Exponential(a, TestBackends.Get(name)),
                1e-13,
                v,
                DiagonalMatrix.OfDiagonal(n, n, values.PointwiseExp()),
                inverse
            );
        }
    }

    [Theory]
    [MemberData(nameof(Backends))]
    public void Exponential_OfABadlyScaledTriangle_HasEveryEntryRight(string name)
    {
        foreach (double corner in new[] { 1e8, 1e200 })
        {
            Matrix<double> expected = Of(
                new[,]
                {
                    { Math.Exp(10), corner * Math.Sinh(10) / 10 },
                    { 0, Math.Exp(-10) },
                }
            );
            SameEntries(
                expected,
                Exponential(
                    Of(
                        new[,]
                        {
                            { 10, corner },
                            { 0, -10 },
                        }
                    ),
                    TestBackends.Get(name)
                ),
                1e-13
            );
        }
    }

    [Theory]
    [MemberData(nameof(Backends))]
    public void Exponential_UnderflowsToZero_AndReportsOverflow(string name)
    {
        Backend backend = TestBackends.Get(name);
        Matrix<double> stable = Of(
            new[,]
            {
                { -2, 1 },
                { 0.5, -3 },
            }
        );
        Same(0 * stable, Exponential(600 * stable, backend), 0);
        Same(0 * stable, Exponential(1e300 * stable, backend), 0);
        Close.To(Math.Exp(709), Exponential(709 * Identity(1), backend)[0, 0], 1e-12);
        Assert.Contains(
            "overflows",
            Assert.Throws<NumericalException>(() => Exponential(800 * Identity(1), backend)).Message,
            StringComparison.Ordinal
        );
    }

    [Theory]
    [MemberData(nameof(Backends))]
    public void Exponential_OnSpans_AllocatesNothing(string name)
    {
        Backend backend = TestBackends.Get(name);
        Matrix<double> a = Random(5, 5, 1);
        double[] rows = a.ToRowMajorArray(),
            result = new double[25];
        Exponential(5, rows, result, backend);
        long before = GC.GetAllocatedBytesForCurrentThread();
        Exponential(5, rows, result, backend);
        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
        Close.To(Exponential(a, backend).ToRowMajorArray(), result, 1e-14);
    }

    [Theory]
    [MemberData(nameof(Backends))]
    public void Svd_OfATallMatrix_IsThin(string name)
    {
        Backend backend = TestBackends.Get(name);
        Matrix<double> a = Random(50_000, 3, 1);
        long before = GC.GetAllocatedBytesForCurrentThread();
        ThinSvd svd = Svd(a, backend);
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 8_000_000);
        Assert.Equal((50_000, 3), (svd.U.RowCount, svd.U.ColumnCount));
        SameProduct(a, 1e-12, svd.U, DenseMatrix.OfDiagonalVector(svd.SingularValues), svd.V.Transpose());
    }

    [Theory]
    [MemberData(nameof(Backends))]
    public void EntriesThatAreNotFinite_AreRefusedInTheSameWords(string name)
    {
        Backend backend = TestBackends.Get(name);
        foreach (double bad in new[] { double.NaN, double.PositiveInfinity, double.NegativeInfinity })
        {
            Matrix<double> a = -Identity(200);
            a[2, 1] = bad;
            Action[] calls =
            [
                () => Exponential(a, backend),
                () => Svd(a, backend),
                () => SolveContinuousLyapunov(a, Identity(200), backend),
                () => SolveDiscreteLyapunov(a, Identity(200), backend),
            ];
            string expected = FormattableString.Invariant($"a[2][1] is {bad}; it must be a finite number.");
            Assert.All(calls, call => Assert.Equal(expected, Assert.Throws<ArgumentException>(call).Message));
            Assert.Throws<ArgumentException>(() => SolveContinuousLyapunov(-Identity(200), a, backend));
            Assert.Throws<ArgumentException>(() => Exponential(1, [bad], new double[1], backend));
            Assert.False(Dense.IsFinite([1, -1, bad]));
        }
    }

    [Fact]
    public void WrongShapes_AreRefused_AndEmptyMatricesAreNot()
    {
        double[] memory = new double[6];
        Assert.Throws<ArgumentNullException>(() => Exponential(null!));
        Assert.Throws<ArgumentNullException>(() => Svd(null!));
        Assert.Throws<ArgumentException>(() => Exponential(Random(2, 3, 1)));
        Assert.Throws<ArgumentException>(() => Exponential(2, memory.AsSpan(0, 4), memory.AsSpan(2, 4)));
        Assert.Throws<ArgumentException>(() => Exponential(2, new double[4], new double[3]));
        Assert.Throws<ArgumentException>(() => Exponential(65_536, [], []));
        Assert.Throws<ArgumentOutOfRangeException>(() => Exponential(-1, [0], new double[1]));
        Assert.Throws<ArgumentException>(() => SolveContinuousLyapunov(-Identity(2), Identity(3)));
        Assert.Throws<ArgumentException>(() => SolveContinuousLyapunov(-Identity(2), Random(2, 2, 1)));
        Assert.Equal(0, Exponential(Identity(0)).RowCount);
        Assert.Equal(0, SolveDiscreteLyapunov(Identity(0), Identity(0)).RowCount);
        Assert.Empty(Svd(Random(3, 0, 1)).SingularValues);
    }
}
