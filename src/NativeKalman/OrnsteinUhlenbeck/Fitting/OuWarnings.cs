using System.Globalization;

namespace NativeKalman.OrnsteinUhlenbeck;

/// <summary>What deserves a look in a fit, a sentence each.</summary>
internal static class OuWarnings
{
    /// <summary>Starts that end within this much log-likelihood have found the same maximum.</summary>
    private const double SameMaximum = 0.05;

    public static CodedWarning AllConstant { get; } =
        new(
            "constant-series",
            null,
            "Every series is constant: all loadings and noise variances are on the boundary at zero, "
                + "and the rates mean nothing."
        );

    public static IEnumerable<CodedWarning> AboutModel(FactorOuModel model, OuOptimum optimum, StandardData data)
    {
        double[] noise = model.NoiseVariance.ToArray();
        string Names(Func<int, bool> holds) =>
            SeriesColumn.List([.. model.SeriesNames.Where((_, i) => holds(i))], most: 8);
        if (Names(i => !data.Scalers[i].Varies) is { Length: > 0 } constant)
        {
            yield return new(
                "constant-series",
                constant,
                $"Constant, "
                    + "with loadings and noise variance on the boundary at zero "
                    + $"and no part in the likelihood: {constant}."
            );
        }

        if (Names(i => data.Scalers[i].Varies && noise[i] == 0) is { Length: > 0 } exact)
        {
            yield return new(
                "on-boundary",
                exact,
                $"The noise variance is on the boundary at zero, "
                    + $"so the factors follow the values exactly, for {exact}."
            );
        }

        if (Names(i => data.Scalers[i].Varies && model.SubjectVariance?[i] == 0) is { Length: > 0 } alike)
        {
            yield return new(
                "on-boundary",
                alike,
                $"The variance between subjects is on the boundary at zero for {alike}."
            );
        }

        int[] unbounded = [.. optimum.Unbounded.Select(i => data.Columns[i])];
        if (unbounded.Length > 0)
        {
            yield return new(
                "no-maximum",
                Names(unbounded.Contains),
                $"The likelihood has no maximum, "
                    + $"since other values determine those of {Names(unbounded.Contains)} exactly. "
                    + "Leave out any series that is a copy or a sum of others."
            );
        }

        if (optimum.SmoothDirections is > 0 and var smooth)
        {
            yield return new(
                "on-boundary",
                "diffusion",
                $"The diffusion is on the boundary: {smooth} of {model.FactorCount} directions of the factors "
                    + $"{(smooth == 1 ? "gets" : "get")} no shocks of their own. "
                    + $"The canonical form then has large entries; read the block-diagonal one."
            );
        }

        foreach ((int k, OuMode mode) in model.Modes.Index())
        {
            if (data.IsTooFast(mode))
            {
                yield return new(
                    "on-boundary",
                    $"mode {k + 1}",
                    $"The rate of mode {k + 1} is on the boundary at infinity: it dies away between rows, "
                        + $"and acts as shared noise."
                );
            }
            else if (data.IsTooSlow(mode))
            {
                yield return new(
                    "on-boundary",
                    $"mode {k + 1}",
                    $"The rate of mode {k + 1} is on the boundary at zero: " + $"it does not die away within the data."
                );
            }
            else if (mode.Period < 2 * data.TimeUnit)
            {
                yield return new(
                    "aliased",
                    $"mode {k + 1}",
                    string.Create(
                        CultureInfo.InvariantCulture,
                        $"The period of mode {k + 1}, {mode.Period:G3}, is under two median gaps, "
                            + $"so it may be the alias of another."
                    )
                );
            }
        }
    }

    public static IEnumerable<CodedWarning> AboutChoice(
        FactorOuCandidate chosen,
        FactorOuCandidate[] candidates,
        FactorOuEstimates estimates,
        FactorOuFitOptions options
    )
    {
        if (chosen.Maxima is [var best, var second, ..] && second < best - SameMaximum)
        {
            yield return new(
                "local-maximum",
                null,
                $"Only one of {chosen.Maxima.Count} starts reached this maximum; "
                    + $"more restarts may find a higher one."
            );
        }

        if (candidates.Length > 1 && chosen == candidates[^1])
        {
            yield return new(
                "largest-tried",
                "factors",
                "The largest number of factors that was tried is the best; a larger one may be better still."
            );
        }

        foreach (FactorOuCandidate other in candidates.Where(other => other != chosen && !other.Summary.Converged))
        {
            yield return new(
                "not-converged",
                $"{other.Model.FactorCount} factors",
                $"The fit with {other.Model.FactorCount} factors did not converge, "
                    + $"so its AIC and BIC may be too high."
            );
        }

        if (estimates.IsSingular)
        {
            yield return new(
                "undetermined",
                null,
                "The observed information is singular: the data do not determine every parameter, "
                    + "and those have no standard error."
            );
        }
        else if (!estimates.HasStandardErrors && options.StandardErrors is null)
        {
            yield return new(
                "no-standard-errors",
                null,
                $"Standard errors for {chosen.Summary.ParameterCount} parameters are slow, "
                    + $"and are computed only when asked for."
            );
        }
    }
}
