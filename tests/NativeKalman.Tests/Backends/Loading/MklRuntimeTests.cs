namespace NativeKalman.Tests.Backends.Loading;

/// <summary>The real libmkl_rt, which ends the process when it misses a part of its installation.</summary>
public sealed class MklRuntimeTests : IDisposable
{
    private readonly LibraryFolder folder = new();

    private static string Runtime
    {
        get
        {
            string path = TestBackends.Get("native-mkl").Blas!.Path;
            Assert.SkipUnless(path.Contains("libmkl_rt"), "This MKL is not libmkl_rt, which needs micromamba.");
            return File.ResolveLinkTarget(path, returnFinalTarget: true)?.FullName ?? path;
        }
    }

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("")]
    [InlineData("MKL_THREADING_LAYER=GNU")]
    [InlineData("MKL_THREADING_LAYER=SEQUENTIAL")]
    [InlineData("MKL_INTERFACE_LAYER=GNU,LP64")]
    public void EachLayer_PassesTheCheck(string layers) =>
        Assert.Contains($"BLAS mkl ({Runtime}): Intel(R)", Info.Under($"{layers} NATIVEKALMAN_BLAS={Runtime}"));

    [Theory]
    [InlineData("libmkl_core", "")]
    [InlineData("libmkl_intel_lp64", "")]
    [InlineData("libmkl_gf_lp64", "MKL_INTERFACE_LAYER=GNU")]
    [InlineData("libmkl_intel_thread", "")]
    [InlineData("libmkl_sequential", "MKL_THREADING_LAYER=SEQUENTIAL")]
    [InlineData("libmkl_def", "")]
    public void AMissingPart_IsNamed_AndTheProcessLives(string part, string layers) =>
        Assert.Contains($"lacks {part}.so", Info.Under($"{layers} NATIVEKALMAN_BLAS={CopyWithout(part)}"));

    [Fact]
    public void ALayerThatDoesNotLoad_IsNamed_AndTheProcessLives()
    {
        string runtime = CopyWithout("libmkl_tbb_thread"),
            layer = runtime.Replace("_rt.so", "_tbb_thread.so");
        File.WriteAllText(layer, new string('x', 4096));
        Assert.Contains($"{layer} did not load", Info.Under($"MKL_THREADING_LAYER=TBB NATIVEKALMAN_BLAS={runtime}"));
    }

    /// <summary>A copy of libmkl_rt among links to all its neighbours but one.</summary>
    private string CopyWithout(string part)
    {
        foreach (FileInfo file in new FileInfo(Runtime).Directory!.EnumerateFiles("lib*"))
        {
            if (file.FullName != Runtime && !file.Name.StartsWith(part + ".", StringComparison.Ordinal))
            {
                File.CreateSymbolicLink(folder.Place(file.Name), file.FullName);
            }
        }

        return new FileInfo(Runtime).CopyTo(folder.Place(Path.GetFileName(Runtime))).FullName;
    }
}
