using NativeKalman.Optimization;

namespace NativeKalman.StateSpace;

/// <summary>
/// Judges from the model and from the first search how likely it is that a higher maximum lies elsewhere.
/// </summary>
internal sealed class Doubt(FitCoordinates coordinates, FitLikelihood likelihood, FitBoundary first)
{
    /// <summary>The further searches in grave doubt.</summary>
    public const int Many = 7;

    /// <summary>The further searches in slight doubt.</summary>
    private const int Few = 2;

    /// <summary>Residuals are not white if the Ljung-Box test gives less than this.</summary>
    private const double Significance = 0.01;

    /// <summary>That test needs about this many residuals.</summary>
    private const int LeastResiduals = 20;

    /// <summary>A parameter is lost if its standard error is this many times its size.</summary>
    private const double Lost = 3;

    /// <summary>How many starts of <see cref="OtherStarts.Draw"/> deserve a search.</summary>
    public int Searches()
    {
        (int ar, int ma) = (coordinates.ArOrder, coordinates.MaOrder);
        int variances = coordinates.All.Count(coordinates.IsRoot);
        bool single = likelihood.Start.SeriesCount == 1,
            hasPlain = coordinates.All.Any(i => coordinates.TransformOf(i) is null && !coordinates.IsShift(i)),
            hasUnitRoot = coordinates.All.Any(i => first.OnBoundary[i] && coordinates.TransformOf(i) is LagTransform);

        // A factor that copies one series leaves it no noise, and may as well copy another.
        bool copiesSeries = !single && hasPlain && first.ZeroVariances.Any();

        // A pair of roots that is free to describe any peak of the spectrum has a maximum for each.
        bool hasFreePeak = single && ar > 1 && (ma > 1 || variances > 2);
        if (first.Search.StopReason == StopReason.Stalled || HasLostParameter() || copiesSeries || hasFreePeak)
        {
            return Many;
        }

        // A pure autoregression has one maximum, and so in practice has a pure moving average without a unit root.
        bool isMixed = ar > 0 && (ma > 0 || (ar > 1 && variances > 1));
        return hasUnitRoot || (single && (isMixed || hasPlain) && !HasWhiteResiduals())
            ? (ar + ma > 2 ? Many : Few)
            : 0;
    }

    /// <summary>
    /// Whether a parameter has lost its effect, as the coefficients of an autoregression do when its variance is zero.
    /// </summary>
    private bool HasLostParameter() =>
        coordinates.All.Any(i =>
            !coordinates.IsShift(i)
            && !first.OnBoundary[i]
            && first.Search.Flat.Any(direction =>
                Math.Abs(direction[i]) > Lost * Math.Max(coordinates.Scale[i], Math.Abs(first.Point[i]))
            )
        );

    private bool HasWhiteResiduals()
    {
        double[] residuals = likelihood.Filter(coordinates.Model(first.Point), [likelihood.Longest])[0].ResidualsOf(0);
        return residuals.Count(double.IsFinite) < LeastResiduals
            || !(ResidualDiagnostics.LjungBox(residuals).PValue < Significance);
    }
}
