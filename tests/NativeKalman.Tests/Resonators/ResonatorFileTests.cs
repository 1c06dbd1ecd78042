using NativeKalman.Persistence;
using NativeKalman.Resonators;

namespace NativeKalman.Tests.Resonators;

public class ResonatorFileTests
{
    private static readonly string Fixture = File.ReadAllText(
        Path.Combine(Paths.Root, "tests", "fixtures", "v1", "resonator.json")
    );

    [Fact]
    public void AModelSavedByVersionOne_GivesTheSameResults()
    {
        var written = new ResonatorModel(
            new DiskDomain(10, -5, 200, new MapProjection(-3, 48)),
            6,
            [
                new(0, 0, 0, SpatialKernel.SquaredExponential(120, 2)) { Start = new ComponentStart(3, 1.5) },
                new(new FrequencyTrack(new Timeline([0, 0.5]), [1, 1.25]), 0.3, 400, SpatialKernel.Matern(2.5, 80, 7)),
            ],
            9,
            0.25
        );

        var model = ModelFile.Parse<ResonatorModel>(Fixture);

        var data = new FieldSeries(new TimeSeries([0, 0.3, 0.9], [8, 10, 9.5, double.NaN, 7, 11], 2), model.Sites!);
        Assert.Equal(written.LogLikelihood(data), model.LogLikelihood(data));
        Assert.Equal(Fixture, ModelFile.ToJson(model));
    }

    [Fact]
    public void EveryDomainAndADiffuseStart_SurviveSaving()
    {
        foreach ((ResonatorModel read, FieldSeries data) in Fields.References.Select(Fields.Reference))
        {
            ResonatorModel model =
                read.Basis.Size == 17
                    ? read.WithComponents([read.Components[0] with { Start = ComponentStart.Diffuse }])
                    : read;
            Assert.Equal(
                model.LogLikelihood(data),
                ModelFile.Parse<ResonatorModel>(ModelFile.ToJson(model)).LogLikelihood(data)
            );
        }
    }

    [Theory]
    [InlineData("\"damping\": 0.3", "\"dampng\": 0.3", "did you mean damping")]
    [InlineData("\"damping\": 0.3", "\"damping\": -1", "components[1]: damping is -1")]
    [InlineData("\"nu\": 2.5,", "", "components[1].kernel.nu is missing")]
    [InlineData("[10, -5]", "[10]", "domain.center must have two")]
    [InlineData("[-2, 47.6]", "[20, 47.6]", "outside")]
    [InlineData("[0, 0.5]", "[0.5, 0]", "components[1].frequency: times[1] is earlier")]
    public void AFault_IsNamedWithItsPlace(string right, string wrong, string words) =>
        Assert.Contains(
            words,
            Assert.Throws<InvalidDataException>(() => ModelFile.Parse(Fixture.Replace(right, wrong))).Message
        );

    [Fact]
    public void DamagedFiles_AreRefusedOrRead()
    {
        JsonMutations.Check(Fixture, json => ModelFile.Parse(json));
        JsonMutations.Check(File.ReadAllText(Paths.Reference("resonator-rectangle/model.json")), json =>
            ModelFile.Parse(json)
        );
    }
}
