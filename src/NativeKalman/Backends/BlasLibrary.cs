using NativeKalman.Backends;
using NativeKalman.Interop;

namespace NativeKalman;

/// <summary>
/// A BLAS and LAPACK that is loaded and has passed a check. The native backend uses it for large matrices.
/// </summary>
public sealed class BlasLibrary
{
    private BlasLibrary(BlasRoutines routines) => Routines = routines;

    /// <summary>"mkl", "openblas", "flexiblas", "accelerate" or "other".</summary>
    public string Name => Routines.Name;

    /// <summary>The library's own description of its version and build, or "unknown".</summary>
    public string Version => Routines.Version();

    /// <summary>The library's file, which can be given as <see cref="BackendOptions.Blas"/>.</summary>
    public string Path => SharedLibrary.FileOf(Routines.Identity) ?? Name;

    /// <summary>The most threads that the library is set to use; null if it does not say.</summary>
    public int? Threads => Routines.Threads;

    internal BlasRoutines Routines { get; }

    private static string Setting => Settings.Get("NATIVEKALMAN_BLAS", "NativeKalman.Blas") ?? "auto";

    /// <summary>
    /// Loads every BLAS that can be found: the one that the setting names, and those that "auto" tries.
    /// </summary>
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
        BlasSearch search = Search(reasons);
        string[] choices = Setting is "auto" or "none" ? search.Families : [Setting, .. search.Families];
        var found = choices.Distinct().Select(search.Find).OfType<BlasRoutines>();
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
        BlasSearch search = Search(null);
        BlasRoutines? routines = wanted switch
        {
            "none" => null,
            "auto" => search.Families.Select(search.Find).FirstOrDefault(found => found is not null),
            _ => search.Find(wanted) ?? throw Unavailable(wanted, fromSetting: choice == "auto"),
        };
        return routines is null ? null : new BlasLibrary(routines);
    }

    private static BlasSearch Search(List<string>? problems) => new(Environment.GetEnvironmentVariable, problems);

    private static BackendUnavailableException Unavailable(string choice, bool fromSetting)
    {
        List<string> problems = [];
        BlasSearch search = Search(problems);
        search.Find(choice);
        problems.Add(
            fromSetting
                ? "It is named by NATIVEKALMAN_BLAS or the runtime setting NativeKalman.Blas."
                : $"The choices are auto, {string.Join(", ", search.Families)}, none or the path of a library."
        );
        return new BackendUnavailableException(string.Join(' ', problems));
    }
}
