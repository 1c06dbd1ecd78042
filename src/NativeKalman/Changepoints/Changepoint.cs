using System.Text.Json.Serialization;

namespace NativeKalman.Changepoints;

/// <summary>A place where the data change.</summary>
/// <param name="Row">The first row after the change, counted from 0.</param>
/// <param name="Gain">How much the cost would rise without it. Larger is clearer; it is not a test statistic.</param>
/// <param name="Series">The series whose own level and spread differ most between the two sides.</param>
[JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)]
public readonly record struct Changepoint(int Row, double Gain, int Series);
