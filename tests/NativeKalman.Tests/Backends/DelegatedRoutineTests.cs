using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using MathNet.Numerics.LinearAlgebra;
using NativeKalman.Backends.Native;
using NativeKalman.Interop;
using NativeKalman.LinearAlgebra;
using static NativeKalman.Tests.LinearAlgebra.Matrices;

namespace NativeKalman.Tests.Backends;

/// <summary>
/// That the sizes at which the other tests check answers do reach the BLAS, and under its thread limit.
/// </summary>
public sealed unsafe class DelegatedRoutineTests
{
    private const int OurLimit = 77,
        CallersLimit = 5;

    [ThreadStatic]
    private static List<int>? limits;

    public static TheoryData<string> Backends => TestBackends.WithBlas;

    [Theory]
    [MemberData(nameof(Backends))]
    public void LargeWork_ReachesEachRoutine_AndSmallWorkNone(string name)
    {
        nkal_blas table = TestBackends.Get(name).Blas!.Routines.Table(null);
        table.set_local_threads = &SetLimit;
        table.threads = OurLimit;
        var kernels = new NativeKernels(nkal_isa.NKAL_ISA_BASELINE, table);
        foreach ((int n, int k, int calls) in new[] { (515, 140, 1), (NativeMethods.NKAL_BLAS_THRESHOLD - 1, 20, 0) })
        {
            double[] A(int order) => Symmetric(Around(2, order, 1)).ToColumnMajorArray();
            Delegates(calls, () => kernels.Multiply(false, true, n, n, n, 1, A(n), n, A(n), n, 0, A(n), n));
            Delegates(calls, () => kernels.Cholesky(n, A(n), n));
            Delegates(calls, () => kernels.SolveTriangular(false, false, n, n, A(n), n, A(n), n));
            Delegates(2 * calls, () => kernels.Solve(n, 1, A(n), new double[n]));
            Delegates(calls, () => kernels.SymmetricEigen(k, A(k), new double[k], A(k)));
            Delegates(calls, () => kernels.Svd(k, k, A(k), A(k), new double[k], A(k)));
        }
    }

    [Theory]
    [MemberData(nameof(Backends))]
    public void TheDelegatedSvd_MultipliesBack_WhenSquareOrTall(string name)
    {
        foreach (int rows in new[] { 140, 200, 2000 })
        {
            Matrix<double> a = Random(rows, 140, 1);
            ThinSvd svd = MatrixFunctions.Svd(a, TestBackends.Get(name));
            SameProduct(
                a,
                1e-12,
                svd.U,
                Matrix<double>.Build.DenseOfDiagonalVector(svd.SingularValues),
                svd.V.Transpose()
            );
        }
    }

    [Fact]
    public void MklsThreadLimit_IsLeftAsTheCallerHadIt()
    {
        Backend backend = Backend.Create(new() { Blas = TestBackends.Get("native-mkl").Blas!.Path, MklThreads = 1 });
        var setLimit = backend.Blas!.Routines.Table(1).set_local_threads;
        int before = setLimit(2);
        Assert.SkipUnless(setLimit(2) == 2, "This MKL's threading layer keeps no limit.");
        backend.SymmetricEigen(Covariance(140, 1));
        Assert.Equal(2, setLimit(before));
    }

    private static void Delegates(int calls, Action work)
    {
        limits = [];
        work();
        Assert.Equal(Enumerable.Repeat<int[]>([OurLimit, CallersLimit], calls).SelectMany(pair => pair), limits);
    }

    [UnmanagedCallersOnly(CallConvs = [typeof(CallConvCdecl)])]
    private static int SetLimit(int threads)
    {
        limits!.Add(threads);
        return CallersLimit;
    }
}
