using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Double;
using NativeKalman.Backends.Managed.Dense;
using NativeKalman.LinearAlgebra;
using static NativeKalman.LinearAlgebra.MatrixFunctions;
using static NativeKalman.Tests.LinearAlgebra.Matrices;

namespace NativeKalman.Tests.LinearAlgebra;

public sealed class LyapunovTests
{
    public static TheoryData<string> Backends => TestBackends.All;

    [Theory]
    [MemberData(nameof(Backends))]
    public void Solutions_SatisfyTheirEquations_AtAnyScale(string name)
    {
        Backend backend = TestBackends.Get(name);
        Same(
            Of(
                new[,]
                {
                    { 11.0 / 6, 1.0 / 3 },
                    { 1.0 / 3, 0.25 },
                }
            ),
            SolveContinuousLyapunov(
                Of(
                    new double[,]
                    {
                        { -1, 4 },
                        { 0, -2 },
                    }
                ),
                Identity(2),
                backend
            ),
            1e-15
        );
        foreach ((int n, double scale) in new[] { (1, 1), (2, 1e-150), (3, 1e150), (7, 1), (33, 1e-8) })
        {
            Matrix<double> a = scale * Around(-0.8, n, n),
                t = Around(0.2, n, n),
                q = Symmetric(Random(n, n, 1));
            Matrix<double> p = SolveContinuousLyapunov(a, q, backend);
            Same(-q, (a * p) + p.TransposeAndMultiply(a), 1e-14);
            Assert.True(p.IsSymmetric());
            p = SolveDiscreteLyapunov(t, scale * q, backend);
            Same(scale * q, p - (t * p.TransposeAndMultiply(t)), 1e-14);
            Same(0 * q, SolveDiscreteLyapunov(t, 0 * q, backend), 0);
        }
    }

    [Theory]
    [MemberData(nameof(Backends))]
    public void StiffAndLightlyDampedSystems_HaveEveryVarianceRight(string name)
    {
        Backend backend = TestBackends.Get(name);
        double[] rates = [1e-11, 1e-4, 3];
        Matrix<double> q = Covariance(3, 1);
        SameEntries(
            q.MapIndexed((i, j, entry) => entry / (rates[i] + rates[j])),
            SolveContinuousLyapunov(-DenseMatrix.OfDiagonalArray(rates), q, backend),
            1e-12
        );

        // x'' + c x' + k x = noise has variances 1 / (2 c k) and 1 / (2 c).
        Matrix<double> p = SolveContinuousLyapunov(
            Of(
                new[,]
                {
                    { 0, 1 },
                    { -1e10, -1e-3 },
                }
            ),
            DenseMatrix.OfDiagonalArray([0, 1]),
            backend
        );
        Close.To(0.5e-7, p[0, 0], 1e-8);
        Close.To(500, p[1, 1], 1e-8);
    }

    /// <summary>
    /// The root is a binary fraction, so the coefficients are exact. Rounding in the solve moves it by about
    /// 1e-16^(1/order).
    /// </summary>
    [Theory]
    [MemberData(nameof(Backends))]
    public void AutoregressionWithARepeatedRootNearOne_HasTheVarianceOfItsImpulseResponse(string name)
    {
        foreach ((int order, int bits) in new[] { (2, 14), (2, 16), (3, 8), (3, 10), (5, 5), (8, 3) })
        {
            double root = 1 - Math.ScaleB(1, -bits),
                variance = 0,
                response = 1;
            for (int k = 1; k < 60 << bits; k++)
            {
                variance += response * response;
                response *= root * (k + order - 1) / k;
            }

            Matrix<double> companion = DenseMatrix.Create(order, order, (i, j) => i == 0
                    ? -MathNet.Numerics.SpecialFunctions.Binomial(order, j + 1) * Math.Pow(-root, j + 1)
                : i == j + 1 ? 1
                : 0);
            Matrix<double> q = DenseMatrix.CreateDiagonal(order, order, i => i == 0 ? 1 : 0);
            Matrix<double> inOtherUnits = companion.MapIndexed((i, j, entry) => Math.ScaleB(entry, 20 * (j - i)));
            Close.To(
                variance,
                SolveDiscreteLyapunov(companion, q, TestBackends.Get(name))[0, 0],
                1e-5,
                $"AR({order}), {bits} bits"
            );
            Close.To(
                variance,
                SolveDiscreteLyapunov(inOtherUnits, q, TestBackends.Get(name))[0, 0],
                1e-5,
                $"AR({order}), {bits} bits, rescaled"
            );
        }
    }

    [Theory]
    [MemberData(nameof(Backends))]
    public void MatricesThatAreNotStable_AreRefused(string name)
    {
        Backend backend = TestBackends.Get(name);
        (double sin, double cos) = Math.SinCos(0.3);
        double[][,] drifts =
        [
            new double[,]
            {
                { 0, 1 },
                { -1, 0 },
            },
            new double[,]
            {
                { 0 },
            },
            new double[,]
            {
                { -3, 1 },
                { 0, 1e-3 },
            },
            new double[,]
            {
                { -1, 1 },
                { 1, -1 },
            },
        ];
        double[][,] transitions =
        [
            new double[,]
            {
                { 1 },
            },
            new double[,]
            {
                { -1.01 },
            },
            new[,]
            {
                { cos, sin },
                { -sin, cos },
            },
            new double[,]
            {
                { 2, -1 },
                { 1, 0 },
            },
            new[,]
            {
                { 1.9, -0.9 },
                { 1, 0 },
            },
            new double[,]
            {
                { -1, -1, -1 },
                { 1, 0, 0 },
                { 0, 1, 0 },
            },
        ];
        Assert.All(drifts.Select(Of).Append(Around(-0.1, 20, 1)), a =>
            Assert.Contains(
                "negative real part",
                Assert
                    .Throws<NumericalException>(() => SolveContinuousLyapunov(a, Identity(a.RowCount), backend))
                    .Message,
                StringComparison.Ordinal
            )
        );
        Assert.All(transitions.Select(Of).Append(Around(0.9, 20, 1)), a =>
            Assert.Contains(
                "modulus below 1",
                Assert.Throws<NumericalException>(() => SolveDiscreteLyapunov(a, 0 * a, backend)).Message,
                StringComparison.Ordinal
            )
        );
        Assert.Contains(
            "overflows",
            Assert
                .Throws<NumericalException>(() =>
                    SolveContinuousLyapunov(-1e-10 * Identity(2), 1e300 * Identity(2), backend)
                )
                .Message,
            StringComparison.Ordinal
        );
        Assert.False(Lyapunov.TrySolve(backend, TimeDomain.Discrete, 1, [double.NaN], [1], new double[1]));
    }

    [Theory]
    [MemberData(nameof(Backends))]
    public void Gradient_MatchesDifferences(string name)
    {
        const int n = 5;
        Backend backend = TestBackends.Get(name);
        foreach (TimeDomain domain in Enum.GetValues<TimeDomain>())
        {
            Matrix<double> Solve(Matrix<double> a, Matrix<double> q) =>
                domain == TimeDomain.Continuous
                    ? SolveContinuousLyapunov(a, q, backend)
                    : SolveDiscreteLyapunov(a, q, backend);

            Matrix<double> a = Around(domain == TimeDomain.Continuous ? -0.9 : 0.1, n, 1),
                q = Covariance(n, 2);
            Matrix<double> weights = Symmetric(Random(n, n, 3)),
                da = Random(n, n, 4),
                dq = Covariance(n, 5);
            double[] gradA = a.ToColumnMajorArray(),
                gradQ = q.ToColumnMajorArray();
            Lyapunov.AddGradient(
                backend,
                domain,
                n,
                a.ToColumnMajorArray(),
                Solve(a, q).ToColumnMajorArray(),
                weights.ToColumnMajorArray(),
                gradA,
                gradQ
            );
            Close.To(Derivative(x => Inner(weights, Solve(a + (x * da), q))), Inner(Square(gradA) - a, da), 1e-9);
            Close.To(Derivative(x => Inner(weights, Solve(a, q + (x * dq)))), Inner(Square(gradQ) - q, dq), 1e-9);
        }
    }

    [Fact]
    public void ManagedSchurForm_IsNearlyTriangular_AndMultipliesBack()
    {
        Matrix<double> cycle = DenseMatrix.Create(6, 6, (i, j) => i == (j + 1) % 6 ? 1 : 0);
        foreach (
            Matrix<double> a in new[]
            {
                Random(1, 1, 1),
                Random(2, 2, 2),
                1e200 * Random(5, 5, 3),
                Random(24, 24, 4),
                cycle,
                0 * cycle,
            }
        )
        {
            int n = a.RowCount;
            double[] t = a.ToColumnMajorArray(),
                q = new double[n * n];
            Assert.True(new SchurForm(n, t, q).TryReduce());
            SameProduct(a, 1e-13, Square(q), Square(t), Square(q).Transpose());
            Same(Identity(n), Square(q).TransposeThisAndMultiply(Square(q)), 1e-13);
            Assert.All(Square(t).EnumerateIndexed(), entry =>
                Assert.True(entry.Item3 == 0 || entry.Item1 <= entry.Item2 + 1)
            );
            Assert.All(Enumerable.Range(0, Math.Max(0, n - 2)), j =>
                Assert.True(Square(t)[j + 1, j] == 0 || Square(t)[j + 2, j + 1] == 0)
            );
        }
    }
}
