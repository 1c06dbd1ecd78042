using NativeKalman.Backends;
using NativeKalman.Tests.Backends.Loading;

namespace NativeKalman.Tests.Backends;

public sealed class SelfTestTests
{
    [Theory]
    [MemberData(nameof(TestBackends.All), MemberType = typeof(TestBackends))]
    public void EachBackend_PassesWithRoomToSpare(string name)
    {
        Backend backend = TestBackends.Get(name);
        IReadOnlyList<SelfTestCheck> checks = SelfTest.Run(backend, TestContext.Current.CancellationToken);
        Assert.All(checks, check => Assert.True(check.Difference < KnownAnswer.Tolerance / 100, check.ToString()));
        Assert.Equal(name != "managed", checks.Any(check => check.Reference == "managed"));
        Assert.Equal(backend.Blas is not null, checks.Any(check => check.Name == "multiply by the BLAS"));
        Assert.Null(CoreTrial.Problem(backend.Kernels));
    }

    /// <summary>The library is right at the order of the check at loading, and does nothing above it.</summary>
    [Fact]
    public void WrongKernels_AreFound_ByBothForms()
    {
        using var folder = new LibraryFolder();
        string real = TestBackends.Get("native-openblas").Blas!.Path;
        string blas = folder.Compile("libidle.so", BlasStandIn.Source("_", skipAbove: 20), $"-DREAL=\"{real}\"");
        Nkalman run = Nkalman.Run("info", "--self-test", "--blas", blas, "--json");
        Assert.Equal((3, false), (run.Status, (bool)run.Json["selfTest"]!["passed"]!));
        Assert.Contains("failed: multiply by the BLAS, Cholesky factor by the BLAS", run.Errors);

        var backend = Backend.Create(
            new()
            {
                Blas = blas,
                Crossovers = new() { Cholesky = 30 },
            }
        );
        Assert.Contains("(Cholesky factor)", CoreTrial.Problem(backend.Kernels));
    }
}
