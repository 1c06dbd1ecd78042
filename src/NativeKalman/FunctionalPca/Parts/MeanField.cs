using NativeKalman.Splines;

namespace NativeKalman.FunctionalPca;

/// <summary>The mean μ(s) + ν(t) + μ1(s) μ2(t), with the sites' own effects.</summary>
/// <param name="Time">The basis of the curves.</param>
/// <param name="PlaceEffect">μ.</param>
/// <param name="TimeEffect">ν.</param>
/// <param name="Surface">μ1.</param>
/// <param name="Curve">μ2.</param>
/// <param name="Sites">Null unless the data had fixed sites.</param>
internal sealed record MeanField(
    TimeBasis Time,
    Spline PlaceEffect,
    double[] TimeEffect,
    Spline Surface,
    double[] Curve,
    SiteEffects? Sites
);
