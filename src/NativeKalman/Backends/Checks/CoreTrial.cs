using System.Collections.Concurrent;
using NativeKalman.Backends.Native;
using NativeKalman.Interop;

namespace NativeKalman.Backends;

/// <summary>The short form of the self-test, which a core must pass once before it is trusted.</summary>
internal static class CoreTrial
{
    private static readonly ConcurrentDictionary<InstructionSet, string?> Verdicts = new();

    /// <summary>An order for each build of the Kalman step, and one for the blocked update.</summary>
    private static readonly int[] StateCounts = [1, 2, 3, 4, 5, 8, 11, 15, 21, 45];

    public static IEnumerable<KnownAnswer> Problems =>
        [.. MatrixAnswers.Dense, .. MatrixAnswers.Functions, .. StateCounts.Select(RotatedChains.Filter)];

    /// <summary>Only there does the whole suite run on real processors; elsewhere it is emulated, or not run.</summary>
    private static bool IsProvenPlatform => CoreLibrary.Platform == "linux-x64";

    /// <summary>Why this build of the core must not be used, or null.</summary>
    public static string? Problem(InstructionSet instructionSet) =>
        IsProvenPlatform
            ? null
            : Verdicts.GetOrAdd(instructionSet, set => Problem(new NativeKernels((nkal_isa)set, null)));

    public static string? Problem(IKernels kernels) =>
        Problems.FirstOrDefault(problem => problem.Error(kernels) > KnownAnswer.Tolerance) is { } failed
            ? $"The native core failed its self-test on {CoreLibrary.Platform} ({failed.Name}). "
                + "Use the managed backend, and please report this."
            : null;
}
