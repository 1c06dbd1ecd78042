using System.Text.Json;
using System.Text.Json.Nodes;
using NativeKalman.StateSpace;

namespace NativeKalman.Persistence;

/// <summary>The kind "linear". A matrix that varies is written as {"steps": [its value at each step]}.</summary>
internal sealed class LinearCodec() : ModelCodec<LinearModel>("linear")
{
    /// <summary>The matrices that are fields of the file itself, and not of its start.</summary>
    private static readonly Slot[] Matrices = Array.FindAll(Slots.All, slot => slot < Slot.InitialMean);

    public override LinearModel Read(JsonFields fields)
    {
        string[] series = fields["series"].Texts();
        Dictionary<Slot, ModelMatrix> matrices = Matrices.ToDictionary(
            slot => slot,
            slot => ReadMatrix(slot == Slot.Loadings ? fields[slot.Name()] : fields.Optional(slot.Name()), slot)
        );
        var definition = new LinearDefinition
        {
            SeriesNames = series,
            Loadings = matrices[Slot.Loadings],
            RegressorNames = fields.Optional("regressors")?.Texts(),
            CoefficientStates = fields
                .Optional("coefficientStates")
                ?.List(state => state.Kind == JsonValueKind.Null ? (int?)null : state.Integer()),
            Free = fields.Optional("free")?.Texts(),
            Initial = ReadStart(fields["initial"]),
        };
        return new LinearModel(definition.With(slot => matrices.GetValueOrDefault(slot) ?? definition[slot]));
    }

    public override JsonObject Write(LinearModel model)
    {
        LinearDefinition definition = model.Definition;
        var fields = new JsonObject
        {
            ["series"] = JsonOutput.Texts(model.SeriesNames),
            ["regressors"] = model.RegressorCount > 0 ? JsonOutput.Texts(model.RegressorNames) : null,
        };
        Array.ForEach(Matrices, slot => fields[slot.Name()] = WriteMatrix(definition, slot));
        fields["coefficientStates"] = definition.CoefficientStates is { } states
            ? JsonOutput.List(states, state => state)
            : null;
        fields["initial"] = WriteStart(model);
        fields["free"] = definition.Free is { } free ? JsonOutput.Texts(free) : null;
        return fields;
    }

    private static ModelMatrix ReadMatrix(JsonInput? input, Slot slot)
    {
        ModelMatrix Constant(JsonInput value) =>
            !slot.IsVector() ? value.Matrix()
            : value.Numbers() is { Length: > 0 } numbers ? numbers
            : throw value.Error("is empty.");
        if (input?.Kind != JsonValueKind.Object)
        {
            return input is null ? ModelMatrix.Empty : Constant(input);
        }

        JsonInput list = input.Fields()["steps"];
        ModelMatrix[] steps = list.List(Constant);
        return steps.Length > 0
            ? list.Build(() => ModelMatrix.PerStep(steps.Length, step => steps[step]))
            : throw list.Error("is empty.");
    }

    private static JsonNode? WriteMatrix(LinearDefinition definition, Slot slot)
    {
        ModelMatrix matrix = definition[slot];
        JsonNode At(int step) =>
            slot.IsVector() ? JsonOutput.Numbers(matrix.At(step).ToArray()) : JsonOutput.Matrix(matrix.ToMatrix(step));
        return matrix.IsEmpty ? null
            : matrix.Steps is int steps ? new JsonObject { ["steps"] = JsonOutput.List(Enumerable.Range(0, steps), At) }
            : At(0);
    }

    private static InitialState ReadStart(JsonInput input)
    {
        if (input.Kind != JsonValueKind.Object)
        {
            string name =
                input.Kind == JsonValueKind.String
                    ? input.Choice("stationary", "diffuse")
                    : throw input.Error(
                        "must be \"stationary\", \"diffuse\" or an object with a mean and a covariance."
                    );
            return name == "diffuse" ? InitialState.Diffuse : InitialState.Stationary;
        }

        JsonFields fields = input.Fields();
        bool[]? diffuse = fields.Optional("diffuse")?.List(Flag),
            stationary = fields.Optional("stationary")?.List(Flag);
        int count = (diffuse ?? stationary)?.Length ?? 0;
        if ((diffuse ?? stationary) is [] || (stationary?.Length ?? count) != count)
        {
            throw input.Error("needs one flag for each state in diffuse and in stationary.");
        }

        StateStart[] starts =
        [
            .. Enumerable
                .Range(0, count)
                .Select(i =>
                    (diffuse?[i], stationary?[i]) switch
                    {
                        (true, true) => throw input.Error($"marks state {i} as both diffuse and stationary."),
                        (true, _) => StateStart.Diffuse,
                        (_, true) => StateStart.Stationary,
                        _ => StateStart.Known,
                    }
                ),
        ];
        bool needed = count == 0 || starts.Contains(StateStart.Known);
        ModelMatrix mean = ReadMatrix(needed ? fields["mean"] : fields.Optional("mean"), Slot.InitialMean);
        ModelMatrix covariance = ReadMatrix(
            needed ? fields["covariance"] : fields.Optional("covariance"),
            Slot.InitialCovariance
        );
        return count == 0 ? InitialState.Known(mean, covariance) : InitialState.Mixed(starts, mean, covariance);
    }

    private static bool Flag(JsonInput flag) =>
        flag.Kind == JsonValueKind.Number ? flag.Integer(0, 1) == 1 : flag.Boolean();

    private static JsonNode WriteStart(LinearModel model)
    {
        LinearDefinition definition = model.Definition;
        int m = model.StateCount;
        StateStart[] starts = [.. Enumerable.Range(0, m).Select(definition.Initial.StartOf)];
        bool known = starts.Contains(StateStart.Known);
        if (!known && starts.Distinct().Count() == 1 && definition.Initial.Mean.IsEmpty)
        {
            return JsonOutput.Name(starts[0]);
        }

        JsonArray? Flags(StateStart start) =>
            starts.Contains(start) ? JsonOutput.List(starts, each => each == start) : null;
        return new JsonObject
        {
            ["mean"] = WriteMatrix(definition, Slot.InitialMean) ?? (known ? JsonOutput.Numbers(new double[m]) : null),
            ["covariance"] = WriteMatrix(definition, Slot.InitialCovariance)
                ?? (known ? JsonOutput.Matrix(ModelMatrix.Zeros(m, m).ToMatrix()) : null),
            ["diffuse"] = Flags(StateStart.Diffuse),
            ["stationary"] = Flags(StateStart.Stationary),
        };
    }
}
