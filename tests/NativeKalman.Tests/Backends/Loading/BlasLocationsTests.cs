using NativeKalman.Interop;

namespace NativeKalman.Tests.Backends.Loading;

/// <summary>The other systems' names and folders, over empty files laid out as their installers lay them out.</summary>
public sealed class BlasLocationsTests
{
    [Theory]
    [InlineData("Windows", "mkl", "MKLROOT", "bin/mkl_rt.2.dll")]
    [InlineData("Windows", "mkl", "ONEAPI_ROOT", "mkl/latest/redist/intel64/mkl_rt.1.dll")]
    [InlineData("Windows", "mkl", "ProgramFiles(x86)", "Intel/oneAPI/mkl/latest/bin/mkl_rt.2.dll")]
    [InlineData("Windows", "mkl", "VIRTUAL_ENV", "Library/bin/mkl_rt.2.dll")]
    [InlineData("Windows", "mkl", "USERPROFILE", "miniforge3/Library/bin/mkl_rt.2.dll")]
    [InlineData("Windows", "openblas", "CONDA_PREFIX", "Library/bin/openblas.dll")]
    [InlineData("MacOS", "mkl", "CONDA_PREFIX", "lib/libmkl_rt.2.dylib")]
    [InlineData("MacOS", "openblas", "HOMEBREW_PREFIX", "opt/openblas/lib/libopenblas.dylib")]
    [InlineData("Linux", "openblas", "CONDA_PREFIX", "lib/libopenblas.so.0")]
    public void ALibrary_IsFoundWhereItsInstallerPutsIt(string system, string family, string variable, string place)
    {
        using var root = new Scratch();
        string file = Path.GetFullPath(root[place]);
        Directory.CreateDirectory(Path.GetDirectoryName(file)!);
        File.WriteAllText(file, "");
        var locations = new BlasLocations(Enum.Parse<SystemKind>(system), name => name == variable ? root.Root : null);
        Assert.Contains(file, locations.Of(family));
    }
}
