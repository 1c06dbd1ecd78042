using System.Text.Json.Nodes;
using MathNet.Numerics.LinearAlgebra;
using NativeKalman.OrnsteinUhlenbeck;

namespace NativeKalman.Persistence;

internal sealed class FactorOuCodec() : ModelCodec<FactorOuModel>("ou")
{
    public override FactorOuModel Read(JsonFields fields) =>
        new(
            fields["theta"].Matrix(),
            fields["loadings"].Matrix(),
            fields["mean"].Vector(),
            fields["noiseVariance"].Vector(),
            fields.Optional("sigma")?.Matrix(),
            fields.Optional("series")?.Texts()
        )
        {
            LogRatios = fields.Optional("logRatios")?.Fields() is { } ratios ? ReadLogRatios(ratios) : null,
            DayOfYearMeans = fields.Optional("dayOfYearMeans")?.Matrix(),
            SubjectVariance = fields.Optional("subjectVariance")?.Vector(),
            Inputs = fields.Optional("inputs")?.Fields() is { } inputs
                ? new(inputs["names"].Texts(), inputs["drive"].Matrix(), inputs["shift"].Matrix())
                : null,
        };

    public override JsonObject Write(FactorOuModel model) =>
        new()
        {
            ["series"] = JsonOutput.Texts(model.SeriesNames),
            ["theta"] = JsonOutput.Matrix(model.Theta),
            ["sigma"] = IsIdentity(model.Sigma) ? null : JsonOutput.Matrix(model.Sigma),
            ["loadings"] = JsonOutput.Matrix(model.Loadings),
            ["mean"] = JsonOutput.Numbers(model.Mean),
            ["noiseVariance"] = JsonOutput.Numbers(model.NoiseVariance),
            ["logRatios"] = model.LogRatios is { } ratios ? WriteLogRatios(ratios) : null,
            ["dayOfYearMeans"] = model.DayOfYearMeans is { } means ? JsonOutput.Matrix(means) : null,
            ["subjectVariance"] = model.SubjectVariance is { } variances ? JsonOutput.Numbers(variances) : null,
            ["inputs"] = model.Inputs is not { } inputs
                ? null
                : new JsonObject
                {
                    ["names"] = JsonOutput.Texts(inputs.Names),
                    ["drive"] = JsonOutput.Matrix(inputs.Drive),
                    ["shift"] = JsonOutput.Matrix(inputs.Shift),
                },
        };

    private static LogRatios ReadLogRatios(JsonFields fields)
    {
        var ratios = new LogRatios { Reference = fields.Optional("reference")?.Texts() };
        return ratios with { Pseudocount = fields.Optional("pseudocount")?.Number() ?? ratios.Pseudocount };
    }

    private static JsonObject WriteLogRatios(LogRatios ratios) =>
        new()
        {
            ["reference"] = ratios.Reference is null ? null : JsonOutput.Texts(ratios.Reference),
            ["pseudocount"] = ratios.Pseudocount,
        };

    private static bool IsIdentity(Matrix<double> matrix) =>
        matrix.EnumerateIndexed().All(entry => entry.Item3 == (entry.Item1 == entry.Item2 ? 1 : 0));
}
