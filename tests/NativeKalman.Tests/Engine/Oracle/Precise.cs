using System.Numerics;

namespace NativeKalman.Tests.Engine;

/// <summary>A fixed-point number with about 230 decimal places.</summary>
internal readonly record struct Precise(BigInteger Scaled)
{
    private const int Bits = 768;

    public static implicit operator Precise(double value)
    {
        int exponent = value == 0 ? 0 : Math.ILogB(value) - 52;
        return new(new BigInteger(Math.ScaleB(value, -exponent)) << (Bits + exponent));
    }

    public static Precise operator +(Precise x, Precise y) => new(x.Scaled + y.Scaled);

    public static Precise operator -(Precise x, Precise y) => new(x.Scaled - y.Scaled);

    public static Precise operator *(Precise x, Precise y) => new((x.Scaled * y.Scaled) >> Bits);

    public static Precise operator /(Precise x, Precise y) => new((x.Scaled << Bits) / y.Scaled);

    public double ToDouble()
    {
        int dropped = (int)Math.Max(0, Scaled.GetBitLength() - 64);
        return Math.ScaleB((double)(Scaled >> dropped), dropped - Bits);
    }
}
