using NativeKalman.Interop;

namespace NativeKalman.Tests.Backends.Loading;

public sealed class BlasLoadingTests : IDisposable
{
    private readonly LibraryFolder folder = new();

    private static string OpenBlas => TestBackends.Get("native-openblas").Blas!.Path;

    public void Dispose() => folder.Dispose();

    [Fact]
    public void AbsentBlas_IsAnErrorAndNoFallback()
    {
        string path = folder.Place("libblas.so");
        Assert.Contains($"{path}: cannot open shared object file", Refusal(path));
        Assert.Contains("auto, mkl, openblas, flexiblas, none", Refusal("opneblas"));
    }

    [Fact]
    public void BlasWithoutLapack_IsRefused() =>
        Assert.Contains("lacks dtrsm_ dpotrf_", Refusal(folder.Compile("libblas.so", "void dgemm_(void) {}")));

    [Theory]
    [InlineData("void dgemm_(void) {}", "wrong product")]
    [InlineData(
        "void dpotrf_(char *u, int *n, double *a, int *lda, int *info) { *info = 0; }",
        "wrong Cholesky factor"
    )]
    public void BlasWithWrongAnswers_IsRefused(string source, string reason) =>
        Assert.Contains(reason, Refusal(folder.Compile("libblas.so", source, OpenBlas)));

    [Fact]
    public void BlasWithWideIntegers_IsRefused()
    {
        const string Wide = "libopenblas64.so.0";
        Assert.SkipUnless(SharedLibrary.TryOpen(Wide, out _), $"{Wide} is absent; scripts/test installs it.");
        Assert.Contains("64-bit integers", Refusal(Wide));
    }

    [Fact]
    public void OpenBlas_CallsItsOwnRoutines_WhenAnotherBlasIsInTheGlobalScope()
    {
        string other = folder.Compile("libother.so", """void dgemm_(void) {} char *whose(void) { return "theirs"; }""");
        string openBlas = folder.Compile(
            "libopenblas.so",
            """char *whose(void) { return "its own"; } char *openblas_get_config(void) { return whose(); }""",
            OpenBlas
        );
        Assert.Contains("): its own", Info.Under($"LD_PRELOAD={other} NATIVEKALMAN_BLAS={openBlas}"));
    }

    [Theory]
    [InlineData("libopenblasp.so.0", "char *openblas_get_config(void) { return \"mine\"; }", "openblas")]
    [InlineData("libopenblaso.so.0", "char *openblas_get_config(void) { return \"mine\"; }", "openblas")]
    [InlineData("libflexiblas.so.3", "void flexiblas_get_version(void) {}", "flexiblas")]
    public void FedorasNames_AreSearched(string file, string source, string name)
    {
        string path = folder.Compile(file, source + BlasStandIn.Source("_"), $"-DREAL=\"{OpenBlas}\"");
        Assert.Contains($"{name} ({path})", Info.Under($"LD_LIBRARY_PATH={folder.Root}"));
    }

    [Fact]
    public void Accelerate_IsUsedOnlyThroughItsCurrentLapack()
    {
        const string Mark = "void appleblas_dgeadd(void) {}";
        string current = folder.Compile(
            "current.so",
            Mark + BlasStandIn.Source("$NEWLAPACK"),
            $"-DREAL=\"{OpenBlas}\""
        );
        Assert.Equal("accelerate", Backend.Create(new() { Blas = current }).Blas!.Name);
        Assert.Contains("lacks dgemm$NEWLAPACK", Refusal(folder.Compile("legacy.so", Mark, OpenBlas)));
    }

    private static string Refusal(string blas) =>
        Assert.Throws<BackendUnavailableException>(() => Backend.Create(new() { Blas = blas })).Message;
}
