namespace NativeKalman.LinearAlgebra;

/// <summary>A number as the sum of two doubles, with about 31 digits. The high one is its rounded value.</summary>
internal readonly record struct DoubleDouble(double High, double Low)
{
    public static implicit operator DoubleDouble(double value) => new(value, 0);

    public static DoubleDouble operator -(DoubleDouble x) => new(-x.High, -x.Low);

    public static DoubleDouble operator +(DoubleDouble x, DoubleDouble y)
    {
        DoubleDouble sum = Sum(x.High, y.High);
        return Sum(sum.High, sum.Low + x.Low + y.Low);
    }

    public static DoubleDouble operator -(DoubleDouble x, DoubleDouble y) => x + -y;

    public static DoubleDouble operator *(DoubleDouble x, DoubleDouble y)
    {
        double product = x.High * y.High;
        return Sum(product, Math.FusedMultiplyAdd(x.High, y.High, -product) + (x.High * y.Low) + (x.Low * y.High));
    }

    public static DoubleDouble operator /(DoubleDouble x, DoubleDouble y)
    {
        double quotient = x.High / y.High;
        return Sum(quotient, (x - (y * quotient)).High / y.High);
    }

    /// <summary>Of a positive number.</summary>
    public DoubleDouble Sqrt()
    {
        DoubleDouble root = Math.Sqrt(High);
        return Sum(root.High, (this - (root * root)).High / (2 * root.High));
    }

    /// <summary>Knuth's sum without rounding error.</summary>
    private static DoubleDouble Sum(double x, double y)
    {
        double sum = x + y,
            taken = sum - x;
        return new(sum, x - (sum - taken) + (y - taken));
    }
}
