using System.Text.Json.Nodes;
using NativeKalman.Persistence;
using NativeKalman.Reports;
using NativeKalman.Resonators;
using static System.FormattableString;

namespace NativeKalman.Tests.Resonators;

public sealed class ResonatorCommandTests : IDisposable
{
    private static readonly string Model = Paths.Reference("resonator-rectangle/model.json");
    private static readonly string Data = Paths.Reference("resonator-rectangle/data.csv");

    private readonly Scratch folder = new();

    public static TheoryData<string> References => [.. Fields.References];

    public void Dispose() => folder.Dispose();

    [Theory, MemberData(nameof(References))]
    public void SmoothAt_GivesTheReferenceInTheRowsOwnOrder_AndAReport(string name)
    {
        string[] inputs = [Paths.Reference($"{name}/model.json"), Paths.Reference($"{name}/data.csv")];
        JsonNode expected = JsonNode.Parse(File.ReadAllText(Paths.Reference($"{name}/expected.json")))!;

        Nkalman smooth = Nkalman.Run(["smooth", .. inputs, "--at", Paths.Reference($"{name}/at.csv")]).Succeeds();
        Nkalman score = Nkalman.Run(["score", .. inputs, "--json", "--report", folder["r.html"]]).Succeeds();

        Close.To([.. expected["mean"]!.AsArray().GetValues<double>()], smooth.Column("mean"), 1e-7);
        Close.To([.. expected["variance"]!.AsArray().GetValues<double>().Select(Math.Sqrt)], smooth.Column("sd"), 1e-7);
        Close.To((double)expected["logLikelihood"]!, (double)score.Json["logLikelihood"]!, 1e-7);
        Assert.Contains("Amplitude", File.ReadAllText(folder["r.html"]));
    }

    [Fact]
    public void TheParts_AddUp()
    {
        double[] Part(params string[] options) =>
            Nkalman.Run(["smooth", Model, Data, .. options]).Succeeds().Column("mean");
        double[] fast = Part("--component", "2");

        Nkalman cleaned = Nkalman.Run("smooth", Model, Data, "--remove", "2", "--sd", folder["sd.csv"]).Succeeds();

        Close.To(Part(), [.. Part("--component", "1").Zip(fast, (slow, other) => 2 + slow + other)], 1e-10);
        Close.To(
            fast,
            [.. Part("--amplitude", "2").Zip(Part("--phase", "2"), (amplitude, phase) => amplitude * Math.Cos(phase))],
            1e-10
        );
        Close.To(
            PlainCsv.Load(Data).Numbers("value"),
            [.. cleaned.Column("value").Zip(fast, (rest, other) => rest + other)],
            1e-10
        );
        Close.To(
            Nkalman.Run("smooth", Model, Data, "--component", "2").Column("sd"),
            PlainCsv.Load(folder["sd.csv"]).Numbers("value"),
            1e-10
        );
    }

    [Fact]
    public void ADailyCycle_IsFitted_Forecast_SimulatedAndChecked()
    {
        var random = new Random(1);
        string sites = folder.Write(
            "sites.csv",
            "id,lon,lat\n" + string.Concat(Enumerable.Range(0, 6).Select(i => $"s{i},{i % 3},{50 + (i / 3)}\n"))
        );
        string data = folder.Write(
            "data.csv",
            "time,s0,s1,s2,s3,s4,s5\n"
                + string.Concat(
                    Enumerable
                        .Range(0, 100)
                        .Select(row =>
                            Invariant($"{new DateTime(2020, 3, 1).AddHours(2 * row):s}")
                            + string.Concat(
                                Enumerable
                                    .Range(0, 6)
                                    .Select(_ =>
                                        10 + (3 * double.CosPi(((2 * row) - 15.5) / 12)) + (0.3 * random.NextGaussian())
                                    )
                                    .Select(value => Invariant($",{value}"))
                            )
                            + "\n"
                        )
                )
        );

        Nkalman fit = Nkalman
            .Run(
                "fit",
                "resonator",
                data,
                "--sites",
                sites,
                "--period",
                "1",
                "--restarts",
                "1",
                "--out",
                folder["m.json"],
                "--json"
            )
            .Succeeds();

        JsonNode daily = fit.Json["components"]![1]!;
        Assert.Equal(15.5, 24 * (double)daily["usualPeak"]!, 0.2);
        Assert.Equal(3, (double)daily["meanAmplitude"]!, 0.15);
        Nkalman forecast = Nkalman.Run("forecast", folder["m.json"], data, "--sites", sites, "--steps", "4").Succeeds();
        Assert.Equal(10 + (3 * double.CosPi(1.5 / 12)), forecast.Column("s1")[3], 0.4);
        Close.To(
            Fields.Every(1 / 12.0, 3).Times.Span,
            [.. Nkalman.Run("simulate", folder["m.json"], "--steps", "3").Succeeds().Column("time").Distinct()],
            1e-15
        );
        Assert.True(
            (bool)Nkalman.Run("check", folder["m.json"], data, "--sites", sites, "--json").Succeeds().Json["agree"]!
        );
    }

    [Fact]
    public void FitOptions_ReachTheModel()
    {
        string track = folder.Write("pulse.csv", "time,pulse\n0,1\n1,\n2,1.1\n");

        Nkalman fit = Nkalman.Run(
            "fit",
            "resonator",
            Data,
            "--frequencies",
            track,
            "--harmonics",
            "2",
            "--no-slow",
            "--bounds",
            "0,3,-1,0.7",
            "--basis",
            "4",
            "--kernel",
            "squared-exponential",
            "--fix",
            "diffusion=0,2.length-scale=0.5",
            "--restarts",
            "1",
            "--max-iterations",
            "1",
            "--out",
            folder["m.json"]
        );

        var model = ModelFile.Load<ResonatorModel>(folder["m.json"]);
        ResonatorComponent harmonic = model.Components[1];
        Assert.Equal((3, 2, 4), (fit.Status, model.Components.Count, model.Basis.Size));
        Assert.Equal([3, 0.7], ((BoxDomain)model.Domain).Max);
        Assert.Equal([2, 2.2], harmonic.Track!.Values.ToArray());
        Assert.Equal((0, 0.5, null), (harmonic.Diffusion, harmonic.Kernel.LengthScale, harmonic.Kernel.Nu));
    }

    [Theory]
    [InlineData("time,x,y,value\n0,1,0.2,1\n0,2,0.2,3\n1,1,0.2,2\n1,2,0.2,0\n")]
    [InlineData("time,x,y,value\n0,1,0.2,1\n")]
    public void SitesOnALine_OrASingleValue_StillGetMaps(string table)
    {
        Nkalman.Run("score", Model, folder.Write("line.csv", table), "--report", folder["r.html"]).Succeeds();
        Assert.Contains("<svg", File.ReadAllText(folder["r.html"]));
    }

    [Theory]
    [InlineData(1, 12, 399)]
    [InlineData(0.01, 12, 240)]
    [InlineData(1, double.PositiveInfinity, 49_999)]
    public void ALongRecord_IsDrawnWithoutAliasing(double gap, double period, double span)
    {
        double[] times = [.. Enumerable.Range(0, 50_000).Select(i => i * gap)];
        double[] drawn = Array.ConvertAll(ResonatorReport.Stretch(times, 1 / period), i => times[i]);
        Assert.Equal(span, drawn[^1] - drawn[0], 2 * gap);
        Assert.All(drawn.Zip(drawn.Skip(1)), pair => Assert.InRange(pair.Second - pair.First, gap / 2, period / 10));
    }

    [Fact]
    public void WrongUse_SaysWhatIsWrong()
    {
        Nkalman.Run("fit", "resonator", Data, "--fix", "dampng=0").Fails(2, "--fix", "damping");
        Nkalman.Run("fit", "resonator", Data, "--fix", "damping").Fails(2, "needs a value");
        Nkalman.Run("fit", "resonator", Data, "--start", Model, "--period", "1").Fails(2, "--period", "--start");
        Nkalman.Run("fit", "resonator", Data, "--bounds", "0,1").Fails(2, "4 numbers");
        Nkalman.Run("fit", "resonator", Data, "--domain", "sphere").Fails(1, "longitude");
        Nkalman
            .Run("fit", "resonator", Data, "--frequencies", folder.Write("f.csv", "time,f\n0,1\n1,-2\n"))
            .Fails(1, "row 3", "negative");
        Nkalman.Run("smooth", Model, Data, "--component", "3").Fails(2, "last component is 2");
        Nkalman.Run("smooth", Model, Data, "--component", "1", "--remove", "2").Fails(2, "--remove");
        Nkalman.Run("smooth", Model, Data, "--phase", "1").Fails(1, "slow component");
        Nkalman
            .Run("smooth", Model, Data, "--at", folder.Write("at.csv", "time,x,y\n1,9,0\n"))
            .Fails(1, "(9, 0)", "outside");
    }
}
