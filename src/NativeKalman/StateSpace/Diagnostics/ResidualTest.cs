using System.Text.Json.Serialization;

namespace NativeKalman.StateSpace;

/// <summary>The outcome of a test whose statistic is chi-squared when the model is right.</summary>
/// <param name="Statistic">The statistic; NaN if there are too few residuals or they are all the same.</param>
/// <param name="DegreesOfFreedom">Those of its distribution.</param>
/// <param name="PValue">The probability of a larger statistic. A small one speaks against the model.</param>
[JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)]
public readonly record struct ResidualTest(double Statistic, int DegreesOfFreedom, double PValue);
