using NativeKalman.Optimization;

namespace NativeKalman.StateSpace;

/// <summary>
/// Searches for the maximum, finds which variances ended on their boundary, and measures the information there.
/// </summary>
internal sealed class LinearFitter(
    ICoordinates coordinates,
    FitLikelihood likelihood,
    IProgress<WorkProgress>? progress
)
{
    /// <summary>A variance is on its boundary if setting it to zero costs no more log-likelihood than this.</summary>
    private const double Negligible = 1e-5;

    /// <summary>
    /// A restart must gain this much, so that of equivalent maxima the one nearest the user's start is kept.
    /// </summary>
    private const double Better = 1e-3;

    private const int SearchesInDoubt = 8;

    private readonly List<string> warnings = [];

    private LinearFitOptions Options => likelihood.Options;

    private IEnumerable<int> All => Enumerable.Range(0, coordinates.Start.Length);

    public LinearFit Run()
    {
        var start = new LinearModel(coordinates.Definition(coordinates.Start));
        SearchResult best = Search(start);
        double[] point = [.. best.Point];
        bool[] collapsed = Collapsed(point, start.SeriesCount);
        bool settled = best.StopReason != StopReason.IterationLimit && !collapsed.Contains(true);
        bool[] boundary = [.. collapsed];
        foreach (int i in All.Where(i => settled && IsAsGoodAtZero(point, i, best.Value)))
        {
            (point[i], boundary[i]) = (0, true);
        }

        double[] values = coordinates.Parameters(point);
        Warn(
            i => collapsed[i],
            "The likelihood has no maximum: it grows without bound towards the boundary at zero of {0}. "
                + "The model fits a series exactly, as it does a constant one."
        );
        Warn(
            i => boundary[i] && !collapsed[i] && values[i] == 0,
            "On the boundary at zero, and so without a standard error: {0}."
        );
        Warn(
            i => boundary[i] && !collapsed[i] && values[i] != 0,
            "A covariance is on its boundary: it is singular in the row of {0}."
        );
        double[] errors =
            Options.StandardErrors && settled ? StandardErrors(point, boundary) : [.. All.Select(_ => double.NaN)];
        var model = new LinearModel(coordinates.Definition(point));
        var summary = new FitSummary
        {
            LogLikelihood = model.LogLikelihood(likelihood.Data, likelihood.Engine, null, likelihood.CancellationToken),
            ParameterCount = point.Length,
            RowCount = likelihood.RowCount,
            StopReason =
                collapsed.Contains(true) && best.StopReason == StopReason.Converged
                    ? StopReason.Stalled
                    : best.StopReason,
            Iterations = best.Iterations,
            Elapsed = likelihood.Elapsed,
            Warnings = warnings.AsReadOnly(),
            Backend = likelihood.Engine.Backend!,
        };
        ParameterEstimate Estimate(int i)
        {
            (string name, double error) = (coordinates.Names[i], errors[i] > 0 ? errors[i] : double.NaN);
            return collapsed[i] || (boundary[i] && values[i] == 0) ? ParameterEstimate.Boundary(name, values[i])
                : coordinates.IsRoot(i) ? ParameterEstimate.Variance(name, values[i], error)
                : ParameterEstimate.Symmetric(name, values[i], error);
        }

        return new LinearFit(model, summary, [.. All.Select(Estimate)]);
    }

    private double Evaluate(ReadOnlySpan<double> point, Span<double> gradient) =>
        coordinates.Evaluate(likelihood, point, gradient);

    private double Value(double[] point) => likelihood.Value(coordinates.Definition(point));

    /// <summary>
    /// A variance at zero often hides a better maximum: the parameters behind it no longer have a gradient.
    /// </summary>
    private SearchResult Search(LinearModel start)
    {
        var options = new SearchOptions
        {
            Scale = coordinates.Scale,
            Progress = progress,
            CancellationToken = likelihood.CancellationToken,
        };
        options = options with { MaxIterations = Options.MaxIterations ?? options.MaxIterations };
        SearchResult first = QuasiNewton.Maximize(Evaluate, coordinates.Start, options);
        bool InDoubt() =>
            first.StopReason != StopReason.IterationLimit
            && !Collapsed(first.Point, start.SeriesCount).Contains(true)
            && (first.StopReason == StopReason.Stalled || All.Any(i => IsAsGoodAtZero(first.Point, i, first.Value)));
        int more = (Options.Restarts ?? (InDoubt() ? SearchesInDoubt : 1)) - 1;
        if (more == 0)
        {
            return first;
        }

        int? threads = likelihood.Engine.Threads == 1 ? Options.Engine.ThreadsFor(start) : 1;
        SearchResult other = Restarts.Maximize(more, threads, options with { Stage = "trying other starts" }, i =>
            (Evaluate, RandomStart(i))
        )[0];
        bool settles = other.StopReason == StopReason.Converged && first.StopReason != StopReason.Converged;
        return other.Value > first.Value + (settles ? -Negligible : Better) ? other : first;
    }

    /// <summary>
    /// Points come in opposite pairs. Each is drawn back towards the start until the model is valid there.
    /// </summary>
    private double[] RandomStart(int restart)
    {
        Random random = RandomSource.Create(Options.Seed, restart / 2);
        double[] draws = [.. All.Select(_ => (restart % 2 == 0 ? 1 : -1) * random.NextGaussian())];
        for (double reach = 2; reach > 1e-3; reach *= 0.7)
        {
            double[] point =
            [
                .. All.Select(i =>
                    coordinates.IsRoot(i)
                        ? coordinates.Scale[i] * Math.Exp(reach * draws[i] / 2)
                        : coordinates.Start[i] + (reach * draws[i] * coordinates.Scale[i])
                ),
            ];
            if (double.IsFinite(Value(point)))
            {
                return point;
            }
        }

        return coordinates.Start;
    }

    /// <summary>
    /// The variances that were on their way to zero with the likelihood still rising like their logarithm, or that
    /// stopped only at the rounding of the data.
    /// </summary>
    private bool[] Collapsed(double[] point, int seriesCount)
    {
        Probe at = Probe.At(Evaluate, point);
        double rounding =
            1e-13
            * Enumerable
                .Range(0, seriesCount)
                .Min(series => likelihood.Observed(series).Select(Math.Abs).DefaultIfEmpty().Max());
        bool IsTiny(int i) => Math.Abs(point[i]) < Math.Max(rounding, 1e-4 * coordinates.Scale[i]);
        bool Rises(int i) => IsTiny(i) && point[i] * at.Gradient[i] < -0.25;
        bool AtRounding(int i) => Math.Abs(point[i]) < rounding && !(Math.Abs(Value(With(point, i, 0)) - at.Value) < 1);
        bool[] collapsed = [.. All.Select(i => coordinates.IsRoot(i) && (Rises(i) || AtRounding(i)))];

        // Of several that vanish together, only the largest shows in the likelihood.
        double largest = All.Where(i => collapsed[i]).Select(i => Math.Abs(point[i])).DefaultIfEmpty(-1).Max();
        return
        [
            .. All.Select(i => coordinates.IsRoot(i) && (collapsed[i] || (Math.Abs(point[i]) <= largest && IsTiny(i)))),
        ];
    }

    /// <summary>False for a root on which the likelihood does not depend at all.</summary>
    private bool IsAsGoodAtZero(double[] point, int i, double maximum)
    {
        double slack = Math.Max(Negligible, 1e-13 * Math.Abs(maximum));
        return coordinates.IsRoot(i)
            && Value(With(point, i, 0)) - maximum is double gain
            && gain >= -slack
            && gain < 1
            && !(
                Math.Abs(Value(With(point, i, Math.Max(Math.Abs(point[i]), coordinates.Scale[i]))) - maximum) <= slack
            );
    }

    private double[] StandardErrors(double[] point, bool[] boundary)
    {
        progress?.Report(new WorkProgress("standard errors", 0));
        try
        {
            var information = ObservedInformation.At(
                Evaluate,
                point,
                boundary,
                coordinates.Scale,
                likelihood.CancellationToken
            );
            double[] errors = information.StandardErrors(coordinates.Parameters);
            if (
                information.IsSingular
                && !Warn(
                    i => double.IsNaN(errors[i]),
                    "The information matrix is singular: the data do not determine {0}."
                )
            )
            {
                warnings.Add("The information matrix is singular, so the standard errors deserve doubt.");
            }

            return errors;
        }
        catch (NumericalException error)
        {
            warnings.Add(
                $"There are no standard errors, since the likelihood has no gradient at the estimates. {error.Message}"
            );
            return [.. All.Select(_ => double.NaN)];
        }
    }

    private static double[] With(double[] point, int i, double value) => [.. point[..i], value, .. point[(i + 1)..]];

    /// <summary>Adds a sentence about some of the parameters, if there are any.</summary>
    private bool Warn(Func<int, bool> concerns, string sentence)
    {
        string[] names = [.. All.Where(concerns).Select(i => coordinates.Names[i])];
        if (names.Length > 0)
        {
            string list = string.Join(", ", names.Take(8)) + (names.Length > 8 ? $" and {names.Length - 8} more" : "");
            warnings.Add(sentence.Replace("{0}", list, StringComparison.Ordinal));
        }

        return names.Length > 0;
    }
}
