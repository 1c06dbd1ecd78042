using NativeKalman.Backends;
using NativeKalman.Tests.Backends.Loading;

namespace NativeKalman.Tests.Backends;

public sealed class TuningTests
{
    private static string Fixture => Path.Combine(Paths.Root, "tests", "fixtures", "tuning", "v1.json");

    [Fact]
    public void TheStoredFile_Loads_AndIsWrittenAsItWas()
    {
        var tuning = BlasTuning.Load(Fixture);
        BlasCrossovers expected = new()
        {
            Multiply = 200,
            TriangularSolve = 280,
            Cholesky = BlasCrossovers.Never,
            Svd = 140,
            SymmetricEigen = 70,
        };
        Assert.Equal(("openblas", 2, expected), (tuning.Blas, tuning.Threads, tuning.Crossovers));
        Assert.Equal(File.ReadAllText(Fixture).ReplaceLineEndings("\n"), tuning.ToJson());
    }

    [Theory]
    [InlineData("nativekalman-tuning", "nativekalman", "its format")]
    [InlineData("\"version\": 1", "\"version\": 2", "reads version 1")]
    [InlineData("\"openblas\"", "3", "blas must")]
    [InlineData("\"crossovers\"", "\"orders\"", "crossovers must")]
    [InlineData("200", "0", "crossovers.multiply must")]
    [InlineData("200", "1e99", "crossovers.multiply must")]
    [InlineData("\"svd\"", "\"sdv\"", "crossovers.sdv is none of multiply")]
    [InlineData("}", "", "LineNumber")]
    public void ADamagedFile_IsRefusedWithItsFault(string text, string replacement, string words)
    {
        using var folder = new Support.Scratch();
        folder.Write("tuning.json", File.ReadAllText(Fixture).Replace(text, replacement));
        string message = Assert.Throws<InvalidDataException>(() => BlasTuning.Load(folder["tuning.json"])).Message;
        Assert.Contains($"{folder["tuning.json"]} is not a valid tuning file", message);
        Assert.Contains(words, message);
    }

    [Fact]
    public void TheEnvironmentsFile_HoldsOnlyForTheBlasThatWasMeasured()
    {
        string under = $"NATIVEKALMAN_TUNING={Fixture} NATIVEKALMAN_BLAS=";
        Assert.Contains(
            "products 200, triangular solves 280, Cholesky never",
            Info.Under(under + TestBackends.Get("native-openblas").Blas!.Path)
        );
        Assert.Matches(
            $"products {new BlasCrossovers().Multiply}, .* was measured for openblas",
            Info.Under(under + TestBackends.Get("native-mkl").Blas!.Path)
        );
    }

    [Fact]
    public void AnAbsentFile_IsReported() =>
        Assert.Matches(
            "Backend managed .*absent.json.* It is named by NATIVEKALMAN_TUNING",
            Info.Under(
                $"NATIVEKALMAN_TUNING=absent.json NATIVEKALMAN_BLAS={TestBackends.Get("native-openblas").Blas!.Path}"
            )
        );

    [Theory]
    [InlineData(new[] { 24, 36, 50 }, 24)]
    [InlineData(new[] { 36, 50, 140, 200, 280 }, 140)]
    [InlineData(new[] { 100, 1120 }, 1120)]
    [InlineData(new[] { 560, 800 }, BlasCrossovers.Never)]
    public void TheCrossover_StartsALastingRunOfGains(int[] gains, int crossover) =>
        Assert.Equal(crossover, CrossoverSearch.Crossover(gains.Contains));

    /// <summary>
    /// A BLAS that does nothing at large orders wins whatever the machine's load, so no time is asserted.
    /// </summary>
    [Fact]
    public void Tune_WritesAFileThatLoads()
    {
        using var libraries = new LibraryFolder();
        string source = BlasStandIn.Source("_", skipAbove: 20);
        string blas = libraries.Compile(
            "libidle.so",
            source,
            $"-DREAL=\"{TestBackends.Get("native-openblas").Blas!.Path}\""
        );
        string file = libraries.Place("tuning.json");
        Assert.Contains("to the BLAS from order", Nkalman.Run("tune", "--blas", blas, "--out", file).Succeeds().Output);
        var tuning = BlasTuning.Load(file);
        Assert.Equal("other", tuning.Blas);
        Assert.All(BlasRoutine.All, routine => Assert.InRange(routine.Get(tuning.Crossovers), 24, 200));
    }

    [Fact]
    public void WithoutABlas_ThereIsNothingToMeasure()
    {
        Backend backend = TestBackends.Get("native-baseline");
        Assert.Null(backend.Crossovers);
        Assert.Throws<ArgumentException>(() =>
            BlasTuning.Measure(backend, null, TestContext.Current.CancellationToken)
        );
        Nkalman.Run("tune", "--blas", "none").Fails(1, "no BLAS");
    }
}
