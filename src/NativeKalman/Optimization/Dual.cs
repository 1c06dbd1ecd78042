using System.Numerics;

namespace NativeKalman.Factorization;

/// <summary>
/// A number that carries its derivative through arithmetic. Dynamics written over it need no derivatives of their own.
/// </summary>
/// <param name="Value">The number.</param>
/// <param name="Slope">Its derivative by the input that is being varied.</param>
public readonly record struct Dual(double Value, double Slope)
    : IAdditionOperators<Dual, Dual, Dual>,
        ISubtractionOperators<Dual, Dual, Dual>,
        IMultiplyOperators<Dual, Dual, Dual>,
        IMultiplyOperators<Dual, double, Dual>,
        IMultiplicativeIdentity<Dual, Dual>
{
    static Dual IMultiplicativeIdentity<Dual, Dual>.MultiplicativeIdentity => 1;

    static Dual IMultiplyOperators<Dual, double, Dual>.operator *(Dual x, double y) => new(x.Value * y, x.Slope * y);

    /// <summary>A constant.</summary>
    public static implicit operator Dual(double value) => new(value, 0);

    /// <summary>The negative.</summary>
    public static Dual operator -(Dual x) => new(-x.Value, -x.Slope);

    /// <summary>The sum.</summary>
    public static Dual operator +(Dual x, Dual y) => new(x.Value + y.Value, x.Slope + y.Slope);

    /// <summary>The difference.</summary>
    public static Dual operator -(Dual x, Dual y) => new(x.Value - y.Value, x.Slope - y.Slope);

    /// <summary>The product.</summary>
    public static Dual operator *(Dual x, Dual y) => new(x.Value * y.Value, (x.Slope * y.Value) + (x.Value * y.Slope));

    /// <summary>The quotient.</summary>
    public static Dual operator /(Dual x, Dual y) =>
        new(x.Value / y.Value, (x.Slope - (x.Value / y.Value * y.Slope)) / y.Value);

    /// <summary>The sine.</summary>
    public static Dual Sin(Dual x) => x.Through(Math.Sin(x.Value), Math.Cos(x.Value));

    /// <summary>The cosine.</summary>
    public static Dual Cos(Dual x) => x.Through(Math.Cos(x.Value), -Math.Sin(x.Value));

    /// <summary>The hyperbolic tangent.</summary>
    public static Dual Tanh(Dual x) => x.Through(Math.Tanh(x.Value), Math.Pow(Math.Cosh(x.Value), -2));

    /// <summary>The exponential.</summary>
    public static Dual Exp(Dual x) => x.Through(Math.Exp(x.Value), Math.Exp(x.Value));

    /// <summary>The natural logarithm.</summary>
    public static Dual Log(Dual x) => x.Through(Math.Log(x.Value), 1 / x.Value);

    /// <summary>A constant power.</summary>
    public static Dual Pow(Dual x, double power) =>
        x.Through(Math.Pow(x.Value, power), power == 0 ? 0 : power * Math.Pow(x.Value, power - 1));

    /// <summary>Any other function of this number, from the function's value and derivative here.</summary>
    public Dual Through(double value, double derivative) => new(value, Slope == 0 ? 0 : derivative * Slope);
}
