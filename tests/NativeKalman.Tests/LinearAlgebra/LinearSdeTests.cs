using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Double;
using NativeKalman.LinearAlgebra;
using static NativeKalman.Tests.LinearAlgebra.Matrices;

namespace NativeKalman.Tests.LinearAlgebra;

public sealed class LinearSdeTests
{
    public static TheoryData<string> Backends => TestBackends.All;

    /// <summary>More than one batch, in no order.</summary>
    private static double[] Gaps => [0, 1e-9, .. Enumerable.Range(1, 27).Select(g => 0.11 * (g * 7 % 28))];

    [Theory]
    [MemberData(nameof(Backends))]
    public void Discretize_MatchesVanLoansExponential_ForStableAndUnstableDrift(string name)
    {
        foreach (int n in new[] { 1, 2, 3, 4, 9 })
        {
            Matrix<double> a = Around(n % 2 == 0 ? -0.7 : 0.3, n, n),
                s = Covariance(n, 2);
            Matrix<double> joint = a.Append(s).Stack((0 * s).Append(-a.Transpose()));
            foreach ((double gap, var (t, q)) in Gaps.Zip(Discretize(TestBackends.Get(name), a, s, Gaps)))
            {
                Matrix<double> term = Identity(2 * n),
                    sum = term;
                for (int k = 1; k < 40; k++)
                {
                    sum += term = term * joint * (gap / k);
                }

                Same(sum.SubMatrix(0, n, 0, n), t, 1e-12);
                Same(sum.SubMatrix(0, n, n, n).TransposeAndMultiply(sum.SubMatrix(0, n, 0, n)), q, 1e-12);
                Assert.True(q.IsSymmetric());
            }
        }
    }

    [Theory]
    [MemberData(nameof(Backends))]
    public void IntegratedRandomWalk_HasEveryEntryRight_AtAnyGap(string name)
    {
        double[] gaps = [1e-40, 1e-8, 1, 3e7, 1e40];
        Matrix<double> a = Of(
                new double[,]
                {
                    { 0, 1, 0 },
                    { 0, 0, 1 },
                    { 0, 0, 0 },
                }
            ),
            s = DenseMatrix.OfDiagonalArray([0, 0, 1]);
        foreach ((double h, var (t, q)) in gaps.Zip(Discretize(TestBackends.Get(name), a, s, gaps)))
        {
            SameEntries(
                Of(
                    new[,]
                    {
                        { 1, h, h * h / 2 },
                        { 0, 1, h },
                        { 0, 0, 1 },
                    }
                ),
                t,
                1e-14
            );
            SameEntries(
                DenseMatrix.Create(3, 3, (i, j) =>
                    Math.Pow(h, 5 - i - j) / (5 - i - j) / (i == 0 ? 2 : 1) / (j == 0 ? 2 : 1)
                ),
                q,
                1e-13
            );
        }
    }

    [Theory]
    [MemberData(nameof(Backends))]
    public void SlowRateBesideAFastOne_KeepsItsDigits(string name)
    {
        double[] rates = [1e-12, 1, 1e9],
            gaps = [1e-300, 1e-10, 2, 3e12, 1e300];
        Matrix<double> s = Covariance(3, 1);
        foreach (
            (double h, var (t, q)) in gaps.Zip(
                Discretize(TestBackends.Get(name), -DenseMatrix.OfDiagonalArray(rates), s, gaps)
            )
        )
        {
            SameEntries(DenseMatrix.CreateDiagonal(3, 3, i => Math.Exp(-rates[i] * h)), t, 1e-13);
            SameEntries(s.MapIndexed((i, j, entry) => entry * Integral(rates[i] + rates[j], h)), q, 1e-13);
        }

        // (1 - exp(-rate h)) / rate, without the cancellation.
        static double Integral(double rate, double h) =>
            rate * h < 1e-17 ? h : 2 / (1 + (1 / Math.Tanh(rate * h / 2))) / rate;
    }

    [Theory]
    [MemberData(nameof(Backends))]
    public void UndampedRotation_StaysARotation(string name)
    {
        var (t, q) = Discretize(
            TestBackends.Get(name),
            Of(
                new double[,]
                {
                    { 0, 2 },
                    { -2, 0 },
                }
            ),
            Identity(2),
            5000
        )[0];
        (double sin, double cos) = Math.SinCos(10000);
        Same(
            Of(
                new[,]
                {
                    { cos, sin },
                    { -sin, cos },
                }
            ),
            t,
            1e-11
        );
        Same(5000 * Identity(2), q, 1e-11);
    }

    [Theory]
    [MemberData(nameof(Backends))]
    public void OverflowAndBadInput_AreReported(string name)
    {
        Backend backend = TestBackends.Get(name);
        Assert.Throws<NumericalException>(() => Discretize(backend, Identity(1), Identity(1), 1, 400));
        Assert.Throws<NumericalException>(() => Discretize(backend, double.NaN * Identity(1), Identity(1), 1));
        Assert.Throws<NumericalException>(() => Discretize(backend, -1e308 * Identity(1), Identity(1), 1));
        Assert.Throws<ArgumentException>(() => Discretize(backend, Identity(1), Identity(1), -1));
        Assert.Throws<ArgumentException>(() => Discretize(backend, Identity(1), Identity(1), double.NaN));
        Assert.Empty(Discretize(backend, Identity(1), Identity(1)));
    }

    [Theory]
    [MemberData(nameof(Backends))]
    public void Gradient_MatchesDifferences_AndBlocksMatchDenseMatrices(string name)
    {
        Backend backend = TestBackends.Get(name);
        double[] gaps = [.. Gaps, 300];
        foreach ((int n, int block) in new[] { (1, 1), (3, 1), (2, 2), (5, 2), (7, 3), (4, 4), (11, 11) })
        {
            Matrix<double> Masked(Matrix<double> full) =>
                full.MapIndexed((i, j, entry) => i / block == j / block ? entry : 0);
            double[] Stored(params IEnumerable<Matrix<double>> matrices) =>
                [.. matrices.SelectMany(matrix => InBlocks(matrix, block))];

            Matrix<double> a = Masked(Around(-0.9, n, 1)),
                s = Masked(Covariance(n, 2)),
                da = Masked(Random(n, n, 3)),
                ds = Masked(Covariance(n, 4));
            var weights = gaps.Select(
                    (_, g) => (T: Masked(Random(n, n, 10 + g)), Q: Masked(Symmetric(Random(n, n, 50 + g))))
                )
                .ToArray();
            double Total(Matrix<double> drift, Matrix<double> diffusion) =>
                Discretize(backend, drift, diffusion, gaps)
                    .Zip(weights, (pair, weight) => Inner(pair.T, weight.T) + Inner(pair.Q, weight.Q))
                    .Sum();

            var sde = new LinearSde(n, block, Stored(a), Stored(s));
            double[] t = new double[gaps.Length * n * block],
                q = new double[t.Length];
            sde.Discretize(backend, gaps, t, q);
            Close.To(Stored(Discretize(backend, a, s, gaps).Select(pair => pair.T)), t, 1e-13);
            Close.To(Stored(Discretize(backend, a, s, gaps).Select(pair => pair.Q)), q, 1e-13);

            // The derivatives are added to what is there.
            double[] gradA = Stored(a),
                gradS = Stored(s);
            sde.AddGradient(
                backend,
                gaps,
                Stored(weights.Select(weight => weight.T)),
                Stored(weights.Select(weight => weight.Q)),
                gradA,
                gradS
            );
            Close.To(
                Inner(a, da) + Derivative(x => Total(a + (x * da), s)),
                gradA.Zip(Stored(da), (x, y) => x * y).Sum(),
                1e-8
            );
            Close.To(
                Inner(s, ds) + Derivative(x => Total(a, s + (x * ds))),
                gradS.Zip(Stored(ds), (x, y) => x * y).Sum(),
                1e-8
            );
        }
    }

    private static IEnumerable<double> InBlocks(Matrix<double> a, int block) =>
        from j in Enumerable.Range(0, a.ColumnCount)
        from i in Enumerable.Range(j - (j % block), block)
        select i < a.RowCount ? a[i, j] : 0;
}
