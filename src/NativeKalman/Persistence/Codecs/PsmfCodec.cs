using System.Text.Json;
using System.Text.Json.Nodes;
using MathNet.Numerics.LinearAlgebra.Double;
using NativeKalman.Backends;
using NativeKalman.Factorization;

namespace NativeKalman.Persistence;

/// <summary>The psmf kind, which is also a saved stream.</summary>
internal sealed class PsmfCodec() : ModelCodec<PsmfModel>("psmf")
{
    private const long MostSteps = 1L << 53;

    /// <summary>As in files and on the command line, such as random-walk.</summary>
    public static string Name(PsmfDynamicsKind kind) => JsonNamingPolicy.KebabCaseLower.ConvertName(kind.ToString());

    public static PsmfDynamicsKind Parse(string name) =>
        Enum.GetValues<PsmfDynamicsKind>().First(kind => Name(kind) == name);

    public static JsonObject Write(PsmfDynamics dynamics)
    {
        double[] theta = dynamics.Parameters.ToArray();
        int order = (int)Math.Round(Math.Sqrt(theta.Length));
        PsmfDynamicsKind kind = dynamics.Kind;
        return new JsonObject
        {
            ["type"] = Name(kind),
            ["transition"] =
                kind == PsmfDynamicsKind.Linear ? JsonOutput.Matrix(new DenseMatrix(order, order, theta)) : null,
            ["frequencies"] = kind == PsmfDynamicsKind.Cosine ? JsonOutput.Numbers(theta) : null,
            ["terms"] =
                kind == PsmfDynamicsKind.Harmonic
                    ? JsonOutput.List(theta.Chunk(PsmfSteps.HarmonicParameters), JsonOutput.Numbers)
                    : null,
            ["lengthScale"] = dynamics.Matern?.LengthScale,
            ["variance"] = dynamics.Matern?.Variance,
            ["parameters"] = kind == PsmfDynamicsKind.Custom ? JsonOutput.Numbers(theta) : null,
        };
    }

    public override PsmfModel Read(JsonFields fields)
    {
        JsonFields state = fields["state"].Fields();
        PsmfDynamics dynamics = fields.Optional("dynamics") is { } given
            ? given.Build(() => ReadDynamics(given.Fields()))
            : PsmfDynamics.RandomWalk;
        JsonFields? learning = fields.Optional("learning")?.Fields();
        return new PsmfModel(
            new PsmfDefinition
            {
                SeriesNames = fields.Optional("series")?.Texts(),
                Dictionary = fields["dictionary"].Matrix(),
                DictionaryCovariance = fields["dictionaryCovariance"].Matrix(),
                StateMean = state["mean"].Vector(),
                StateCovariance = state["covariance"].Matrix(),
                Dynamics = dynamics,
                ProcessCovariance = fields.Optional("processCovariance")?.Matrix(),
                NoiseVariance = fields["noiseVariance"].Vector(),
                DegreesOfFreedom = fields.Optional("degreesOfFreedom")?.Number(),
                Mean = fields.Optional("mean")?.Vector(),
                Scale = fields.Optional("scale")?.Vector(),
                Step = fields.Optional("step")?.Long(-MostSteps, MostSteps) ?? 0,
                Fitted = fields.Optional("fitted") is { } fitted ? ReadFitted(fitted) : null,
                LearningRate = learning?["rate"].Number() ?? 0,
                Updates = learning?.Optional("updates")?.Long(0, MostSteps) ?? 0,
                Moments = learning?.Optional("moments") is { } moments
                    ? ReadMoments(moments, dynamics.Parameters.Length)
                    : [],
            }
        );
    }

    public override JsonObject Write(PsmfModel model)
    {
        PsmfDefinition numbers = model.Definition;
        return new JsonObject
        {
            ["series"] = JsonOutput.Texts(model.SeriesNames),
            ["dictionary"] = JsonOutput.Matrix(numbers.Dictionary),
            ["dictionaryCovariance"] = JsonOutput.Matrix(numbers.DictionaryCovariance),
            ["state"] = new JsonObject
            {
                ["mean"] = JsonOutput.Numbers(numbers.StateMean),
                ["covariance"] = JsonOutput.Matrix(numbers.StateCovariance),
            },
            ["dynamics"] = Write(model.Dynamics),
            ["processCovariance"] = JsonOutput.Matrix(numbers.ProcessCovariance!),
            ["noiseVariance"] = JsonOutput.Numbers(numbers.NoiseVariance),
            ["degreesOfFreedom"] = numbers.DegreesOfFreedom,
            ["mean"] = numbers.Mean is { } mean ? JsonOutput.Numbers(mean) : null,
            ["scale"] = numbers.Scale is { } scale ? JsonOutput.Numbers(scale) : null,
            ["step"] = numbers.Step == 0 ? null : numbers.Step,
            ["fitted"] = numbers.Fitted is { } rows
                ? new JsonObject
                {
                    ["firstTime"] = rows.FirstTime,
                    ["lastTime"] = rows.LastTime,
                    ["rows"] = rows.Count,
                }
                : null,
            ["learning"] =
                numbers.LearningRate == 0
                    ? null
                    : new JsonObject
                    {
                        ["rate"] = numbers.LearningRate,
                        ["updates"] = numbers.Updates,
                        ["moments"] =
                            numbers.Updates == 0
                                ? null
                                : JsonOutput.List(
                                    numbers.Moments.Chunk(numbers.Moments.Length / 2),
                                    JsonOutput.Numbers
                                ),
                    },
        };
    }

    private static PsmfDynamics ReadDynamics(JsonFields fields) =>
        Parse(fields["type"].Choice([.. Enum.GetValues<PsmfDynamicsKind>().Select(Name)])) switch
        {
            PsmfDynamicsKind.Linear => PsmfDynamics.Linear(fields["transition"].Matrix()),
            PsmfDynamicsKind.Cosine => PsmfDynamics.Cosine(fields["frequencies"].Numbers()),
            PsmfDynamicsKind.Harmonic => PsmfDynamics.Harmonic(fields["terms"].Matrix()),
            PsmfDynamicsKind.Matern32 => PsmfDynamics.Matern32(
                fields["lengthScale"].Number(),
                fields.Optional("variance")?.Number() ?? 1
            ),
            PsmfDynamicsKind.Custom => PsmfDynamics.Detached(fields["parameters"].Numbers()),
            _ => PsmfDynamics.RandomWalk,
        };

    private static FittedRows ReadFitted(JsonInput input)
    {
        JsonFields fields = input.Fields();
        var rows = new FittedRows(
            fields["firstTime"].Number(),
            fields["lastTime"].Number(),
            fields["rows"].Integer(minimum: 1)
        );
        return rows.FirstTime <= rows.LastTime ? rows : throw input.Error("ends before it begins.");
    }

    private static double[] ReadMoments(JsonInput input, int count) =>
        input.Rows() is [var means, var squares]
        && means.Length == count
        && Array.TrueForAll(squares, square => square >= 0)
            ? [.. means, .. squares]
            : throw input.Error($"must be two rows of {count} numbers, the second not negative.");
}
