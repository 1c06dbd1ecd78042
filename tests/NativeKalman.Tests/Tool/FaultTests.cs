using System.Text.Json.Nodes;

namespace NativeKalman.Tests.Tool;

/// <summary>
/// Every case of fixtures/faults/fits and tables, with default options, through the program on both backends. Other
/// suites hold the same cases inside the tests' process, so these run only when scripts/test-packages asks for them.
/// </summary>
public sealed class FaultTests : IDisposable
{
    private static readonly string Faults = Path.Combine(Paths.Root, "tests", "fixtures", "faults");
    private static readonly string[] Backends = ["managed", "native"];

    private readonly Scratch folder = new();

    public void Dispose() => folder.Dispose();

    [Theory(Explicit = true)]
    [InlineData("track", -330.604)]
    [InlineData("unix-time", -137.935)]
    [InlineData("constant", -105.313)]
    [InlineData("persistent", -246.024)]
    [InlineData("wpi", -379.860)]
    public void AFit_ReachesTheMaximum(string name, double logLikelihood) =>
        Assert.All(Fit(name), fit => Assert.Equal(logLikelihood, (double)fit["logLikelihood"]!, 1e-3));

    [Theory(Explicit = true)]
    [InlineData("track", "diffusion[1][1]", 7.15e13)]
    [InlineData("track", "noiseVariance[0]", 7.52)]
    [InlineData("unix-time", "noiseVariance[0]", 0.924)]
    [InlineData("lynx", "ma1", 0.9075)]
    [InlineData("lynx", "innovation", 0.1106)]
    public void AFit_GivesTheEstimate_AndAllStandardErrors(string name, string parameter, double value) =>
        Assert.All(Fit(name), fit =>
        {
            JsonArray estimates = fit["estimates"]!.AsArray();
            Assert.Equal(
                value,
                (double)estimates.Single(each => (string?)each!["name"] == parameter)!["estimate"]!,
                1e-3 * value
            );
            Assert.All(estimates, each => Assert.True((double?)each!["standardError"] > 0));
        });

    [Fact(Explicit = true)]
    public void AConstantBesideADiffuseLevel_IsAloneUndetermined() => Assert.All(Fit("constant"), fit =>
        {
            JsonNode? open = Assert.Single(fit["estimates"]!.AsArray(), each => each!["standardError"] is null);
            Assert.StartsWith("regression", (string?)open!["name"], StringComparison.Ordinal);
        });

    [Fact(Explicit = true)]
    public void ClusteredRoots_LoseNoDigits()
    {
        const string Files = "fits/clustered-roots.json fits/clustered-roots.csv";
        Assert.All(Run($"score {Files} --json"), run =>
            Assert.Equal(-56.472, (double)run.Succeeds().Json["logLikelihood"]!, 1e-3)
        );
        Assert.All(Run($"smooth {Files} --states"), run =>
            Assert.Equal(0.0208, run.Succeeds().Column("state2_sd")[2], 1e-4)
        );
    }

    // No command prints a gradient, but a search that follows a wrong one does not converge.
    [Fact(Explicit = true)]
    public void MixedGaps_AreFittedAlikeOnBothBackends()
    {
        JsonNode[] fits = Fit("mixed-gaps");
        Assert.Equal((double)fits[0]["logLikelihood"]!, (double)fits[1]["logLikelihood"]!, 1e-4);
    }

    [Fact(Explicit = true)]
    public void AClearPeriod_IsFound() =>
        Assert.All(Run("fit resonator fits/clear-period.csv --json"), run =>
            Assert.Contains(run.Succeeds().Json["components"]!.AsArray(), each =>
                Math.Abs((1 / (double)each!["frequency"]!) - 12) < 0.1
            )
        );

    // The time after the last shows that the times were read, and the header which columns were taken as series.
    [Theory(Explicit = true)]
    [InlineData("plain.xlsx", 2, "2024-")]
    [InlineData("date1904.xlsx", 2, "2024-")]
    [InlineData("code-row.csv", 2, "1/1/2020")]
    [InlineData("country-year.csv", 2, "2021")]
    [InlineData("numeric-ids.csv", 2, "2023-08-12")]
    [InlineData("hash-header.csv", 2, "06/15/23 12:00:00 PM")]
    [InlineData("logger.dat", 2, "2023-06-15 12:00:00")]
    [InlineData("buoy.txt", 3, "2023")]
    [InlineData("two-level-header.csv", 4, "2023-08-28")]
    public void ATable_IsReadAsItWasMeant(string file, int series, string next)
    {
        Assert.All(Run($"impute tables/{file}"), run => run.Succeeds());
        ToolProcess.Run(folder.Root, $"fit psmf tables/{file} --rank 1 --out model.json").Succeeds();
        Assert.All(Run($"forecast model.json tables/{file} --steps 1"), run =>
        {
            string[] row = run.Succeeds().Cells[^1];
            Assert.Equal(1 + (2 * series), row.Length);
            Assert.StartsWith(next, row[0], StringComparison.Ordinal);
        });
    }

    [Theory(Explicit = true)]
    [InlineData("impute tables/uncached-formulas.xlsx", 1, "C5")]
    [InlineData("impute tables/error-cell.xlsx", 1, "C5")]
    [InlineData("impute tables/damaged-member.gz", 1, "gzip")]
    [InlineData("fit linear tables/two-ids.csv --start calendar/level.json", 1, "--columns")]
    [InlineData("impute tables/logger.dat", 0, "RECORD")]
    [InlineData("impute tables/buoy.txt --quiet", 0, "99")]
    public void AFaultInATable_IsNamed(string line, int status, string words) => Assert.All(Run(line), run =>
        {
            Assert.Equal(status, run.Status);
            Assert.Contains(words, run.Errors, StringComparison.Ordinal);
        });

    [Theory(Explicit = true)]
    [InlineData("empty-polygon.geojson")]
    [InlineData("sliver.geojson")]
    public void APartOfABoundaryWithoutArea_IsPassedOverWithANote(string file)
    {
        var random = new Random(1);
        double Value(int i) => Math.Sin(i / 20) + random.NextDouble();
        IEnumerable<string> rows = Enumerable
            .Range(0, 30 * 20)
            .Select(i =>
                FormattableString.Invariant(
                    $"{i / 20},{10.4 + (0.8 * (i % 5))},{50.3 + (0.8 * (i % 20 / 5))},{Value(i)}\n"
                )
            );
        folder.Write("field.csv", "time,lon,lat,value\n" + string.Concat(rows));
        Assert.All(Run($"fit sfpc field.csv --boundary tables/{file}"), run =>
            Assert.Matches($"note: .*{file}", run.Succeeds().Errors)
        );
    }

    private JsonNode[] Fit(string name) =>
        [.. Run($"fit linear fits/{name}.csv --start fits/{name}.json --json").Select(run => run.Succeeds().Json)];

    private Nkalman[] Run(string line)
    {
        foreach (string file in Directory.GetFiles(Faults, "*", SearchOption.AllDirectories))
        {
            string copy = folder[Path.GetRelativePath(Faults, file)];
            Directory.CreateDirectory(Path.GetDirectoryName(copy)!);
            File.Copy(file, copy, overwrite: true);
        }

        return Array.ConvertAll(Backends, backend => ToolProcess.Run(folder.Root, $"{line} --backend {backend}"));
    }
}
