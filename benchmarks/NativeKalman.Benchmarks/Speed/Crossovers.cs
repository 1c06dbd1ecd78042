using MathNet.Numerics.LinearAlgebra.Double;
using NativeKalman.Interop;
using NativeKalman.LinearAlgebra;

namespace NativeKalman.Benchmarks.Speed;

/// <summary>
/// How many times as long the BLAS takes as our own kernel, on one thread. The core's thresholds are where this falls
/// to 1.
/// </summary>
internal static unsafe class Crossovers
{
    public static void Run()
    {
        Backend own = Backend.Create(new() { Blas = "none" });
        nkal_blas blas = (
            Backend.Native.Blas ?? throw new InvalidOperationException("No BLAS was found.")
        ).Routines.Table(mklThreads: null);
        var table = new MarkdownTable("Order", "Our multiply, GFLOP/s", "Multiply", "Cholesky", "SVD");
        foreach (int n in new[] { 8, 16, 32, 64, 128, 256, 512, 1024 })
        {
            Random random = RandomSource.Create(n);
            var root = DenseMatrix.Create(n, n, (i, j) => (i == j ? 3 : 0) + (random.NextGaussian() / Math.Sqrt(n)));
            double[] a = own.Product(root, root, transposeB: true).ToColumnMajorArray(),
                ours = new double[n * n],
                theirs = new double[n * n];
            double[] multiply = Compare(
                () => own.Kernels.Multiply(false, false, n, n, n, 1, a, n, a, n, 0, ours, n),
                () => Dgemm(blas, n, a, theirs),
                n * n
            );
            double[] cholesky = Compare(
                () => own.Kernels.Cholesky(n, CopyTo(ours), n),
                () => Dpotrf(blas, n, CopyTo(theirs)),
                n
            );
            double[] work = new double[(6 * n * n) + (200 * n)],
                copy = new double[n * n];
            double[]? svd =
                n > 256
                    ? null
                    : Compare(
                        () =>
                            own.Kernels.Svd(
                                n,
                                n,
                                CopyTo(copy),
                                work.AsSpan(0, n * n),
                                ours.AsSpan(0, n),
                                work.AsSpan(n * n, n * n)
                            ),
                        () => Dgesdd(blas, n, CopyTo(copy), theirs, work),
                        n
                    );
            table.Row(n, 2e-9 * n * n * n / multiply[0], Ratio(multiply), Ratio(cholesky), Ratio(svd));

            double[] CopyTo(double[] to)
            {
                a.CopyTo(to, 0);
                return to;
            }

            double[] Compare(Action first, Action second, int compared)
            {
                first();
                second();
                Agreement.Require(
                    $"a routine at order {n}",
                    theirs.AsSpan(0, compared),
                    ours.AsSpan(0, compared),
                    1e-11
                );
                return Stopwatches.Best(TimeSpan.FromSeconds(0.4), first, second);
            }
        }

        static string Ratio(double[]? seconds) => seconds is null ? "" : MarkdownTable.Ratio(seconds[1], seconds[0]);
    }

    private static void Dgemm(nkal_blas blas, int n, double[] a, double[] c)
    {
        (byte plain, double one, double zero) = ((byte)'N', 1, 0);
        fixed (
            double* pa = a,
                pc = c
        )
        {
            blas.dgemm(&plain, &plain, &n, &n, &n, &one, pa, &n, pa, &n, &zero, pc, &n, 1, 1);
        }
    }

    private static void Dpotrf(nkal_blas blas, int n, double[] a)
    {
        (byte lower, int info) = ((byte)'L', 0);
        fixed (double* pa = a)
        {
            blas.dpotrf(&lower, &n, pa, &n, &info, 1);
        }
    }

    private static void Dgesdd(nkal_blas blas, int n, double[] a, double[] values, double[] work)
    {
        (byte thin, int length, int info) = ((byte)'S', work.Length - (2 * n * n), 0);
        int* integers = stackalloc int[8 * n];
        fixed (
            double* pa = a,
                s = values,
                u = work
        )
        {
            blas.dgesdd(&thin, &n, &n, pa, &n, s, u, &n, u + (n * n), &n, u + (2 * n * n), &length, integers, &info, 1);
        }
    }
}
