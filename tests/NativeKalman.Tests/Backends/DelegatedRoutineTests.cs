using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using MathNet.Numerics.LinearAlgebra;
using NativeKalman.Backends;
using NativeKalman.Backends.Native;
using NativeKalman.Interop;
using NativeKalman.LinearAlgebra;
using static NativeKalman.Tests.LinearAlgebra.Matrices;

namespace NativeKalman.Tests.Backends;

/// <summary>
/// That work reaches the BLAS from its crossover, and under its thread limit.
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
    public void EachRoutine_ReachesTheBlasFromItsCrossover(string name)
    {
        const int Order = 30;
        nkal_blas table = TestBackends.Get(name).Blas!.Routines.Table(null);
        table.set_local_threads = &SetLimit;
        table.threads = OurLimit;
        foreach (BlasRoutine routine in BlasRoutine.All)
        {
            BlasCrossovers crossovers = routine.With(BlasCrossovers.All(BlasCrossovers.Never), Order);
            var kernels = new NativeKernels(nkal_isa.NKAL_ISA_BASELINE, crossovers.ApplyTo(table));
            Delegates(0, () => routine.Run(kernels, new(Order - 1)));
            Delegates(routine == BlasRoutine.Multiply ? 2 : 1, () => routine.Run(kernels, new(Order)));
        }
    }

    [Theory]
    [MemberData(nameof(Backends))]
    public void AnLuSolve_MultipliesBack_WithItsProductsAndTrianglesInTheBlas(string name)
    {
        string blas = TestBackends.Get(name).Blas!.Path;
        var backend = Backend.Create(new() { Blas = blas, Crossovers = BlasCrossovers.All(8) });
        Matrix<double> a = Random(150, 150, 1),
            b = Random(150, 20, 2);
        SameProduct(b, 1e-10, a, backend.Solve(a, b));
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

    [Theory]
    [MemberData(nameof(Backends))]
    public void WholePasses_KeepTheirAnswers_AtTheLowestCrossovers(string name)
    {
        string blas = TestBackends.Get(name).Blas!.Path;
        var backend = Backend.Create(new() { Blas = blas, Crossovers = BlasCrossovers.All(1) });
        Assert.All(SelfTest.Run(backend, TestContext.Current.CancellationToken), check =>
            Assert.True(check.Passed, check.ToString())
        );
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
