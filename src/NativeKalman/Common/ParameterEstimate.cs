using System.Text.Json.Serialization;

namespace NativeKalman;

/// <summary>
/// A fitted parameter with its standard error and its 95% interval. Those are NaN on a boundary, where the data do not
/// determine the parameter, and if they were not asked for.
/// </summary>
[JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)]
public sealed record ParameterEstimate
{
    private const double Reach = 1.959963984540054;

    [JsonConstructor]
    private ParameterEstimate(string name, double value, double standardError) =>
        (Name, Value, StandardError, Lower, Upper) = (
            name,
            value,
            standardError,
            value - Reach * standardError,
            value + Reach * standardError
        );

    /// <summary>Its given name, or its entry, such as "transition[0][1]".</summary>
    public string Name { get; }

    /// <summary>The estimate.</summary>
    public double Value { get; }

    /// <summary>From the observed information.</summary>
    public double StandardError { get; }

    /// <summary>The lower end of the interval.</summary>
    [JsonInclude]
    public double Lower { get; private init; }

    /// <summary>The upper end of the interval.</summary>
    [JsonInclude]
    public double Upper { get; private init; }

    /// <summary>Whether the estimate is at the edge of what the model allows, such as a variance of zero.</summary>
    [JsonInclude]
    public bool OnBoundary { get; internal init; }

    /// <summary>Its name, its value and its standard error.</summary>
    public override string ToString() =>
        $"{Name} = {TextTable.Number(Value)}"
        + (
            OnBoundary ? " (on a boundary)"
            : double.IsNaN(StandardError) ? " (no standard error)"
            : $" ± {TextTable.Number(StandardError, 3)}"
        );

    internal static ParameterEstimate Symmetric(string name, double value, double error) => new(name, value, error);

    /// <summary>An interval that is symmetric in the logarithm, and so stays above zero.</summary>
    internal static ParameterEstimate Positive(string name, double value, double error) =>
        new(name, value, error)
        {
            Lower = value * Math.Exp(-Reach * error / value),
            Upper = value * Math.Exp(Reach * error / value),
        };

    /// <summary>An interval that is symmetric in the square root, and so reaches zero if the data allow that.</summary>
    internal static ParameterEstimate Variance(string name, double value, double error)
    {
        double root = Math.Sqrt(value),
            reach = Reach * error / (2 * root);
        return new(name, value, error)
        {
            Lower = Math.Pow(Math.Max(root - reach, 0), 2),
            Upper = Math.Pow(root + reach, 2),
        };
    }

    internal static ParameterEstimate Boundary(string name, double value) =>
        new(name, value, double.NaN) { OnBoundary = true };

    /// <summary>The estimate of numerator / this.</summary>
    internal ParameterEstimate Into(string name, double numerator) =>
        Positive(name, numerator / Value, numerator / Value * (StandardError / Value)) with
        {
            OnBoundary = OnBoundary,
        };
}
