using System.Text;
using System.Text.Json.Nodes;

namespace NativeKalman.Persistence;

/// <summary>Saves models as JSON and loads them again, with every number exactly as it was.</summary>
/// <remarks>
/// A file that is not a valid model gives an <see cref="InvalidDataException"/> that names the file and the field.
/// </remarks>
public static class ModelFile
{
    private const string Format = "nativekalman";
    private const int Version = 1;
    private const string Unnamed = "model file";

    /// <summary>Loads a model of any kind.</summary>
    public static IModel Load(string path) => Load<IModel>(path);

    /// <summary>Loads a model of any kind from the rest of a stream, which is left open.</summary>
    public static IModel Load(Stream stream) => Load<IModel>(stream);

    /// <summary>Loads a model that must be a <typeparamref name="TModel"/>.</summary>
    public static TModel Load<TModel>(string path)
        where TModel : IModel => JsonFile.Load(path, Read<TModel>);

    /// <summary>Loads a <typeparamref name="TModel"/> from the rest of a stream, which is left open.</summary>
    public static TModel Load<TModel>(Stream stream)
        where TModel : IModel => JsonFile.Load(stream, Unnamed, Read<TModel>);

    /// <summary>
    /// Loads a <typeparamref name="TModel"/> from the rest of a stream, which errors call by the given name.
    /// </summary>
    public static TModel Load<TModel>(Stream stream, string name)
        where TModel : IModel => JsonFile.Load(stream, name, Read<TModel>);

    /// <summary>Reads a model of any kind from the text of a model file.</summary>
    public static IModel Parse(string json) => Parse<IModel>(json);

    /// <summary>Reads a <typeparamref name="TModel"/> from the text of a model file.</summary>
    public static TModel Parse<TModel>(string json)
        where TModel : IModel => JsonFile.Parse(json, Unnamed, Read<TModel>);

    /// <summary>Saves a model. An existing file is replaced only once the new one is whole.</summary>
    public static void Save(IModel model, string path) => AtomicFile.WriteAllText(path, ToJson(model));

    /// <summary>Writes a model as UTF-8 to a stream, which is left open.</summary>
    public static void Save(IModel model, Stream stream)
    {
        ArgumentNullException.ThrowIfNull(stream);
        stream.Write(Encoding.UTF8.GetBytes(ToJson(model)));
    }

    /// <summary>The text of a model's file.</summary>
    public static string ToJson(IModel model) => JsonOutput.Text(Write(model));

    /// <summary>A model as an object, which may also be a field of another file.</summary>
    internal static JsonObject Write(IModel model)
    {
        ArgumentNullException.ThrowIfNull(model);
        IModelCodec codec = ModelCodecs.All.FirstOrDefault(codec => codec.ModelType.IsInstanceOfType(model))
            ?? throw new ArgumentException($"A {model.GetType().Name} cannot be saved; only the library's models can.");
        return Header(codec.Kind).With(codec.Write(model));
    }

    /// <summary>The model in a whole file, or in a field of another file.</summary>
    internal static TModel Read<TModel>(JsonInput input)
        where TModel : IModel
    {
        JsonFields fields = input.Fields();
        JsonInput kind = ReadHeader(fields);
        string name = kind.Choice([.. ModelCodecs.All.Select(codec => codec.Kind)]);
        IModelCodec codec = ModelCodecs.All.First(codec => codec.Kind == name);
        string? wanted = ModelCodecs.All.FirstOrDefault(other => other.ModelType == typeof(TModel))?.Kind;
        return typeof(TModel).IsAssignableFrom(codec.ModelType)
            ? (TModel)input.Build(() => codec.Read(fields))
            : throw kind.Error(
                wanted is null
                    ? $"is \"{name}\", which is not a {typeof(TModel).Name}."
                    : $"is \"{name}\", but a model of kind \"{wanted}\" is needed."
            );
    }

    /// <summary>The fields that open every file of ours, a saved stream's too.</summary>
    internal static JsonObject Header(string kind) =>
        new()
        {
            ["format"] = Format,
            ["version"] = Version,
            ["kind"] = kind,
        };

    /// <summary>Checks the format and the version, and returns the kind.</summary>
    internal static JsonInput ReadHeader(JsonFields fields)
    {
        fields["format"].Choice(Format);
        JsonInput version = fields["version"];
        return version.Integer(minimum: 1) <= Version
            ? fields["kind"]
            : throw version.Error(
                $"is {version.Integer()}, and this release reads up to {Version}; use a newer NativeKalman."
            );
    }
}
