using System.Text.Json;
using System.Text.Json.Serialization;

namespace NativeKalman.Persistence;

/// <summary>Through System.Text.Json a model is what its model file holds.</summary>
internal sealed class ModelConverter<TModel> : JsonConverter<TModel>
    where TModel : IModel
{
    public override TModel Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
    {
        try
        {
            return ModelFile.Parse<TModel>(JsonElement.ParseValue(ref reader).GetRawText());
        }
        catch (InvalidDataException error)
        {
            throw new JsonException(error.Message, error);
        }
    }

    public override void Write(Utf8JsonWriter writer, TModel value, JsonSerializerOptions options)
    {
        using var file = JsonDocument.Parse(ModelFile.ToJson(value));
        file.WriteTo(writer);
    }
}
