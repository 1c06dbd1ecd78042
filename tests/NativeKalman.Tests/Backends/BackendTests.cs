using NativeKalman.Interop;

namespace NativeKalman.Tests.Backends;

public class BackendTests
{
    public static TheoryData<BackendOptions> BadOptions =>
        [
            new BackendOptions { Blas = null! },
            new BackendOptions { Blas = " " },
            new BackendOptions { Blas = "a\0b" },
            new BackendOptions { InstructionSet = (InstructionSet)3 },
            new BackendOptions { InstructionSet = (InstructionSet)(-1) },
            new BackendOptions { MklThreads = 0 },
        ];

    [Fact]
    public void Auto_IsNativeWhereTheCoreLoads()
    {
        Assert.Same(TestBackends.Get("native"), Backend.Auto);
        Assert.Null(Backend.Auto.FallbackReason);
    }

    [Theory]
    [InlineData("managed", "managed")]
    [InlineData("native-baseline", "native (baseline, no BLAS)")]
    [InlineData("native-avx2", "native (avx2, no BLAS)")]
    [InlineData("native-avx512", "native (avx512, no BLAS)")]
    public void Backend_DescribesItself(string backend, string description) =>
        Assert.Equal(description, TestBackends.Get(backend).ToString());

    [Theory]
    [InlineData("native-openblas", "openblas", "OpenBLAS")]
    [InlineData("native-mkl", "mkl", "Math Kernel Library")]
    public void Blas_NamesItselfAndReopensByItsPath(string backend, string name, string version)
    {
        BlasLibrary blas = TestBackends.Get(backend).Blas!;
        Assert.Equal(name, blas.Name);
        Assert.Contains(version, blas.Version);
        Assert.True(blas.Threads >= 1);
        Assert.Equal(blas.Routines.Identity, Backend.Create(new() { Blas = blas.Path }).Blas!.Routines.Identity);
    }

    [Theory]
    [MemberData(nameof(BadOptions), DisableDiscoveryEnumeration = true)]
    public void Create_RefusesBadOptions(BackendOptions options) =>
        Assert.ThrowsAny<ArgumentException>(() => Backend.Create(options));

    [Theory]
    [MemberData(nameof(TestBackends.WithBlas), MemberType = typeof(TestBackends))]
    public void Workers_StandBackOnlyForAThreadedBlas(string name)
    {
        const int Large = NativeMethods.NKAL_BLAS_THRESHOLD;
        Backend backend = TestBackends.Get(name);
        Assert.Equal(4, backend.WorkerThreads(20, 4));
        Assert.Equal(backend.Blas!.Threads > 1 ? 1 : 4, backend.WorkerThreads(Large, 4));
        Assert.Equal(4, TestBackends.Get("native-baseline").WorkerThreads(Large, 4));
        Assert.Equal(4, Backend.Managed.WorkerThreads(Large, 4));
    }
}
