namespace NativeKalman.Tests.Backends.Loading;

/// <summary>The search for MKL, over stand-ins laid out as its installers lay it out.</summary>
public sealed class MklSearchTests : IDisposable
{
    private const string Version = """
        #include <string.h>
        void MKL_Get_Version_String(char *s) { strcpy(s, "from " __FILE__); }
        """;

    private static readonly Lazy<bool> MachineHasMkl = new(() => !Info.Under("").Contains("No usable MKL"));

    private readonly LibraryFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("MKLROOT", "lib", ".so.2")]
    [InlineData("MKLROOT", "lib/intel64", ".so")]
    [InlineData("ONEAPI_ROOT", "mkl/latest/lib", ".so.3")]
    [InlineData("CONDA_PREFIX", "lib", ".so.1")]
    [InlineData("HOME", "intel/oneapi/mkl/latest/lib", ".so.2")]
    [InlineData("VIRTUAL_ENV", "lib", ".so.2")]
    [InlineData("HOME", ".local/lib", ".so.2")]
    [InlineData("HOME", "miniconda3/lib", ".so.2")]
    public void Mkl_IsFoundWhereItsInstallersPutIt(string variable, string place, string suffix)
    {
        string mkl = Install(place, suffix);
        Assert.Contains($"from {mkl}", Info.Under($"MKL_THREADING_LAYER=SEQUENTIAL {variable}={folder.Root}"));
    }

    [Theory]
    [InlineData("ILP64")]
    [InlineData("GNU,ilp64")]
    public void MklSetToWideIntegers_IsNotLoaded(string layer)
    {
        Install("lib");
        string info = Info.Under($"MKL_THREADING_LAYER=SEQUENTIAL MKLROOT={folder.Root} MKL_INTERFACE_LAYER={layer}");
        Assert.Contains("MKL was not loaded: MKL_INTERFACE_LAYER", info);
        Assert.DoesNotContain("BLAS mkl", info);
    }

    [Fact]
    public void AbsentMkl_IsReportedWithTheFoldersTried()
    {
        SkipIfMklIsInstalled();
        string info = Info.Under($"MKLROOT={folder.Root}");
        Assert.Contains("cannot open shared object file", info);
        Assert.Contains(folder.Place("lib/intel64"), info);
    }

    [Fact]
    public void MklThatLacksALibrary_IsReportedWithItsName()
    {
        SkipIfMklIsInstalled();
        string needed = folder.Compile("libneeded.so", "");
        string mkl = folder.Compile("lib/libmkl_rt.so.2", "", needed);
        File.Delete(needed);
        Assert.Contains($"{mkl} did not load ({needed}: cannot open", Info.Under($"MKLROOT={folder.Root}"));
    }

    [Theory]
    [InlineData("mkl/latest/lib", "compiler/latest/lib")]
    [InlineData("lib", "lib")]
    public void MklsOpenMp_IsLoadedFromItsInstallation(string place, string openMpPlace)
    {
        SkipIfOpenMpIsInstalled();
        folder.Compile($"{openMpPlace}/libiomp5.so", "char ours(void) { return 'Y'; }");
        string mkl = Install(place, source: "char ours(void); void MKL_Get_Version_String(char *s) { *s = ours(); }");
        Assert.Contains("): Y ", Info.Under($"NATIVEKALMAN_BLAS={mkl}"));
    }

    [Theory]
    [InlineData("")]
    [InlineData("misspelt")]
    public void MklWithoutOpenMp_IsNotCalled(string layer)
    {
        SkipIfOpenMpIsInstalled();
        string mkl = Install("lib");
        string info = Info.Under($"MKL_THREADING_LAYER={layer} MKLROOT={folder.Root}");
        Assert.Contains($"{mkl} was refused: its default threading needs libiomp5.so", info);
    }

    [Fact]
    public void MklWithoutVectorFunctions_IsRefusedOnlyBesideMathNetsProvider()
    {
        string variables = $"MKL_THREADING_LAYER=SEQUENTIAL NATIVEKALMAN_BLAS={Install("lib")}";
        Assert.Contains("BLAS mkl", Info.Under(variables));
        Assert.Contains("lacks libmkl_vml_def.so.2", Info.Under($"touch libMathNetNumericsMKL.so; {variables}"));
    }

    [Fact]
    public void ASecondMkl_IsRefused()
    {
        string first = Install("first"),
            second = Install("lib", ".so.3");
        string info = Info.Under($"MKL_THREADING_LAYER=SEQUENTIAL NATIVEKALMAN_BLAS={first} MKLROOT={folder.Root}");
        Assert.Contains($"from {first}", info);
        Assert.Contains($"{second} was refused: this process already uses another MKL", info);
    }

    // Asked of another process, since this one may have loaded it with the real MKL.
    private static void SkipIfOpenMpIsInstalled() =>
        Assert.SkipWhen(
            Command.Run("true", [], ("LD_PRELOAD", "libiomp5.so")).Errors.Length == 0,
            "This machine's own OpenMP would be found first."
        );

    private static void SkipIfMklIsInstalled() =>
        Assert.SkipWhen(MachineHasMkl.Value, "This machine's own MKL would be found first.");

    /// <summary>Gives the path of a libmkl_rt that computes with OpenBLAS and gives that path as its version.</summary>
    private string Install(string place, string suffix = ".so.2", string source = Version)
    {
        SkipIfMklIsInstalled();
        string core = folder.Compile($"{place}/libmkl_core{suffix}", "void mkl_serv_malloc(void) {}");
        foreach (string part in new[] { "intel_lp64", "intel_thread", "sequential", "def" })
        {
            File.Copy(core, folder.Place($"{place}/libmkl_{part}{suffix}"));
        }

        return folder.Compile($"{place}/libmkl_rt{suffix}", source, TestBackends.Get("native-openblas").Blas!.Path);
    }
}
