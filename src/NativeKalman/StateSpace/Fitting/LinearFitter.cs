using NativeKalman.Optimization;

namespace NativeKalman.StateSpace;

/// <summary>Runs a fit, and turns the point that it ends at into estimates, standard errors and warnings.</summary>
internal sealed class LinearFitter
{
    /// <summary>The most parameters that the text of one warning names.</summary>
    private const int MaxNamed = 8;

    private readonly FitCoordinates coordinates;
    private readonly FitBoundary end;
    private readonly double[] values;
    private readonly List<CodedWarning> warnings = [];

    private LinearFitter(FitCoordinates coordinates, FitBoundary end) =>
        (this.coordinates, this.end, values) = (coordinates, end, coordinates.Values(end.Point));

    private IParameters Parameters => coordinates.Parameters;

    private IEnumerable<int> All => Enumerable.Range(0, values.Length);

    public static LinearFit Fit(IParameters parameters, FitLikelihood likelihood, IProgress<WorkProgress>? progress)
    {
        FitCoordinates coordinates = new WarmStart(parameters, likelihood).Run();
        var search = new FitSearch(coordinates, likelihood, progress);
        FitBoundary end = search.Run();
        var fitter = new LinearFitter(coordinates, end);
        fitter.WarnOfBoundaries();
        fitter.WarnOfHeld();
        if (search.FoundBestOnce && end.IsSettled && end.Search.StopReason == StopReason.Converged)
        {
            fitter.warnings.Add(
                new(
                    "local-maximum",
                    null,
                    $"The likelihood has several maxima, and only one of {search.Count} searches reached this one. "
                        + $"More restarts may find a higher one."
                )
            );
        }

        double[]? errors = null;
        if (likelihood.Options.StandardErrors && end.IsSettled)
        {
            progress?.Report(new WorkProgress("standard errors", 0));
            errors = fitter.StandardErrors(search.Options(end.Rounding));
        }

        var model = new LinearModel(parameters.Definition(fitter.values));
        var summary = new FitSummary
        {
            LogLikelihood = likelihood.Value(model),
            ParameterCount = end.Point.Length,
            RowCount = likelihood.RowCount,
            StopReason =
                end.Search.StopReason == StopReason.Converged && !end.IsSettled
                    ? StopReason.Stalled
                    : end.Search.StopReason,
            Iterations = end.Search.Iterations,
            Elapsed = likelihood.Elapsed,
            CodedWarnings =
            [
                .. model.IsContinuous
                    ? []
                    : likelihood
                        .Data.SelectMany(data => data.Timeline.StepPerRowWarnings())
                        .DistinctBy(warning => warning.Code),
                .. fitter.warnings,
            ],
            Backend = likelihood.Engine.Backend!,
        };
        return new LinearFit(model, summary, [.. fitter.All.Select(i => fitter.Estimate(i, errors?[i] ?? double.NaN))]);
    }

    private ParameterEstimate Estimate(int i, double error)
    {
        string name = Parameters.Names[i];
        error = error > 0 && double.IsFinite(error) ? error : double.NaN;
        return IsPinned(i) ? ParameterEstimate.Boundary(name, values[i])
            : Parameters.Space.IsRoot(i) ? ParameterEstimate.Variance(name, values[i], error)
            : ParameterEstimate.Symmetric(name, values[i], error);
    }

    /// <summary>The parameters of the flagged coordinates.</summary>
    private int[] Flagged(bool[] flags) => [.. coordinates.All.Where(k => flags[k]).Select(coordinates.ParameterOf)];

    /// <summary>
    /// Whether a boundary fixes the parameter's own value, and not only a combination of it with others.
    /// </summary>
    private bool IsPinned(int i) =>
        Flagged(end.Collapsed).Contains(i)
        || (
            Flagged(end.OnBoundary).Contains(i)
            && Parameters.Space.BlockOf(i)!.Transform switch
            {
                CovarianceTransform => values[i] == 0,
                LagTransform => Parameters.Space.BlockOf(i)!.Places[^1] == i,
                _ => true,
            }
        );

    private void WarnOfBoundaries()
    {
        int[] collapsed = Flagged(end.Collapsed),
            bounded = [.. Flagged(end.OnBoundary).Except(collapsed)];
        IEnumerable<ParameterBlock> polynomials = bounded
            .Select(i => Parameters.Space.BlockOf(i)!)
            .Where(block => block.Transform is LagTransform)
            .Distinct();
        int[] lags = [.. polynomials.SelectMany(block => block.Places)],
            pinned = [.. bounded.Except(lags).Where(IsPinned)];
        Warn("no-maximum", collapsed, names =>
            $"The likelihood has no maximum: it grows without bound towards the boundary at zero of {names}. "
            + "The model fits a series exactly, as it does a constant one."
        );
        Warn("on-boundary", pinned.Where(i => values[i] == 0), names =>
            $"On the boundary at zero, and so without a standard error: {names}."
        );
        Warn("on-boundary", pinned.Where(i => values[i] != 0), names =>
            $"On a bound, and so without a standard error: {names}."
        );
        Warn("on-boundary", bounded.Except(lags).Except(pinned), names =>
            $"A covariance is on its boundary: it is singular in the row of {names}."
        );
        Warn("on-boundary", lags, names =>
            $"The moving average of {names} is on its boundary: it has a unit root, "
            + $"as after differencing once too often."
        );
    }

    private void WarnOfHeld()
    {
        string held = List([.. coordinates.Held]);
        Warn("undetermined", coordinates.Undetermined, names =>
            $"The data do not determine {names}: other coefficients or a diffuse state have the same effect, or there "
            + $"is none. The fit holds {held} at the starting value."
        );
    }

    private double[]? StandardErrors(SearchOptions options)
    {
        ObservedInformation information;
        try
        {
            information = ObservedInformation.At(
                coordinates.Evaluate,
                end.Point,
                end.OnBoundary,
                options,
                coordinates.IsRoot
            );
        }
        catch (NumericalException error)
        {
            warnings.Add(
                new(
                    "no-standard-errors",
                    null,
                    $"There are no standard errors, since the likelihood has no gradient at the estimates. "
                        + $"{error.Message}"
                )
            );
            return null;
        }

        double Error(int i)
        {
            double[] gradient = new double[end.Point.Length];
            coordinates.PullBack(information.Point, Vectors.Axis(values.Length, i), gradient);
            return information.StandardError(gradient);
        }

        double[] errors = [.. All.Select(i => coordinates.Undetermined.Contains(i) ? 0 : Error(i))];
        if (information.IsSingular && !errors.Contains(double.NaN))
        {
            warnings.Add(
                new("undetermined", null, "The information matrix is singular, so the standard errors deserve doubt.")
            );
        }

        Warn("undetermined", All.Where(i => double.IsNaN(errors[i])), names =>
            $"The information matrix is singular: the data do not determine {names}."
        );
        return errors;
    }

    /// <summary>Adds a warning about some of the parameters, if there are any. Its subject lists them all.</summary>
    private void Warn(string code, IEnumerable<int> about, Func<string, string> sentence)
    {
        int[] named = [.. about];
        if (named.Length > 0)
        {
            warnings.Add(new(code, string.Join(", ", named.Select(i => Parameters.Names[i])), sentence(List(named))));
        }
    }

    private string List(int[] named) =>
        string.Join(", ", named.Take(MaxNamed).Select(i => Parameters.Names[i]))
        + (named.Length > MaxNamed ? $" and {named.Length - MaxNamed} more" : "");
}
