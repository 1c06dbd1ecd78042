using NativeKalman.Backends;

namespace NativeKalman;

/// <summary>One comparison of a <see cref="SelfTest"/>.</summary>
/// <param name="Name">What was computed.</param>
/// <param name="Reference">What it was compared with: "known answer" or "managed".</param>
/// <param name="Difference">The largest relative difference; infinite if the computation failed.</param>
public sealed record SelfTestCheck(string Name, string Reference, double Difference)
{
    /// <summary>Whether the difference is no more than rounding.</summary>
    public bool Passed => Difference <= KnownAnswer.Tolerance;
}
