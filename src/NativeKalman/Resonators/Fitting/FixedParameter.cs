namespace NativeKalman.Resonators;

/// <summary>The numbers of a <see cref="ResonatorModel"/> that a fit can estimate.</summary>
public enum ResonatorParameter
{
    /// <summary>The model's mean.</summary>
    Mean,

    /// <summary>The variance of the measurement noise.</summary>
    NoiseVariance,

    /// <summary>A component's frequency, which is held anyway unless frequencies are refined.</summary>
    Frequency,

    /// <summary>A component's damping.</summary>
    Damping,

    /// <summary>A component's diffusion.</summary>
    Diffusion,

    /// <summary>The length scale of a component's kernel.</summary>
    LengthScale,

    /// <summary>The magnitude of a component's kernel.</summary>
    Magnitude,
}

/// <summary>A parameter that a fit leaves alone.</summary>
/// <param name="Parameter">Which one.</param>
/// <param name="Value">What to hold it at; its value in the starting model if null. A frequency takes none.</param>
/// <param name="Component">Whose, counted from 0; every component's if null.</param>
public readonly record struct FixedParameter(ResonatorParameter Parameter, double? Value = null, int? Component = null)
{
    internal bool IsOfComponents => Parameter is not (ResonatorParameter.Mean or ResonatorParameter.NoiseVariance);

    internal bool Covers(ResonatorParameter parameter, int component) =>
        Parameter == parameter && (Component ?? component) == component;
}
