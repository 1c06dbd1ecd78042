using System.Text;
using System.Text.Json;

namespace NativeKalman.Persistence;

/// <summary>
/// Reads one JSON file strictly. Whatever is wrong with it, a field that nobody asked for included, becomes an
/// <see cref="InvalidDataException"/> that names the file and the field.
/// </summary>
internal sealed class JsonFile
{
    public const int MaxDepth = 64;

    private readonly string name;
    private readonly List<JsonFields> objects = [];

    private JsonFile(string name) => this.name = name;

    /// <summary>The inputs that <paramref name="read"/> sees are valid only until it returns.</summary>
    public static T Load<T>(string path, Func<JsonInput, T> read)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        using FileStream stream = File.OpenRead(path);
        return Load(stream, path, read);
    }

    public static T Load<T>(Stream stream, string name, Func<JsonInput, T> read)
    {
        ArgumentNullException.ThrowIfNull(stream);
        return new JsonFile(name).Read(JsonBytes.Read(stream, name), read);
    }

    public static T Parse<T>(string json, string name, Func<JsonInput, T> read)
    {
        ArgumentNullException.ThrowIfNull(json);
        return Load(new MemoryStream(Encoding.UTF8.GetBytes(json)), name, read);
    }

    public InvalidDataException Error(string message, Exception? cause = null) => new($"{name}: {message}", cause);

    public JsonFields Track(JsonFields fields)
    {
        objects.Add(fields);
        return fields;
    }

    /// <summary>
    /// Refuses a field that looks like a slip for an absent one, since that may explain another error.
    /// </summary>
    public void RefuseMisspelt() => objects.ForEach(fields => fields.RefuseMisspelt());

    private T Read<T>(ReadOnlyMemory<byte> utf8, Func<JsonInput, T> read)
    {
        using JsonDocument document = JsonSyntax.Parse(utf8, this);
        var root = new JsonInput(document.RootElement, "", this);
        T result = root.Build(() => read(root));
        objects.ForEach(fields => fields.RefuseUnknown());
        return result;
    }
}
