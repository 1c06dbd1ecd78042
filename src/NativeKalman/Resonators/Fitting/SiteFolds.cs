using NativeKalman.Engine;
using NativeKalman.Statistics;

namespace NativeKalman.Resonators;

/// <summary>
/// Scores a model by how well it predicts places that are left out. The likelihood cannot choose a basis: it rewards
/// one that bends through each site's own lasting offset, and such a field is wild between the sites.
/// </summary>
internal sealed class SiteFolds(FieldSeries data)
{
    private const int MostFolds = 5;

    private readonly int[] foldOfPlace = Folds.OfPlaces(data.Places, MostFolds);

    /// <summary>The mean log-density of a value, given the places of the other folds.</summary>
    public double Score(ResonatorModel model, int? threads, PassSettings settings)
    {
        var targets = FieldTargets.Of(model.Basis, data, settings.CancellationToken);
        double[] sums = Workers.Map(
            foldOfPlace.Max() + 1,
            threads,
            fold => Score(model, targets, fold, settings),
            settings.CancellationToken
        );
        return sums.Sum() / data.Series.ObservedCount;
    }

    private double Score(ResonatorModel model, FieldTargets targets, int fold, in PassSettings settings)
    {
        TimeSeries series = data.Series;
        bool IsLeftOut(int value) => foldOfPlace[value % foldOfPlace.Length] == fold;
        double[] kept = [.. series.Values.ToArray().Select((value, i) => IsLeftOut(i) ? double.NaN : value)];
        Estimates field = model.Smooth(data.WithValues(kept), targets, settings);
        double sum = 0;
        for (int i = 0; i < kept.Length; i++)
        {
            double error = series.Values.Span[i] - field.Means.Span[i],
                variance = field.Variances.Span[i] + model.NoiseVariance;
            sum -=
                IsLeftOut(i) && !double.IsNaN(error)
                    ? (Math.Log(Math.Tau * variance) + (error * error / variance)) / 2
                    : 0;
        }

        return sum;
    }
}
