using System.Text.Json.Serialization;

namespace NativeKalman.OrnsteinUhlenbeck;

/// <summary>One time scale of a model: a real eigenvalue of Θ, or a complex pair rate ± iω, which oscillates.</summary>
/// <param name="Rate">How fast a disturbance dies away, per unit of time.</param>
/// <param name="AngularFrequency">ω, in radians per unit of time; 0 for a real eigenvalue.</param>
[JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)]
public readonly record struct OuMode(double Rate, double AngularFrequency)
{
    /// <summary>The time in which a disturbance halves.</summary>
    public double HalfLife => Math.Log(2) / Rate;

    /// <summary>The length of one cycle; infinite if the mode does not oscillate.</summary>
    public double Period => 2 * Math.PI / AngularFrequency;

    /// <summary>The number of factors in the mode: 2 if it oscillates, and otherwise 1.</summary>
    public int FactorCount => AngularFrequency == 0 ? 1 : 2;

    /// <summary>What is left, after the given time, of a unit disturbance to one of the mode's factors.</summary>
    public double Response(double time) => Math.Exp(-Rate * time) * Math.Cos(AngularFrequency * time);
}
