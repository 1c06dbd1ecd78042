using System.Diagnostics.CodeAnalysis;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace NativeKalman.Backends;

/// <summary>The JSON of a <see cref="BlasTuning"/>. A crossover is an order or "never".</summary>
internal static class TuningFile
{
    private const string Format = "nativekalman-tuning";
    private const int Version = 1;
    private const string Never = "never";

    public static string Write(BlasTuning tuning)
    {
        var crossovers = new JsonObject();
        foreach (BlasRoutine routine in BlasRoutine.All)
        {
            int order = routine.Get(tuning.Crossovers);
            crossovers[routine.Name] = order == BlasCrossovers.Never ? Never : order;
        }

        var file = new JsonObject
        {
            ["format"] = Format,
            ["version"] = Version,
            ["blas"] = tuning.Blas,
            ["threads"] = tuning.Threads,
            ["crossovers"] = crossovers,
        };
        return file.ToJsonString(new() { WriteIndented = true }).ReplaceLineEndings("\n") + "\n";
    }

    public static BlasTuning Parse(string json, string path)
    {
        try
        {
            using var document = JsonDocument.Parse(json);
            return Read(document.RootElement);
        }
        catch (Exception error) when (error is JsonException or InvalidDataException)
        {
            throw new InvalidDataException($"{path} is not a valid tuning file: {error.Message}", error);
        }
    }

    private static BlasTuning Read(JsonElement file)
    {
        Check(Text(Field(file, "format")) == Format, $"its format must be \"{Format}\".");
        Check(Count(Field(file, "version")) == Version, $"this release reads version {Version}.");
        string? blas = Text(Field(file, "blas"));
        Check(blas is not null, "blas must name a library.");
        JsonElement orders = Field(file, "crossovers");
        Check(orders.ValueKind == JsonValueKind.Object, "crossovers must be an object.");

        var crossovers = new BlasCrossovers();
        foreach (JsonProperty entry in orders.EnumerateObject())
        {
            BlasRoutine? routine = Array.Find(BlasRoutine.All, known => known.Name == entry.Name);
            int? order = Text(entry.Value) == Never ? BlasCrossovers.Never : Count(entry.Value);
            Check(
                routine is not null,
                $"crossovers.{entry.Name} is none of {string.Join(", ", BlasRoutine.All.Select(known => known.Name))}."
            );
            Check(order is not null, $"crossovers.{entry.Name} must be a positive whole number or \"{Never}\".");
            crossovers = routine.With(crossovers, order.Value);
        }

        return new BlasTuning(blas, Count(Field(file, "threads")), crossovers);
    }

    private static JsonElement Field(JsonElement parent, string name) =>
        parent.ValueKind == JsonValueKind.Object && parent.TryGetProperty(name, out JsonElement value)
            ? value
            : default;

    private static string? Text(JsonElement value) =>
        value.ValueKind == JsonValueKind.String ? value.GetString() : null;

    private static int? Count(JsonElement value) =>
        value.ValueKind == JsonValueKind.Number && value.TryGetInt32(out int count) && count > 0 ? count : null;

    private static void Check([DoesNotReturnIf(false)] bool holds, string fault)
    {
        if (!holds)
        {
            throw new InvalidDataException(fault);
        }
    }
}
