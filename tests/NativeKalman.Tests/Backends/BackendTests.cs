using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;

namespace NativeKalman.Tests.Backends;

public class BackendTests
{
    public static TheoryData<BackendOptions> BadOptions =>
        [
            new BackendOptions { Blas = null! },
            new BackendOptions { Blas = " " },
            new BackendOptions { Blas = "a\0b" },
            new BackendOptions { InstructionSet = (InstructionSet)4 },
            new BackendOptions { InstructionSet = (InstructionSet)(-1) },
            new BackendOptions { MklThreads = 0 },
            new BackendOptions { Crossovers = new() { Svd = 0 } },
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
    public void Workers_StandBackOnlyWhereAThreadedBlasDoesTheirProducts(string name)
    {
        BlasLibrary blas = TestBackends.Get(name).Blas!;
        var backend = Backend.Create(
            new()
            {
                Blas = blas.Path,
                Crossovers = new() { Multiply = 300, Svd = 20 },
            }
        );
        Assert.Equal(4, backend.WorkerThreads(299, 4));
        Assert.Equal(blas.Threads > 1 ? 1 : 4, backend.WorkerThreads(300, 4));
        Assert.Equal(4, TestBackends.Get("native-baseline").WorkerThreads(2000, 4));
        Assert.Equal(4, Backend.Managed.WorkerThreads(2000, 4));
    }

    [Fact]
    public void AnInstructionSet_CanBeCreatedExactlyIfItIsListed()
    {
        Assert.Equal(TestBackends.Get("native").InstructionSet, Backend.InstructionSets[^1]);
        Assert.Equal(Avx2.IsSupported && Fma.IsSupported, Backend.InstructionSets.Contains(InstructionSet.Avx2));
        Assert.Equal(Avx512DQ.VL.IsSupported, Backend.InstructionSets.Contains(InstructionSet.Avx512));
        Assert.Equal(AdvSimd.Arm64.IsSupported, Backend.InstructionSets.Contains(InstructionSet.Neon));
        Assert.All(Enum.GetValues<InstructionSet>().Except(Backend.InstructionSets), absent =>
            Assert.Throws<BackendUnavailableException>(() => Backend.Create(new() { InstructionSet = absent }))
        );
    }
}
