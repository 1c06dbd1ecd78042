namespace NativeKalman.Backends;

/// <summary>A kind of work that a BLAS can take over.</summary>
/// <param name="Name">Its field in a tuning file.</param>
/// <param name="Get">Reads its crossover.</param>
/// <param name="With">Changes its crossover.</param>
/// <param name="Run">Does it once.</param>
internal sealed record BlasRoutine(
    string Name,
    Func<BlasCrossovers, int> Get,
    Func<BlasCrossovers, int, BlasCrossovers> With,
    Action<IKernels, BlasRoutine.Operands> Run
)
{
    public static BlasRoutine Multiply { get; } =
        new(
            "multiply",
            all => all.Multiply,
            (all, order) => all with { Multiply = order },
            (kernels, x) =>
            {
                // T P T', as in a prediction.
                kernels.Multiply(false, false, x.N, x.N, x.N, 1, x.A, x.N, x.A, x.N, 0, x.U, x.N);
                kernels.Multiply(false, true, x.N, x.N, x.N, 1, x.U, x.N, x.A, x.N, 0, x.V, x.N);
            }
        );

    public static BlasRoutine[] All { get; } =
    [
        Multiply,
        new(
            "triangularSolve",
            all => all.TriangularSolve,
            (all, order) => all with { TriangularSolve = order },
            (kernels, x) => kernels.SolveTriangular(false, false, x.N, x.N, x.A, x.N, x.Copy(), x.N)
        ),
        new(
            "cholesky",
            all => all.Cholesky,
            (all, order) => all with { Cholesky = order },
            (kernels, x) => kernels.Cholesky(x.N, x.Copy(), x.N)
        ),
        new(
            "svd",
            all => all.Svd,
            (all, order) => all with { Svd = order },
            (kernels, x) => kernels.Svd(x.N, x.N, x.Copy(), x.U, x.Values, x.V)
        ),
        new(
            "symmetricEigen",
            all => all.SymmetricEigen,
            (all, order) => all with { SymmetricEigen = order },
            (kernels, x) => kernels.SymmetricEigen(x.N, x.Copy(), x.Values, x.V)
        ),
    ];

    /// <summary>A random positive definite A of order n, and room for results.</summary>
    public sealed class Operands
    {
        public Operands(int n)
        {
            (N, A, U, V) = (n, new double[n * n], new double[n * n], new double[n * n]);
            (Overwritten, Values) = (new double[n * n], new double[n]);

            // The random part has its eigenvalues within about 0.6 of zero.
            Random random = RandomSource.Create(n);
            for (int j = 0; j < n; j++)
            {
                for (int i = 0; i <= j; i++)
                {
                    A[i + (j * n)] = A[j + (i * n)] = (i == j ? 2 : 0) + ((random.NextDouble() - 0.5) / Math.Sqrt(n));
                }
            }
        }

        public int N { get; }

        public double[] A { get; }

        public double[] U { get; }

        public double[] V { get; }

        public double[] Values { get; }

        /// <summary>What the last routine left in its copy of A.</summary>
        public double[] Overwritten { get; }

        /// <summary>A, for a routine that destroys it.</summary>
        public double[] Copy()
        {
            A.CopyTo(Overwritten, 0);
            return Overwritten;
        }
    }
}
