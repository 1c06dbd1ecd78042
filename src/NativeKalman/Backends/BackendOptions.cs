namespace NativeKalman;

/// <summary>How <see cref="Backend.Create"/> sets up the native backend.</summary>
public sealed record BackendOptions
{
    /// <summary>
    /// "auto", "mkl", "openblas", "flexiblas", "accelerate", "none" or the path of a library. "auto" is what the
    /// environment variable NATIVEKALMAN_BLAS or the runtime setting NativeKalman.Blas names, or else the best found.
    /// </summary>
    public string Blas { get; init; } = "auto";

    /// <summary>The build of the kernels; the widest that the processor has if null.</summary>
    public InstructionSet? InstructionSet { get; init; }

    /// <summary>
    /// The most threads that MKL may use in this backend's calls, whichever thread makes them; MKL's own setting if
    /// null. The rest of the process is not affected.
    /// </summary>
    public int? MklThreads { get; init; }

    /// <summary>
    /// The orders from which work goes to the BLAS. If null, those of the file at
    /// <see cref="BlasTuning.ConfiguredPath"/> where it was measured for this BLAS, and otherwise the defaults.
    /// </summary>
    public BlasCrossovers? Crossovers { get; init; }

    internal void Validate()
    {
        if (string.IsNullOrWhiteSpace(Blas) || Blas.Contains('\0'))
        {
            throw new ArgumentException("Blas must be auto, mkl, openblas, none or the path of a library.");
        }

        if (InstructionSet is < NativeKalman.InstructionSet.Baseline or > NativeKalman.InstructionSet.Neon)
        {
            throw new ArgumentException(
                $"InstructionSet is {InstructionSet}; it must be Baseline, Avx2, Avx512 or Neon."
            );
        }

        ArgumentOutOfRangeException.ThrowIfLessThan(MklThreads ?? 1, 1, nameof(MklThreads));
        ArgumentOutOfRangeException.ThrowIfLessThan(Crossovers?.Least ?? 1, 1, nameof(Crossovers));
    }
}
