using System.Text.Json.Nodes;
using NativeKalman.Cli.Kinds;
using NativeKalman.Persistence;
using NativeKalman.Tests.Cli;

namespace NativeKalman.Tests.Persistence;

/// <summary>What holds for the files of every kind, tried on each reference model and each fixture.</summary>
public sealed class ModelFileTests
{
    public static TheoryData<string> Models => [.. Files.Select(file => file.Name)];

    private static IEnumerable<(string Name, string? Kind)> Files =>
        Directory
            .EnumerateFiles(Path.Combine(Paths.Root, "tests"), "*.json", SearchOption.AllDirectories)
            .Select(path => Path.GetRelativePath(Path.Combine(Paths.Root, "tests"), path))
            .Where(name =>
                name.StartsWith("fixtures", StringComparison.Ordinal) || Path.GetFileName(name) == "model.json"
            )
            .Select(name =>
                (
                    Name: name,
                    Kind: JsonNode.Parse(Text(name)) is JsonObject file && file.ContainsKey("format")
                        ? (string?)file["kind"]
                        : null
                )
            )
            .Where(file => ModelCodecs.All.Any(codec => codec.Kind == file.Kind));

    [Fact]
    public void EveryKind_HasAFileHereAndItsCommands() => Assert.All(ModelCodecs.All, codec =>
        {
            Assert.Contains(Files, file => file.Kind == codec.Kind);
            Assert.Contains(KindList.All, kind => kind.Name == codec.Kind);
        });

    [Theory]
    [MemberData(nameof(Models))]
    public void SavingAndLoading_ChangesNothing(string name)
    {
        using var folder = new Scratch();
        IModel model = ModelFile.Parse(Text(name));
        ModelFile.Save(model, folder["m.json"]);
        Assert.Equal(ModelFile.ToJson(model), ModelFile.ToJson(ModelFile.Load(folder["m.json"])));
        Assert.Equal(["m.json"], folder.Names);
    }

    [Theory]
    [MemberData(nameof(Models))]
    public void ADamagedFile_IsRefusedOrIsAModelThatCanBeSaved(string name) => JsonMutations.Check(Text(name), json =>
        {
            string saved = ModelFile.ToJson(ModelFile.Parse(json));
            Assert.Null(Record.Exception(() => ModelFile.Parse(saved)));
        });

    [Theory]
    [MemberData(nameof(Models))]
    public void EachFieldMisspeltOrMistyped_IsNamed(string name)
    {
        JsonObject good = JsonNode.Parse(Text(name))!.AsObject();
        Assert.All(good.Select(field => field.Key), field =>
        {
            JsonObject misspelt = good.DeepClone().AsObject(),
                mistyped = good.DeepClone().AsObject();
            misspelt[field + "x"] = good[field]!.DeepClone();
            misspelt.Remove(field);
            mistyped[field] = new JsonArray(new JsonArray(new JsonArray("text")));
            Refused(misspelt.ToJsonString(), field + "x");
            Refused(mistyped.ToJsonString(), field);
        });
    }

    [Theory]
    [InlineData("\"version\": 1", "\"version\": 2, \"novelty\": 0", "version is 2, and this release reads up to 1")]
    [InlineData("\"nativekalman\"", "\"other\"", "format is \"other\"")]
    [InlineData("\"linear\"", "\"lineer\"", "did you mean \"linear\"?")]
    [InlineData("\"noiseVariance\": [1]", "\"noiseVariance\": [-0.1]", "noiseVariance[0] is -0.1")]
    public void AWrongHeaderOrValue_IsExplained(string good, string bad, string words) =>
        Refused(Level.Model.Replace(good, bad), words);

    [Fact]
    public void AModelOfAnotherType_IsRefusedBothWays()
    {
        Assert.Contains(
            "not a Foreign",
            Assert.Throws<InvalidDataException>(() => ModelFile.Parse<Foreign>(Level.Model)).Message
        );
        Assert.Throws<ArgumentException>(() => ModelFile.ToJson(new Foreign("linear")));
    }

    private static string Text(string name) => File.ReadAllText(Path.Combine(Paths.Root, "tests", name));

    private static void Refused(string json, string words) =>
        Assert.Contains(
            words,
            Assert.Throws<InvalidDataException>(() => ModelFile.Parse(json)).Message,
            StringComparison.Ordinal
        );

    private sealed record Foreign(string Kind) : IModel;
}
