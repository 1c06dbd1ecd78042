using NativeKalman.Interop;

namespace NativeKalman;

/// <summary>
/// A BLAS and LAPACK that is loaded and has passed a check. The native backend uses it for large matrices.
/// </summary>
public sealed class BlasLibrary
{
    private BlasLibrary(BlasRoutines routines) => Routines = routines;

    /// <summary>"mkl", "openblas" or "other".</summary>
    public string Name =>
        Routines.IsMkl ? "mkl"
        : Routines.IsOpenBlas ? "openblas"
        : "other";

    /// <summary>The library's own description of its version and build, or "unknown".</summary>
    public string Version => Routines.Version();

    /// <summary>The library's file, which can be given as <see cref="BackendOptions.Blas"/>.</summary>
    public string Path => SharedLibrary.FileOf(Routines.Identity) ?? Name;

    /// <summary>The most threads that the library is set to use; null if it does not say.</summary>
    public int? Threads => Routines.Threads;

    internal BlasRoutines Routines { get; }

    /// <summary>The environment variable NATIVEKALMAN_BLAS, or else the runtime setting NativeKalman.Blas.</summary>
    private static string Setting =>
        Environment.GetEnvironmentVariable("NATIVEKALMAN_BLAS") is { Length: > 0 } variable
            ? variable
            : AppContext.GetData("NativeKalman.Blas") as string ?? "auto";

    /// <summary>Loads every BLAS that can be found: the one that the setting names, MKL and OpenBLAS.</summary>
    /// <param name="problems">Why each of the others was not loaded, with the places tried.</param>
    public static IReadOnlyList<BlasLibrary> FindAll(out IReadOnlyList<string> problems)
    {
        if (CoreLibrary.Problem is not null)
        {
            problems = ["No BLAS was looked for, since only the native core would use one."];
            return [];
        }

        List<string> reasons = [];
        problems = reasons;
        string[] choices = Setting is "auto" or "none" ? ["mkl", "openblas"] : [Setting, "mkl", "openblas"];
        var found = choices.Distinct().Select(Search(reasons).Find).OfType<BlasRoutines>();
        return [.. found.DistinctBy(routines => routines.Identity).Select(routines => new BlasLibrary(routines))];
    }

    /// <summary>
    /// Sets OpenBLAS's thread count, and does nothing to any other library. The count holds for the whole process, so
    /// NativeKalman never sets it; call this at start-up, while nothing is computing.
    /// </summary>
    public void SetOpenBlasThreads(int count)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(count, 1);
        Routines.SetOpenBlasThreads(count);
    }

    /// <summary>The name and the path.</summary>
    public override string ToString() => $"{Name} ({Path})";

    /// <summary>The library for a value of <see cref="BackendOptions.Blas"/>; null where that means none.</summary>
    internal static BlasLibrary? Choose(string choice)
    {
        string wanted = choice == "auto" ? Setting : choice;
        BlasRoutines? routines = wanted switch
        {
            "none" => null,
            "auto" => Search(null).Find("mkl") ?? Search(null).Find("openblas"),
            _ => Search(null).Find(wanted) ?? throw Unavailable(wanted, fromSetting: choice == "auto"),
        };
        return routines is null ? null : new BlasLibrary(routines);
    }

    private static BlasSearch Search(List<string>? problems) => new(Environment.GetEnvironmentVariable, problems);

    private static BackendUnavailableException Unavailable(string choice, bool fromSetting)
    {
        List<string> problems = [];
        Search(problems).Find(choice);
        problems.Add(
            fromSetting
                ? "It is named by NATIVEKALMAN_BLAS or the runtime setting NativeKalman.Blas."
                : "The choices are auto, mkl, openblas, none or the path of a library."
        );
        return new BackendUnavailableException(string.Join(' ', problems));
    }
}
