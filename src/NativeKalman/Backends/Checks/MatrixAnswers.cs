namespace NativeKalman.Backends;

/// <summary>Problems for the dense kernels and the matrix functions, whose answers are had by plain loops.</summary>
internal static class MatrixAnswers
{
    /// <summary>Odd, and beyond two panels and the widest tile, so that whole vectors and edges both count.</summary>
    private const int N = 37;

    /// <summary>Those that a BLAS can take over.</summary>
    public static KnownAnswer[] Dense =>
        [
            new("multiply", Multiply),
            new("Cholesky factor", Cholesky),
            new("triangular solve", SolveTriangular),
            new("LU solve", Solve),
            new("symmetric eigenvalues", SymmetricEigen),
            new("singular values", Svd),
        ];

    public static KnownAnswer[] Functions =>
        [new("eigenvalues", Eigen), new("matrix exponential", Exponential), new("Lyapunov equation", Lyapunov)];

    private static double[] Mixed => Make((i, j) => Math.Sin(1 + i + (i * j)) + (i == (j + 1) % N ? 8 : 0));

    private static double[] Lower => Make((i, j) => i < j ? 0 : Math.Cos(i + (3 * j)) + (i == j ? 8 : 0));

    /// <summary>The second difference, whose eigenvalues are <see cref="Spectrum"/>.</summary>
    private static double[] Tridiagonal =>
        Make(
            (i, j) =>
                i == j ? 2
                : Math.Abs(i - j) == 1 ? -1
                : 0
        );

    private static double[] Spectrum =>
        [.. Enumerable.Range(1, N).Select(k => 2 - (2 * Math.Cos(k * Math.PI / (N + 1))))];

    private static (double[], double[]) Multiply(IKernels kernels)
    {
        (double[] a, double[] b) = (Mixed, Lower);
        double[] c = new double[N * N];
        kernels.Multiply(false, false, N, N, N, 3, a, N, b, N, 0, c, N);
        kernels.Multiply(true, true, N, N, N, -2, Transposed(a), N, Transposed(b), N, 1, c, N);
        return (c, Product(a, b));
    }

    private static (double[], double[]) Cholesky(IKernels kernels)
    {
        double[] a = Product(Lower, Transposed(Lower));
        return (If(kernels.Cholesky(N, a, N), a), Lower);
    }

    private static (double[], double[]) SolveTriangular(IKernels kernels)
    {
        double[] b = Product(Product(Lower, Mixed), Transposed(Lower));
        kernels.SolveTriangular(right: false, transpose: false, N, N, Lower, N, b, N);
        kernels.SolveTriangular(right: true, transpose: true, N, N, Lower, N, b, N);
        return (b, Mixed);
    }

    private static (double[], double[]) Solve(IKernels kernels)
    {
        double[] b = Product(Mixed, Lower);
        return (If(kernels.Solve(N, N, Mixed, b), b), Lower);
    }

    private static (double[], double[]) SymmetricEigen(IKernels kernels)
    {
        (double[] values, double[] v) = (new double[N], new double[N * N]);
        KernelStatus status = kernels.SymmetricEigen(N, Tridiagonal, values, v);
        return (If(status, [.. values, .. Recompose(v, values, v)]), [.. Spectrum, .. Tridiagonal]);
    }

    private static (double[], double[]) Svd(IKernels kernels)
    {
        (double[] u, double[] values, double[] v) = (new double[N * N], new double[N], new double[N * N]);
        KernelStatus status = kernels.Svd(N, N, Tridiagonal, u, values, v);
        return (If(status, [.. values.Order(), .. Recompose(u, values, v)]), [.. Spectrum, .. Tridiagonal]);
    }

    /// <summary>A cyclic shift has the roots of unity.</summary>
    private static (double[], double[]) Eigen(IKernels kernels)
    {
        (double[] real, double[] imaginary) = (new double[N], new double[N]);
        KernelStatus status = kernels.Eigen(
            N,
            Make((i, j) => i == (j + 1) % N ? 1 : 0),
            real,
            imaginary,
            new double[N * N]
        );
        double[] angles = [.. Enumerable.Range(0, N).Select(k => 2 * Math.PI * k / N)];
        return (
            If(status, [.. real.Order(), .. imaginary.Order()]),
            [.. angles.Select(Math.Cos).Order(), .. angles.Select(Math.Sin).Order()]
        );
    }

    /// <summary>Twice a shift has the exponential 2^k / k! on its k-th diagonal.</summary>
    private static (double[], double[]) Exponential(IKernels kernels)
    {
        double[] result = new double[N * N];
        KernelStatus status = kernels.Exponential(N, Make((i, j) => i == j + 1 ? 2 : 0), result);
        return (
            If(status, result),
            Make((i, j) => i < j ? 0 : Enumerable.Range(1, i - j).Aggregate(1.0, (x, k) => 2 * x / k))
        );
    }

    /// <summary>Q is made from the answer, as -(A P + P A').</summary>
    private static (double[], double[]) Lyapunov(IKernels kernels)
    {
        double[] ap = Product(Lower, Tridiagonal),
            p = new double[N * N];
        double[] q = Make((i, j) => ap[i + (j * N)] + ap[j + (i * N)]);
        return (If(kernels.Lyapunov(TimeDomain.Continuous, N, Array.ConvertAll(Lower, x => -x), q, p), p), Tridiagonal);
    }

    private static double[] If(KernelStatus status, double[] answer) => status == KernelStatus.Ok ? answer : [];

    private static double[] Recompose(double[] u, double[] values, double[] v) =>
        Product(u, Make((i, j) => values[i] * v[j + (i * N)]));

    private static double[] Transposed(double[] a) => Make((i, j) => a[j + (i * N)]);

    private static double[] Product(double[] a, double[] b) =>
        Make(
            (i, j) =>
            {
                double sum = 0;
                for (int l = 0; l < N; l++)
                {
                    sum += a[i + (l * N)] * b[l + (j * N)];
                }

                return sum;
            }
        );

    private static double[] Make(Func<int, int, double> entry)
    {
        double[] matrix = new double[N * N];
        for (int at = 0; at < matrix.Length; at++)
        {
            matrix[at] = entry(at % N, at / N);
        }

        return matrix;
    }
}
