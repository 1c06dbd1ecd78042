using NativeKalman.Optimization;

namespace NativeKalman.StateSpace;

/// <summary>Searches from the start, and from other points as far as the result is in doubt.</summary>
internal sealed class FitSearch(FitCoordinates coordinates, FitLikelihood likelihood, IProgress<WorkProgress>? progress)
{
    /// <summary>
    /// A restart must gain this much, so that of equivalent maxima the one nearest the user's start is kept.
    /// </summary>
    private const double Better = 1e-3;

    private const int SearchesInDoubt = 8;

    public SearchOptions Options(double rounding) =>
        new SearchOptions
        {
            MaxIterations = likelihood.Options.MaxIterations ?? SearchOptions.DefaultIterations,
            Scale = coordinates.Scale,
            ValueRounding = likelihood.ValueRounding(rounding),
            GradientRounding = Math.Min(rounding, FitLikelihood.WorstRounding),
            Progress = progress,
            CancellationToken = likelihood.CancellationToken,
        };

    public FitBoundary Run()
    {
        double rounding = likelihood.Rounding(coordinates.Model(coordinates.Start)).Max();
        FitBoundary first = Finish(QuasiNewton.Maximize(coordinates.Evaluate, coordinates.Start, Options(rounding)));
        bool doubt = first.IsSettled && (first.Search.StopReason == StopReason.Stalled || first.Search.IsFlat);
        int more = (likelihood.Options.Restarts ?? (doubt ? SearchesInDoubt : 1)) - 1;
        if (more == 0)
        {
            return first;
        }

        int? threads = likelihood.Engine.Threads == 1 ? likelihood.Options.Engine.ThreadsFor(likelihood.Start) : 1;
        SearchResult other = Restarts.Maximize(
            more,
            threads,
            Options(first.Rounding) with
            {
                Stage = "trying other starts",
            },
            i => (coordinates.Evaluate, RandomStart(i))
        )[0];
        bool settles = other.StopReason == StopReason.Converged && first.Search.StopReason != StopReason.Converged;
        return other.Value > first.Search.Value + (settles ? -1e-5 : Better) ? Finish(other) : first;
    }

    private FitBoundary Finish(SearchResult search) => new(coordinates, likelihood, search);

    private double[] RandomStart(int restart)
    {
        Random random = RandomSource.Create(likelihood.Options.Seed, restart / 2);
        double[] draws = [.. coordinates.All.Select(_ => (restart % 2 == 0 ? 1 : -1) * random.NextGaussian())];
        for (double reach = 1; reach > 1e-3; reach *= 0.7)
        {
            double Draw(int i) =>
                coordinates.TransformOf(i) switch
                {
                    LagTransform lag => lag.IsMovingAverage ? 1.3 * Math.Tanh(0.7 * draws[i]) : draws[i],
                    HalfLineTransform => coordinates.Scale[i] * Math.Exp(reach * draws[i]),
                    _ when coordinates.IsRoot(i) => coordinates.Scale[i] * Math.Exp(reach * draws[i]),
                    _ when coordinates.IsShift(i) => 0,
                    _ => coordinates.Start[i] + (2 * reach * draws[i] * coordinates.Scale[i]),
                };
            (double[] values, double height) = new WarmStart(coordinates.Parameters, likelihood).ScaleToData(
                coordinates.Values([.. coordinates.All.Select(Draw)])
            );
            if (double.IsFinite(height))
            {
                return coordinates.Point(values);
            }
        }

        return coordinates.Start;
    }
}
