using System.Text.Json.Serialization;

namespace NativeKalman.Splines;

/// <summary>A smooth surface through scattered data.</summary>
[JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)]
public sealed class SplineFit
{
    [JsonConstructor]
    internal SplineFit(Spline surface, double penalty, double degreesOfFreedom, double noiseVariance) =>
        (Surface, Penalty, DegreesOfFreedom, NoiseVariance) = (surface, penalty, degreesOfFreedom, noiseVariance);

    /// <summary>The surface.</summary>
    public Spline Surface { get; }

    /// <summary>The weight of its roughness, as given or as chosen.</summary>
    public double Penalty { get; }

    /// <summary>
    /// The effective number of parameters: the trace of the map from the values to the fitted values.
    /// </summary>
    public double DegreesOfFreedom { get; }

    /// <summary>The squared errors over the degrees of freedom that are left; NaN if none are.</summary>
    public double NoiseVariance { get; }

    /// <summary>Its three figures.</summary>
    public override string ToString() =>
        $"Spline with penalty {TextTable.Number(Penalty, 3)}, {TextTable.Number(DegreesOfFreedom, 3)} degrees of "
        + $"freedom and noise variance {TextTable.Number(NoiseVariance, 3)}";
}
