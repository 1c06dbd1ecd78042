using MathNet.Numerics;

namespace NativeKalman.Resonators;

/// <summary>The covariance in space of the noise that drives a component: Matérn or squared exponential.</summary>
public sealed record SpatialKernel
{
    private SpatialKernel(double? nu, double lengthScale, double magnitude) =>
        (Nu, LengthScale, Magnitude) = (nu, lengthScale, magnitude);

    /// <summary>
    /// ν, the smoothness of a Matérn kernel, up to 1000; null for the squared exponential, which is its limit.
    /// </summary>
    public double? Nu
    {
        get;
        init => field = value is { } nu ? Parameter.Positive(nu, "nu", 1000) : null;
    }

    /// <summary>l, the distance over which the noise is alike, in the domain's unit.</summary>
    public double LengthScale
    {
        get;
        init => field = Parameter.Positive(value, "lengthScale");
    }

    /// <summary>s, the strength of the noise: the kernel is s² at distance zero.</summary>
    public double Magnitude
    {
        get;
        init => field = Parameter.NotNegative(value, "magnitude");
    }

    /// <summary>s² exp(-r² / 2l²).</summary>
    public static SpatialKernel SquaredExponential(double lengthScale, double magnitude) =>
        new(null, lengthScale, magnitude);

    /// <summary>s² 2^(1-ν) / Γ(ν) z^ν K_ν(z), where z = √(2ν) r / l.</summary>
    public static SpatialKernel Matern(double nu, double lengthScale, double magnitude) =>
        new(nu, lengthScale, magnitude);

    /// <summary>The spectral density at the wave number √λ, for a magnitude of 1.</summary>
    internal double UnitDensity(double eigenvalue, int dimension)
    {
        double half = dimension / 2.0,
            square = LengthScale * LengthScale;
        double shape = Nu is { } nu
            ? SpecialFunctions.GammaLn(nu + half)
                - SpecialFunctions.GammaLn(nu)
                - (half * Math.Log(nu))
                - ((nu + half) * Math.Log(1 + (eigenvalue * square / (2 * nu))))
            : -eigenvalue * square / 2;
        return Math.Exp(shape + (half * Math.Log(2 * Math.PI * square)));
    }

    /// <summary>The share of the variance that lies at wave numbers beyond √λ.</summary>
    internal double ShareBeyond(double eigenvalue, int dimension)
    {
        double z = eigenvalue * LengthScale * LengthScale;
        return Nu is { } nu
            ? SpecialFunctions.BetaRegularized(nu, dimension / 2.0, 2 * nu / ((2 * nu) + z))
            : SpecialFunctions.GammaUpperRegularized(dimension / 2.0, z / 2);
    }

    /// <summary>The derivative of the density's logarithm by the length scale.</summary>
    internal double LogDensitySlope(double eigenvalue, int dimension)
    {
        double z = eigenvalue * LengthScale * LengthScale;
        return (dimension - (Nu is { } nu ? ((2 * nu) + dimension) * z / ((2 * nu) + z) : z)) / LengthScale;
    }
}
