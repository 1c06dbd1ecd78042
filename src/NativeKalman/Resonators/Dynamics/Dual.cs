using System.Numerics;

namespace NativeKalman.Resonators;

/// <summary>A number with its derivatives by an oscillator's damping and by its frequency.</summary>
internal readonly record struct Dual(double Value, double ByDamping = 0, double ByFrequency = 0)
    : IAdditionOperators<Dual, Dual, Dual>,
        ISubtractionOperators<Dual, Dual, Dual>,
        IMultiplyOperators<Dual, Dual, Dual>,
        IMultiplyOperators<Dual, double, Dual>,
        IMultiplicativeIdentity<Dual, Dual>
{
    public static Dual MultiplicativeIdentity => new(1);

    public static Dual operator +(Dual x, Dual y) =>
        new(x.Value + y.Value, x.ByDamping + y.ByDamping, x.ByFrequency + y.ByFrequency);

    public static Dual operator -(Dual x, Dual y) =>
        new(x.Value - y.Value, x.ByDamping - y.ByDamping, x.ByFrequency - y.ByFrequency);

    public static Dual operator *(Dual x, double y) => new(x.Value * y, x.ByDamping * y, x.ByFrequency * y);

    public static Dual operator *(Dual x, Dual y) =>
        new(
            x.Value * y.Value,
            (x.ByDamping * y.Value) + (x.Value * y.ByDamping),
            (x.ByFrequency * y.Value) + (x.Value * y.ByFrequency)
        );
}
