using System.Text.Json.Nodes;
using NativeKalman.OrnsteinUhlenbeck;
using NativeKalman.Persistence;

namespace NativeKalman.Reports;

/// <summary>What fit ou adds to --json. A number that does not exist is null.</summary>
internal static class OuJson
{
    public static JsonObject Of(FactorOuFit fit, FactorOuModel? blocks)
    {
        FactorOuModel model = fit.Model;
        FactorOuEstimates estimates = fit.Estimates;
        double[] explained = [.. model.ExplainedShare];
        return new()
        {
            ["factors"] = model.FactorCount,
            ["maxima"] = JsonOutput.Numbers(fit.Candidates.First(candidate => candidate.Model == model).Maxima),
            ["singularInformation"] = estimates.HasStandardErrors ? estimates.IsSingular : null,
            ["modes"] = JsonOutput.List(estimates.Rates.Index(), mode => new JsonObject
            {
                ["rate"] = JsonOutput.Estimate(mode.Item),
                ["halfLife"] = JsonOutput.Estimate(estimates.HalfLives[mode.Index]),
                ["period"] = estimates.Periods[mode.Index] is { Value: < double.PositiveInfinity } period
                    ? JsonOutput.Estimate(period)
                    : null,
                ["clearCycle"] =
                    estimates.Periods[mode.Index] is { Value: < double.PositiveInfinity } cycle
                    && OuSummary.IsEstablished(cycle),
            }),
            ["series"] = JsonOutput.List(model.SeriesNames.Index(), series => new JsonObject
            {
                ["name"] = series.Item,
                ["mean"] = JsonOutput.Estimate(estimates.Mean[series.Index]),
                ["noiseVariance"] = JsonOutput.Estimate(estimates.NoiseVariance[series.Index]),
                ["explainedShare"] = explained[series.Index],
                ["subjectVariance"] = model.SubjectVariance is null
                    ? null
                    : JsonOutput.Estimate(estimates.SubjectVariance[series.Index]),
                ["inputs"] = model.Inputs is null
                    ? null
                    : JsonOutput.List(model.Inputs.Names.Index(), input => new JsonObject
                    {
                        ["name"] = input.Item,
                        ["shift"] = JsonOutput.Estimate(estimates.InputShifts[series.Index][input.Index]),
                        ["longRun"] = JsonOutput.Estimate(estimates.LongRunEffects[series.Index][input.Index]),
                    }),
            }),
            ["canonical"] = new JsonObject
            {
                ["theta"] = JsonOutput.Matrix(model.Theta),
                ["thetaStandardErrors"] = Errors(estimates.Theta),
                ["loadings"] = JsonOutput.Matrix(model.Loadings),
                ["loadingsStandardErrors"] = Errors(estimates.Loadings),
            },
            ["blockDiagonal"] = blocks is null
                ? null
                : new JsonObject
                {
                    ["theta"] = JsonOutput.Matrix(blocks.Theta),
                    ["sigma"] = JsonOutput.Matrix(blocks.Sigma),
                    ["loadings"] = JsonOutput.Matrix(blocks.Loadings),
                    ["loadingsStandardErrors"] = Errors(estimates.BlockDiagonalLoadings),
                },
            ["holdOut"] = fit.HoldOut is not { } held
                ? null
                : new JsonObject
                {
                    ["rows"] = held.Predictions.RowCount,
                    ["observations"] = held.ObservedCount,
                    ["coverage"] = held.Coverage,
                    ["logLikelihood"] = held.LogLikelihood,
                    ["rootMeanSquareErrors"] = JsonOutput.Numbers(held.RootMeanSquareErrors),
                },
        };
    }

    private static JsonArray Errors(IReadOnlyList<IReadOnlyList<ParameterEstimate>> rows) =>
        JsonOutput.List(rows, row => JsonOutput.Numbers(row.Select(estimate => estimate.StandardError)));
}
