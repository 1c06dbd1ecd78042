using System.Text.Json.Nodes;
using NativeKalman.FunctionalPca;
using NativeKalman.Persistence;

namespace NativeKalman.Reports;

/// <summary>What a functional PCA found, in words and in JSON.</summary>
internal static class SfpcSummary
{
    public static double[] Shares(FunctionalPcaModel model) => [.. model.ScoreVariances / model.ScoreVariances.Sum()];

    public static void Describe(Summary summary, FunctionalPcaFit fit)
    {
        (FunctionalPcaModel model, Penalties penalties) = (fit.Model, fit.Penalties);
        double[] shares = Shares(model),
            weights = [penalties.MeanSurfaces, penalties.MeanCurves, penalties.Components];
        double[][] coefficients = model.ArCoefficients.ToRowArrays();
        summary
            .Candidates("ar", fit.Candidates, model.Order)
            .Heading("Components")
            .Table(
                ["", "share of variance", "typical size", .. Format.Numbered("lag ", model.Order)],
                model.ScoreVariances.Select(
                    (variance, j) =>
                        (string[])
                            [
                                $"component {j + 1}",
                                Format.Percent(shares[j]),
                                Format.Number(Math.Sqrt(variance / model.Mesh.Area), 3),
                                .. coefficients[j].Select(k => Format.Fixed(k, 3)),
                            ]
                )
            )
            .Paragraph(
                "A component's typical size is its root mean square over the domain and over time, in the data's unit."
                    + (
                        fit.TrialShares.Count == 0
                            ? ""
                            : $" Their number was chosen from a trial with the shares "
                                + $"{string.Join(", ", fit.TrialShares.Select(Format.Percent))}."
                    )
            )
            .Heading("Model")
            .Facts(
                ("Noise sd", Format.Number(Math.Sqrt(model.NoiseVariance))),
                ("Time", $"{Format.Count(model.StepCount, "step")} of {model.StepTimes(0, model.StepCount).Frequency}"),
                (
                    "Season",
                    model.Period is double period
                        ? $"{Format.Number(period, 6)} steps, {Format.Count(model.Harmonics, "harmonic")}"
                        : "none"
                ),
                (
                    "Mesh",
                    $"{Format.Count(model.Mesh.TriangleCount, "triangle")}, "
                        + $"the smallest angle {Format.Fixed(model.Mesh.SmallestAngle, 0)}°"
                ),
                (
                    "Site effects",
                    model.SiteOffsetVariance is double spread
                        ? $"{Format.Count(model.SiteOffsets.Count, "site")}, "
                            + $"offsets of sd {Format.Number(Math.Sqrt(spread), 3)}"
                        : "none"
                ),
                (
                    "Penalties",
                    string.Join(",", weights.Select(weight => Format.Number(weight, 3)))
                        + (
                            fit.CrossValidationError is double error
                                ? $" (cross-validated; error {Format.Number(error)} at places left out)"
                                : ""
                        )
                )
            )
            .With(
                new JsonObject
                {
                    ["components"] = model.Components.Count,
                    ["ar"] = model.Order,
                    ["varianceShares"] = JsonOutput.Numbers(shares),
                    ["scoreVariances"] = JsonOutput.Numbers(model.ScoreVariances),
                    ["innovationVariances"] = JsonOutput.Numbers(model.InnovationVariances),
                    ["arCoefficients"] = JsonOutput.List(coefficients, JsonOutput.Numbers),
                    ["noiseVariance"] = model.NoiseVariance,
                    ["period"] = model.Period,
                    ["triangles"] = model.Mesh.TriangleCount,
                    ["penalties"] = JsonOutput.Numbers(weights),
                    ["crossValidationError"] = fit.CrossValidationError,
                    ["objective"] = JsonOutput.Numbers(fit.Objective),
                }
            );
    }
}
