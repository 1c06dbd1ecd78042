using System.Numerics;

namespace NativeKalman.Resonators;

/// <summary>A number with its derivatives by an oscillator's damping and by its frequency.</summary>
internal readonly record struct Dual(double Value, double DampingSlope = 0, double FrequencySlope = 0)
    : IAdditionOperators<Dual, Dual, Dual>,
        ISubtractionOperators<Dual, Dual, Dual>,
        IMultiplyOperators<Dual, Dual, Dual>,
        IMultiplyOperators<Dual, double, Dual>,
        IMultiplicativeIdentity<Dual, Dual>
{
    public static Dual MultiplicativeIdentity => new(1);

    public static Dual operator +(Dual x, Dual y) =>
        new(x.Value + y.Value, x.DampingSlope + y.DampingSlope, x.FrequencySlope + y.FrequencySlope);

    public static Dual operator -(Dual x, Dual y) =>
        new(x.Value - y.Value, x.DampingSlope - y.DampingSlope, x.FrequencySlope - y.FrequencySlope);

    public static Dual operator *(Dual x, double y) => new(x.Value * y, x.DampingSlope * y, x.FrequencySlope * y);

    public static Dual operator *(Dual x, Dual y) =>
        new(
            x.Value * y.Value,
            (x.DampingSlope * y.Value) + (x.Value * y.DampingSlope),
            (x.FrequencySlope * y.Value) + (x.Value * y.FrequencySlope)
        );
}
