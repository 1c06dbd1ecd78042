using System.Text.Json.Nodes;

namespace NativeKalman.Tests.Imputation;

public sealed class ImputeCommandTests : IDisposable
{
    private static readonly string Model = Paths.Reference("psmf-small/model.json");
    private static readonly string Data = Paths.Reference("psmf-small/data.csv");

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("--method", "factor")]
    [InlineData("--method", "psmf")]
    [InlineData("--method", "rpsmf")]
    [InlineData("--stream", "--quiet")]
    public void ObservedCells_ComeOutAsTheyWentIn(params string[] options)
    {
        string[][] given = [.. File.ReadAllLines(Data).Select(line => line.Split(','))];
        string[][] filled = Nkalman.Run(["impute", Data, "--sd", scratch["sd.csv"], .. options]).Succeeds().Cells;
        PlainCsv sd = PlainCsv.Load(scratch["sd.csv"]);
        Assert.Equal(given[0], sd.Header);
        Assert.Equal(given.Length, filled.Length);
        for (int row = 4; row < given.Length; row++)
        {
            for (int column = 1; column < given[0].Length; column++)
            {
                bool hole = given[row][column] == "";
                Assert.Equal(hole, filled[row][column] != given[row][column]);
                Assert.Equal(hole, sd.Rows[row - 1][column] is not ("0" or ""));
            }
        }
    }

    [Fact]
    public void ANewUsersSlips_AreNamed()
    {
        const string Field = "time,x,y,value\n1,0,0,5\n1,1,2,6\n2,0,0,4\n2,1,2,7\n";
        Assert.Contains("Its coordinates count as series", Nkalman.Pipe(Field, "impute", "-").Succeeds().Errors);
        Nkalman workbook = Nkalman.Run("impute", Data, "--stream", "--out", scratch["f.xlsx"]).Succeeds();
        Assert.Contains("f.xlsx will hold plain text", workbook.Errors);
        Nkalman.Run("impute", Data, "--stream", "--rank", "99").Fails(1, "The rank is 99");
        string other = Paths.Reference("resonator-rectangle/model.json");
        Nkalman.Run("impute", Data, "--start", other).Fails(1, "\"resonator\", but a model of kind \"psmf\" is needed");
    }

    [Fact]
    public void SummaryAndReport_GiveTheEstimatedError()
    {
        JsonNode json = Nkalman
            .Run("impute", Data, "--start", Model, "--out", scratch["f.csv"], "--json", "--report", scratch["r.html"])
            .Succeeds()
            .Json;
        Assert.Equal(("psmf", 2), ((string?)json["method"], (int)json["rank"]!));
        Assert.True((double)json["estimatedRmse"]! > 0 && (double)json["interpolationRmse"]! > 0);
        string page = File.ReadAllText(scratch["r.html"]);
        Assert.All(["Where the holes were", "The fills", "Estimated error"], words =>
            Assert.Contains(words, page, StringComparison.Ordinal)
        );
    }

    [Fact]
    public void Default_IsTheFactorMethod()
    {
        JsonNode json = Nkalman.Run("impute", Data, "--rank", "2", "--out", scratch["f.csv"], "--json").Succeeds().Json;
        Assert.Equal(("factor", 2), ((string?)json["method"], (int)json["rank"]!));
        Nkalman.Run("impute", Data, "--rank", "9").Fails(1, "at most 4");
        Nkalman.Run("impute", Data, "--method", "factor", "--passes", "3").Fails(2, "--passes");
    }

    [Fact]
    public void SavedStream_GoesOnAsIfItHadNotStopped()
    {
        string[] lines = File.ReadAllLines(Data);
        string Stream(IEnumerable<string> rows, params string[] options) =>
            Nkalman
                .Pipe(string.Join('\n', rows.Prepend(lines[0])) + "\n", ["impute", "-", "--stream", .. options])
                .Succeeds()
                .Output[(lines[0].Length + 1)..];

        string first = Stream(lines[1..18], "--method", "rpsmf", "--start", Model, "--save", scratch["m.json"]);
        Assert.Equal(
            Stream(lines[1..], "--method", "rpsmf", "--start", Model),
            first + Stream(lines[18..], "--start", scratch["m.json"])
        );
    }

    [Fact]
    public void Stream_NamesTheRowThatOverflows_AndWarnsOfWhatItCannotFill()
    {
        Nkalman run = Nkalman.Pipe(
            "time,y1,y2,y3,y4,y5,y6\n1,1,1,1,1,1,1\n2,1.5e200,1,1,1,1,1\n",
            "impute",
            "-",
            "--stream",
            "--start",
            Model
        );
        Assert.Equal((1, 2), (run.Status, run.Cells.Length));
        Assert.Contains("row 3: The filter overflows:", run.Errors, StringComparison.Ordinal);
        run = Nkalman.Pipe("time,a,b\n1,1,\n2,,5\n3,2,\n", "impute", "-", "--stream").Succeeds();
        Assert.Equal("time,a,b\n1,1,\n2,1,5\n3,2,5\n", run.Output);
        Assert.Contains("stay empty", run.Errors, StringComparison.Ordinal);
    }

    [Fact]
    public void OptionsThatDoNotGoTogether_AreRefused()
    {
        Nkalman.Run("impute", Data, "--stream", "--passes", "3").Fails(2, "--passes", "--stream");
        Nkalman.Run("impute", Data, "--stream", "--json").Fails(2, "--json", "--out");
        Nkalman.Run("impute", Data, "--save", scratch["m.json"]).Fails(2, "--save");
        Nkalman.Run("impute", Data, "--sd", "-").Fails(2, "--sd");
    }
}
