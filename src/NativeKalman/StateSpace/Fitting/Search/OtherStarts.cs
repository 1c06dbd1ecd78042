using NativeKalman.Optimization;

namespace NativeKalman.StateSpace;

/// <summary>Points from which a search may reach another maximum than the first did.</summary>
internal sealed class OtherStarts(FitCoordinates coordinates, FitLikelihood likelihood)
{
    /// <summary>So many of the starts place an autoregression's peak in turn across the spectrum.</summary>
    public const int Peaks = 6;

    /// <summary>The partial autocorrelation that makes such a peak sharp.</summary>
    private const double Sharp = 0.9;

    /// <summary>A moving average cancels this share of the peak, which leaves the rest of the spectrum flat.</summary>
    private const double Cancelling = 0.8;

    /// <summary>The share of their scale that the other standard deviations get when one of them leads.</summary>
    private const double Minor = 0.02;

    /// <summary>The first partial autocorrelation is the cosine of the peak's frequency times this.</summary>
    private const double FirstPartial = 0.995;

    /// <summary>A draw that is no valid model is shortened by this factor, down to <see cref="LeastReach"/>.</summary>
    private const double Retreat = 0.7;

    private const double LeastReach = 1e-3;

    private readonly WarmStart warm = new(coordinates.Parameters, likelihood);

    /// <summary>
    /// The best of the starts at which one variance that ended at zero explains nearly everything. A wandering level
    /// and a wandering slope, for one, are often two maxima. Null if none has a likelihood.
    /// </summary>
    public double[]? WithZeroVarianceLeading(FitBoundary end)
    {
        (double[]? Point, double Height) Leading(int leader) =>
            Scaled(i =>
                coordinates.IsRoot(i) ? coordinates.Scale[i] * (i == leader ? 1 : Minor)
                : coordinates.TransformOf(i) is CovarianceTransform ? 0
                : coordinates.Start[i]
            );
        return end.ZeroVariances.Select(Leading).DefaultIfEmpty().MaxBy(start => start.Height).Point;
    }

    /// <summary>
    /// Start number <paramref name="index"/>. They come in opposite pairs, and each is drawn back towards the first
    /// start until the model is valid there.
    /// </summary>
    public double[] Draw(int index)
    {
        Random random = RandomSource.Create(likelihood.Options.Seed, index / 2);
        double[] draws = [.. coordinates.All.Select(_ => (index % 2 == 0 ? 1 : -1) * random.NextGaussian())];
        for (double reach = 1; reach > LeastReach; reach *= Retreat)
        {
            double Coordinate(int i) =>
                coordinates.TransformOf(i) switch
                {
                    LagTransform lags => lags.ToCoordinate(
                        reach
                            * (index < Peaks && coordinates.ArOrder > 0 ? AtPeak(i, lags, index) : Math.Tanh(draws[i]))
                    ),
                    _ when coordinates.IsShift(i) => 0,
                    var transform when transform is HalfLineTransform || coordinates.IsRoot(i) => coordinates.Scale[i]
                        * Math.Exp(reach * draws[i]),
                    _ => coordinates.Start[i] + (2 * reach * draws[i] * coordinates.Scale[i]),
                };
            if (Scaled(Coordinate).Point is double[] point)
            {
                return point;
            }
        }

        return coordinates.Start;
    }

    /// <summary>
    /// A partial autocorrelation of an ARMA process with one narrow peak. The maxima of an ARMA likelihood differ
    /// mostly in which feature of the spectrum such a pair of roots describes.
    /// </summary>
    private double AtPeak(int coordinate, LagTransform lags, int index)
    {
        // Golden-ratio steps spread any number of frequencies evenly, beginning near zero.
        double frequency = Math.PI * ((0.12 + (0.381966 * index)) % 1);
        double partial = (coordinates.ArOrder, coordinates.PlaceInBlock(coordinate)) switch
        {
            (1, 0) => index % 2 == 0 ? -Sharp : Sharp,
            (_, 0) => FirstPartial * Math.Cos(frequency),
            (> 1, 1) => -Sharp,
            _ => 0,
        };
        bool setsFrequency = coordinates.PlaceInBlock(coordinate) == 0 && Math.Min(coordinates.ArOrder, lags.Count) > 1;
        return lags.IsMovingAverage && !setsFrequency ? Cancelling * partial : partial;
    }

    private (double[]? Point, double Height) Scaled(Func<int, double> coordinate)
    {
        (double[] values, double height) = warm.ScaleToData(
            coordinates.Values([.. coordinates.All.Select(coordinate)])
        );
        return (double.IsFinite(height) ? coordinates.Point(values) : null, height);
    }
}
