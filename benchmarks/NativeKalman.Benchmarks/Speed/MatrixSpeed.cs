using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Double;
using NativeKalman.LinearAlgebra;
using static NativeKalman.Benchmarks.Frame.MarkdownTable;

namespace NativeKalman.Benchmarks.Speed;

/// <summary>The public matrix functions beside SciPy's: our time, and how many times as long SciPy takes.</summary>
internal static class MatrixSpeed
{
    private static readonly int[] Sizes = [2, 4, 8, 16, 32, 64, 128, 256, 512];

    public static void BesideSciPy(string[] sizes)
    {
        var table = new MarkdownTable("Size", "Exponential", "Continuous Lyapunov", "Discrete Lyapunov", "SVD");
        foreach (int n in sizes.Length > 0 ? Array.ConvertAll(sizes, int.Parse) : Sizes)
        {
            Random random = RandomSource.Create(n);
            var root = DenseMatrix.Create(n, n, (_, _) => random.NextGaussian() / Math.Sqrt(n));
            Matrix<double> a = root - (1.5 * DenseMatrix.CreateIdentity(n)),
                contraction = 0.5 * root,
                q = Backend.Auto.Product(root, root, transposeB: true);
            Dictionary<string, double[]> peer = new Peer("matrix_functions.py")
                .With("sizes", n)
                .With($"a{n}", a.ToColumnMajorArray())
                .With($"contraction{n}", contraction.ToColumnMajorArray())
                .With($"q{n}", q.ToColumnMajorArray())
                .Run();
            table.Row(
                n,
                Cell("exponential", () => MatrixFunctions.Exponential(a).AsColumnMajorArray()),
                Cell("continuous", () => MatrixFunctions.SolveContinuousLyapunov(a, q).AsColumnMajorArray()),
                Cell("discrete", () => MatrixFunctions.SolveDiscreteLyapunov(contraction, q).AsColumnMajorArray()),
                Cell("svd", () => MatrixFunctions.Svd(a).SingularValues.AsArray())
            );

            string Cell(string name, Func<double[]> call)
            {
                Agreement.Require($"{name} at size {n}", peer[$"{name}{n}"], call(), 1e-10);
                double seconds = Stopwatches.Best(TimeSpan.FromSeconds(0.3), () => call())[0];
                return $"{Time(seconds)}, {Ratio(peer[$"{name}{n}Seconds"][0], seconds)}";
            }
        }
    }
}
