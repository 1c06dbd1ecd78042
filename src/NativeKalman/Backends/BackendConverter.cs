using System.Text.Json;
using System.Text.Json.Serialization;

namespace NativeKalman.Backends;

/// <summary>
/// Writes what a backend is. A backend belongs to a process, so "native" reads back as <see cref="Backend.Auto"/>.
/// </summary>
internal sealed class BackendConverter : JsonConverter<Backend>
{
    public override Backend Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
        JsonElement.ParseValue(ref reader) is { ValueKind: JsonValueKind.Object } fields
        && fields.TryGetProperty(NameOf(nameof(Backend.Name), options), out JsonElement name)
            ? (name.ValueEquals("managed") ? Backend.Managed : Backend.Auto)
            : throw new JsonException("A backend is an object with a name.");

    public override void Write(Utf8JsonWriter writer, Backend value, JsonSerializerOptions options)
    {
        void Field<T>(string name, T item)
        {
            writer.WritePropertyName(NameOf(name, options));
            JsonSerializer.Serialize(writer, item, options.GetTypeInfo(typeof(T)));
        }

        writer.WriteStartObject();
        Field(nameof(value.Name), value.Name);
        Field(nameof(value.InstructionSet), value.InstructionSet);
        Field(nameof(value.Blas), value.Blas);
        Field(nameof(value.FallbackReason), value.FallbackReason);
        writer.WriteEndObject();
    }

    private static string NameOf(string name, JsonSerializerOptions options) =>
        options.PropertyNamingPolicy?.ConvertName(name) ?? name;
}
