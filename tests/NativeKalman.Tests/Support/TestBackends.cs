using System.Collections.Concurrent;

namespace NativeKalman.Tests.Support;

/// <summary>The backends that a suite runs over, by name, so that each shows in the test's title.</summary>
public static class TestBackends
{
    private static readonly ConcurrentDictionary<string, Backend> Made = new();

    /// <summary>Managed, native on each instruction set without a BLAS, and native with each BLAS.</summary>
    public static TheoryData<string> All =>
        ["managed", "native-baseline", "native-avx2", "native-avx512", "native-openblas", "native-mkl"];

    /// <summary>Managed and the default native backend, for slow tests.</summary>
    public static TheoryData<string> Both => ["managed", "native"];

    /// <summary>Native with each BLAS.</summary>
    public static TheoryData<string> WithBlas => ["native-openblas", "native-mkl"];

    /// <summary>The backend of that name. The test is skipped if this machine lacks what it needs.</summary>
    public static Backend Get(string name) => Made.GetOrAdd(name, Make);

    private static Backend Make(string name) =>
        name switch
        {
            "managed" => Backend.Managed,
            "native" => Native(),
            "native-baseline" => WithoutBlas(InstructionSet.Baseline),
            "native-avx2" => WithoutBlas(InstructionSet.Avx2),
            "native-avx512" => WithoutBlas(InstructionSet.Avx512),
            "native-openblas" => With("openblas", "NATIVEKALMAN_TEST_OPENBLAS"),
            "native-mkl" => With("mkl", "NATIVEKALMAN_TEST_MKL"),
            _ => throw new ArgumentException($"There is no test backend '{name}'."),
        };

    /// <summary>A core that was built and does not load is a failure, not a skip.</summary>
    private static Backend Native()
    {
        bool built = File.Exists(Path.Combine(AppContext.BaseDirectory, Interop.CoreLibrary.FileName));
        Assert.SkipUnless(built, "This build has no native core.");
        return Backend.Native;
    }

    private static Backend WithoutBlas(InstructionSet instructionSet)
    {
        Native();
        Assert.SkipUnless(Backend.InstructionSets.Contains(instructionSet), $"This processor lacks {instructionSet}.");
        return Backend.Create(new() { InstructionSet = instructionSet, Blas = "none" });
    }

    /// <summary>
    /// The library that the variable names must load; without the variable it is used if it is found.
    /// </summary>
    private static Backend With(string blas, string variable)
    {
        Native();
        string? named = Environment.GetEnvironmentVariable(variable);
        bool found = !string.IsNullOrEmpty(named) || FoundBlas.Value.Any(library => library.Name == blas);
        Assert.SkipUnless(found, $"No {blas} was found, and {variable} names none; scripts/test provides it.");
        return Backend.Create(new() { Blas = string.IsNullOrEmpty(named) ? blas : named });
    }

    private static Lazy<IReadOnlyList<BlasLibrary>> FoundBlas { get; } = new(() => BlasLibrary.FindAll(out _));
}
