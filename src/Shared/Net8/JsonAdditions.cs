namespace System.Text.Json;

[Microsoft.CodeAnalysis.Embedded]
internal static class JsonAdditions
{
    extension(JsonElement)
    {
        public static JsonElement Parse(string json, JsonDocumentOptions options = default)
        {
            using var document = JsonDocument.Parse(json, options);
            return document.RootElement.Clone();
        }
    }
}
