namespace NativeKalman.Tests.Backends.Loading;

/// <summary>
/// What <c>nkalman info</c> finds. It runs as a process of its own, since no library is ever unloaded.
/// </summary>
internal static class Info
{
    private const string Unset = "MKLROOT ONEAPI_ROOT CONDA_PREFIX VIRTUAL_ENV MKL_THREADING_LAYER MKL_INTERFACE_LAYER";

    /// <summary>Its output on one line, under <paramref name="variables"/> in the shell's form.</summary>
    public static string Under(string variables)
    {
        using var folder = new Scratch();
        string script = $"unset {Unset} NATIVEKALMAN_BLAS NATIVEKALMAN_TUNING; {variables} nkalman info";
        string output = Bash.Run(folder, script).Succeeded();
        return string.Join(' ', output.Split([' ', '\n'], StringSplitOptions.RemoveEmptyEntries));
    }
}
