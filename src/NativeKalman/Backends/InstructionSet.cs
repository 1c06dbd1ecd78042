namespace NativeKalman;

/// <summary>
/// The builds of the native kernels. Those for x64 come narrowest first; to ask what a processor has, use
/// <see cref="Backend.InstructionSets"/>.
/// </summary>
public enum InstructionSet
{
    /// <summary>
    /// What every processor of its kind has: SSE2 on x64, and on Arm64 NEON without the fixed-size steps.
    /// </summary>
    Baseline,

    /// <summary>AVX2 with FMA.</summary>
    Avx2,

    /// <summary>AVX-512 F, DQ and VL.</summary>
    Avx512,

    /// <summary>Arm64's NEON with fused multiply-add. It is neither wider nor narrower than those for x64.</summary>
    Neon,
}
