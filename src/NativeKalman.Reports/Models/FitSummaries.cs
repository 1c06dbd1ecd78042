using System.Text.Json.Nodes;
using NativeKalman.Persistence;

namespace NativeKalman.Reports;

/// <summary>The parts of a summary that all fits share.</summary>
internal static class FitSummaries
{
    /// <summary>The figures of the fit that was kept.</summary>
    public static Summary Fit(this Summary summary, FitSummary fit) =>
        summary
            .Facts(
                ("Log-likelihood", Format.Fixed(fit.LogLikelihood, 3)),
                ("Parameters", Format.Count(fit.ParameterCount)),
                ("AIC", Format.Fixed(fit.Aic)),
                ("BIC", Format.Fixed(fit.Bic)),
                ("Search", Outcome(fit)),
                ("Time", $"{Format.Seconds(fit.Elapsed.TotalSeconds)} on the {fit.Backend.Name} backend")
            )
            .With(Json(fit));

    /// <summary>
    /// The sizes that were tried, if more than one was. <paramref name="size"/> is both the column's heading and the
    /// field's name, such as "factors".
    /// </summary>
    public static Summary Candidates(
        this Summary summary,
        string size,
        IReadOnlyList<(int Size, FitSummary Fit)> candidates,
        int chosen
    )
    {
        if (candidates.Count < 2)
        {
            return summary;
        }

        summary.Json["candidates"] = JsonOutput.List(candidates, tried =>
            new JsonObject { [size] = tried.Size }.With(Json(tried.Fit))
        );
        return summary
            .Heading("Sizes tried (smaller AIC and BIC are better)")
            .Table(
                [size, "log-likelihood", "parameters", "AIC", "BIC", ""],
                candidates.Select(tried =>
                    (string[])
                        [
                            Format.Count(tried.Size),
                            Format.Fixed(tried.Fit.LogLikelihood, 3),
                            Format.Count(tried.Fit.ParameterCount),
                            Format.Fixed(tried.Fit.Aic),
                            Format.Fixed(tried.Fit.Bic),
                            (tried.Size == chosen ? "chosen " : "") + (tried.Fit.Converged ? "" : "(not converged)"),
                        ]
                )
            );
    }

    /// <summary>A table of the parameters that have names.</summary>
    public static void Estimates(this Summary summary, IReadOnlyList<ParameterEstimate> parameters)
    {
        summary.Json["estimates"] = JsonOutput.List(parameters, JsonOutput.Estimate);
        if (parameters.Count > 0)
        {
            summary
                .Heading("Estimates")
                .Table(
                    ["parameter", "estimate", "standard error"],
                    parameters.Select(parameter =>
                        (string[])
                            [
                                parameter.Name,
                                Format.Number(parameter.Value, 5),
                                parameter.OnBoundary ? "on the boundary" : Format.Number(parameter.StandardError, 3),
                            ]
                    )
                );
        }
    }

    /// <summary>The fields "warnings", of texts, and "codedWarnings".</summary>
    public static JsonObject Json(IReadOnlyList<CodedWarning> warnings) =>
        new()
        {
            ["warnings"] = JsonOutput.Texts(warnings.Select(warning => warning.Text)),
            ["codedWarnings"] = JsonOutput.List(warnings, JsonOutput.Warning),
        };

    private static string Outcome(FitSummary fit) =>
        fit.StopReason switch
        {
            StopReason.Converged => $"converged after {Format.Count(fit.Iterations, "iteration")}",
            StopReason.PassesDone => "made all its passes",
            StopReason.IterationLimit => $"stopped at the limit of {Format.Count(fit.Iterations, "iteration")}",
            _ => $"stalled after {Format.Count(fit.Iterations, "iteration")}",
        };

    private static JsonObject Json(FitSummary fit) =>
        new JsonObject
        {
            ["logLikelihood"] = fit.LogLikelihood,
            ["parameters"] = fit.ParameterCount,
            ["aic"] = fit.Aic,
            ["bic"] = fit.Bic,
            ["converged"] = fit.Converged,
            ["stopReason"] = JsonOutput.Name(fit.StopReason),
            ["iterations"] = fit.Iterations,
            ["seconds"] = fit.Elapsed.TotalSeconds,
            ["backend"] = fit.Backend.Name,
        }
            .With(Json(fit.CodedWarnings))
            .With(new() { ["warnings"] = JsonOutput.Texts(fit.Warnings) });
}
