using System.Text.Json.Serialization;

namespace NativeKalman.Resonators;

/// <summary>The log-likelihood of a <see cref="ResonatorModel"/> and its exact derivative by each parameter.</summary>
[JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)]
public sealed record ResonatorGradient
{
    [JsonConstructor]
    internal ResonatorGradient() { }

    /// <summary>The log-likelihood, constants included.</summary>
    [JsonInclude]
    public double LogLikelihood { get; internal init; }

    /// <summary>By the mean.</summary>
    [JsonInclude]
    public double Mean { get; internal init; }

    /// <summary>By the variance of the measurement noise.</summary>
    [JsonInclude]
    public double NoiseVariance { get; internal init; }

    /// <summary>By the parameters of each component.</summary>
    [JsonInclude]
    public IReadOnlyList<ComponentGradient> Components { get; internal init; } = [];

    /// <summary>The backend that computed it.</summary>
    [JsonInclude]
    public Backend Backend { get; internal init; } = Backend.Managed;
}

/// <summary>The derivatives of a log-likelihood by the parameters of one component.</summary>
/// <param name="Frequency">By the frequency; for a track, by a shift of all its values.</param>
/// <param name="Damping">By the damping.</param>
/// <param name="Diffusion">By the diffusion.</param>
/// <param name="LengthScale">By the kernel's length scale.</param>
/// <param name="Magnitude">By the kernel's magnitude.</param>
[JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)]
public readonly record struct ComponentGradient(
    double Frequency,
    double Damping,
    double Diffusion,
    double LengthScale,
    double Magnitude
);
