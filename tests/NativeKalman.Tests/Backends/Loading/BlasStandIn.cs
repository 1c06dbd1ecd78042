namespace NativeKalman.Tests.Backends.Loading;

/// <summary>
/// The source of a BLAS whose routines call those of the library REAL, which stays hidden behind them.
/// </summary>
internal static class BlasStandIn
{
    /// <summary>Each routine, and which of its arguments is an order.</summary>
    private static readonly (string Name, int Order)[] Routines =
    [
        ("dgemm", 2),
        ("dtrsm", 4),
        ("dpotrf", 1),
        ("dgesdd", 1),
        ("dsyevd", 2),
    ];

    /// <param name="suffix">What follows each routine's name.</param>
    /// <param name="skipAbove">The order above which they return without doing anything.</param>
    public static string Source(string suffix, int skipAbove = int.MaxValue)
    {
        string[] names = [.. Enumerable.Range(0, 15).Select(i => $"a{i}")];
        string parameters = string.Join(", ", names.Select(name => $"int *{name}"));
        return "\n#include <dlfcn.h>\n"
            + string.Concat(
                Routines.Select(routine =>
                    $$"""
                        void {{routine.Name}}{{suffix}}({{parameters}}) {
                            if (*a{{routine.Order}} > {{skipAbove}}) return;
                            void (*real)({{parameters}}) = dlsym(dlopen(REAL, RTLD_NOW), "{{routine.Name}}_");
                            real({{string.Join(", ", names)}});
                        }
                        """
                )
            );
    }
}
