using static System.FormattableString;

namespace NativeKalman.Resonators;

/// <summary>Checks one number of a model. The upper limit keeps squares and products finite.</summary>
internal static class Parameter
{
    private const double Largest = 1e100;

    public static double Positive(double value, string name, double most = Largest) =>
        value > 0
            ? NotNegative(value, name, most)
            : throw new ArgumentException(Invariant($"{name} is {value}; it must be positive."));

    public static double NotNegative(double value, string name, double most = Largest) =>
        value >= 0 && value <= most
            ? value
            : throw new ArgumentException(
                value > most
                    ? Invariant($"{name} is {value}; it must be at most {most}.")
                    : Invariant($"{name} is {value}; it must be zero or positive.")
            );
}
