using System.Text.Json.Nodes;

namespace NativeKalman.Tests.FunctionalPca;

public sealed class SfpcCommandTests : IDisposable
{
    private static readonly string[] Data = [Sample("lake.csv"), "--sites", Sample("lake-sites.csv")];
    private static readonly string[] Quick = ["--components", "2", "--ar", "1", "--penalties", "1,0.1,0.1"];
    private static readonly string[] Lake = ["--boundary", Sample("lake.geojson")];

    private readonly Scratch folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void AFit_ServesEveryCommand()
    {
        string model = folder["m.json"];
        JsonNode fit = Nkalman
            .Run(["fit", "sfpc", .. Data, .. Lake, .. Quick, "--out", model, "--json"])
            .Succeeds()
            .Json;
        Assert.Equal(12, (double)fit["period"]!);
        Assert.InRange((double)fit["noiseVariance"]!, 0.03, 0.05);
        Close.To(
            (double)fit["logLikelihood"]!,
            (double)Nkalman.Run(["score", model, .. Data, "--json"]).Succeeds().Json["logLikelihood"]!,
            1e-9
        );
        Assert.True((bool)Nkalman.Run(["check", model, .. Data, "--json"]).Succeeds().Json["agree"]!);

        double[] smoothed = Nkalman.Run(["smooth", model, .. Data]).Succeeds().Column("B01");
        Assert.InRange(
            smoothed
                .Zip(PlainCsv.Load(Data[0]).Numbers("B01"), (a, b) => Math.Abs(a - b))
                .Where(double.IsFinite)
                .Average(),
            0.1,
            0.2
        );
        string[][] states = Nkalman.Run(["smooth", model, .. Data, "--states"]).Succeeds().Cells;
        Assert.Equal(("2011-01", 121, 5), (states[1][0], states.Length, states[0].Length));

        Nkalman forecast = Nkalman.Run(["forecast", model, .. Data, "--steps", "14"]).Succeeds();
        Assert.Equal("2022-02", forecast.Cells[^1][0]);
        Assert.Equal(forecast.Column("B01_sd").Order(), forecast.Column("B01_sd"));

        Nkalman.Run("simulate", model, "--steps", "200", "--out", folder["drawn.csv"]).Succeeds();
        JsonNode again = Nkalman.Run(["fit", "sfpc", folder["drawn.csv"], .. Lake, .. Quick, "--json"]).Succeeds().Json;
        Close.To((double)fit["noiseVariance"]!, (double)again["noiseVariance"]!, 0.1);

        string at = folder.Write("at.csv", "time,x,y\n2015-06,1,1\n2015-06,6,4\n2015-07,6,4\n");
        Nkalman.Run(["smooth", model, .. Data, "--at", at]).Fails(1, "1 of the 2 places", "(6, 4)");
    }

    [Fact]
    public void ReportAndSurfaces_ShowTheComponentsWithTheirSpread()
    {
        Nkalman
            .Run([
                "fit",
                "sfpc",
                .. Data,
                .. Lake,
                .. Quick,
                "--bootstrap",
                "5",
                "--report",
                folder["r.html"],
                "--surfaces",
                folder["s.csv"],
            ])
            .Succeeds();
        string page = File.ReadAllText(folder["r.html"]);
        Assert.All(
            (string[])["Mesh and places", "Sd of component 2", "score 2", "Trend, about", "Season", "Offset"],
            words => Assert.Contains(words, page)
        );
        Assert.All(PlainCsv.Load(folder["s.csv"]).Numbers("component2_sd"), sd => Assert.InRange(sd, 1e-6, 0.1));
    }

    [Fact]
    public void SitesOutside_AreNamed_AndDroppedOnlyOnRequest()
    {
        string sites = folder.Write(
            "sites.csv",
            string.Join(
                '\n',
                File.ReadLines(Data[2])
                    .Select(line => line.StartsWith("B03,", StringComparison.Ordinal) ? "B03,6,4" : line)
            )
        );
        string[] fit = ["fit", "sfpc", Data[0], "--sites", sites, .. Lake, .. Quick, "--json"];
        Nkalman.Run(fit).Fails(1, "1 of the 24 sites", "B03 at (6, 4)", "--drop-outside");
        Nkalman dropped = Nkalman
            .Run([.. fit, "--drop-outside", "--out", folder["m.json"], "--report", folder["fit.html"]])
            .Succeeds();
        string[][] verbs =
        [
            ["score"],
            ["smooth"],
            ["smooth", "--states"],
            ["forecast", "--steps", "2"],
        ];
        Assert.All(verbs, verb =>
            Assert.Contains(
                "B03",
                Nkalman
                    .Run([.. verb, folder["m.json"], Data[0], "--sites", sites, "--report", folder["use.html"]])
                    .Succeeds()
                    .Errors
            )
        );
        Nkalman tried = Nkalman.Run("backtest", Data[0], "--sites", sites, "--model", folder["m.json"], "--steps", "1");
        Assert.All(tried.Succeeds().Column("mae"), error => Assert.True(error > 0));
        Assert.Contains("B03", dropped.Errors);
        var table = PlainCsv.Load(Data[0]);
        Assert.Equal(
            table.Series().ObservedCount - table.Series("B03").ObservedCount,
            (int)dropped.Json["observations"]!
        );
    }

    [Fact]
    public void WrongUsage_IsExplained()
    {
        Nkalman.Run(["fit", "sfpc", .. Data]).Fails(2, "--mesh", "--boundary");
        Nkalman.Run(["fit", "sfpc", .. Data, .. Lake, "--penalties", "1,2"]).Fails(2, "three numbers");
        Nkalman.Run(["fit", "sfpc", .. Data, "--mesh", Lake[1]]).Fails(1, "lake.geojson", "looks like GeoJSON");
        Nkalman
            .Run([
                "fit",
                "sfpc",
                .. Data,
                "--boundary",
                folder.Write("far.json", """{"type": "Polygon", "coordinates": [[[50, 50], [60, 50], [60, 60]]]}"""),
            ])
            .Fails(1, "24 of the 24 sites", "same coordinates");
        Assert.Equal(3, Nkalman.Run(["fit", "sfpc", .. Data, .. Lake, .. Quick, "--max-iterations", "1"]).Status);
    }

    private static string Sample(string name) => Path.Combine(Paths.Root, "samples", name);
}
