namespace NativeKalman.Interop;

/// <summary>
/// Finds a BLAS that passes <see cref="BlasCheck"/>. Why a candidate was passed over is added to
/// <paramref name="problems"/>; without that list the search takes no time to find out.
/// </summary>
internal sealed class BlasSearch(Func<string, string?> environment, List<string>? problems)
{
    private readonly BlasLocations places = new(SharedLibrary.ThisSystem, environment);

    /// <summary>The libraries that "auto" tries on this system, in order.</summary>
    public string[] Families => places.Families;

    /// <summary>Finds a library by its family's name, or at a path.</summary>
    public BlasRoutines? Find(string choice) =>
        choice switch
        {
            "mkl" => FindMkl(),
            "openblas" => FindFirst("OpenBLAS", choice),
            "flexiblas" => FindFirst("FlexiBLAS", choice),
            "accelerate" => FindFirst("Accelerate", choice),
            _ => Open(File.Exists(choice) || Path.GetFileName(choice) != choice ? Path.GetFullPath(choice) : choice),
        };

    /// <summary>
    /// MKL puts dgemm_ and the rest in the global scope, where OpenBLAS's LAPACK would find them before its own, even
    /// at another integer width. Deep binding is kept for when it is needed, as it also bypasses a replaced malloc.
    /// </summary>
    private static bool TryOpen(string location, out SharedLibrary library)
    {
        if (
            OperatingSystem.IsLinux()
            && (
                location.Contains("openblas", StringComparison.Ordinal)
                || location.Contains("flexiblas", StringComparison.Ordinal)
            )
        )
        {
            Binding binding = SharedLibrary.Global.Find("dgemm_") == 0 ? Binding.Now : Binding.OwnFirst;
            _ = SharedLibrary.InLoadersOrder(location).Any(place => SharedLibrary.Preload(place, binding));
        }

        return SharedLibrary.TryOpen(location, out library);
    }

    private BlasRoutines? FindMkl()
    {
        // Decided before loading: the first call would fix the interface layer for the whole process.
        if (environment("MKL_INTERFACE_LAYER")?.Contains("ILP64", StringComparison.OrdinalIgnoreCase) == true)
        {
            problems?.Add(
                "MKL was not loaded: MKL_INTERFACE_LAYER asks for 64-bit integers (ILP64); unset it or set it to LP64."
            );
            return null;
        }

        return FindFirst("MKL", "mkl");
    }

    private BlasRoutines? FindFirst(string name, string family)
    {
        List<string> absent = [];
        HashSet<nint> tried = [];
        string words = "";
        foreach (string location in places.Of(family))
        {
            if (TryOpen(location, out SharedLibrary library))
            {
                if (tried.Add(library.Handle) && Accept(library, location) is BlasRoutines routines)
                {
                    return routines;
                }
            }
            else if (problems is not null)
            {
                // A file that is there and will not load, say for want of a library of its own, is worth its own line.
                string[] complaints = SharedLibrary.Complaints(location);
                string? fault = Array.Find(complaints, line => !SharedLibrary.MeansAbsent(line, location));
                if (fault is null)
                {
                    absent.Add(location);
                    words = complaints.LastOrDefault("").Split($"{location}: ") is [_, .., string last]
                        ? last
                        : "absent";
                }
                else
                {
                    problems.Add($"{location} did not load ({fault}).");
                }
            }
        }

        string[] folders = places.Folders(family);
        problems?.Add(
            $"No usable {name} was found in the application's folder or on the loader's path"
                + (absent.Count > 0 ? $" ({string.Join(", ", absent)}: {words})" : "")
                + (folders.Length > 0 ? $", nor in {string.Join(", ", folders)}." : ".")
        );
        return null;
    }

    private BlasRoutines? Open(string location)
    {
        if (TryOpen(location, out SharedLibrary library))
        {
            return Accept(library, location);
        }

        problems?.Add($"The BLAS {location} did not load ({string.Join("; ", SharedLibrary.Complaints(location))}).");
        return null;
    }

    private BlasRoutines? Accept(SharedLibrary library, string location)
    {
        string? problem = MklInstallation.Behind(library)?.Prepare(environment);
        BlasRoutines? routines = problem is null ? new BlasRoutines(library) : null;
        if (routines is { Problem: null })
        {
            return routines;
        }

        problems?.Add($"The BLAS {location} was refused: {problem ?? routines!.Problem}.");
        return null;
    }
}
