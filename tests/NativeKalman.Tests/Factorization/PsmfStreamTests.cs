using System.Text.Json.Nodes;
using NativeKalman.Factorization;
using NativeKalman.Persistence;

namespace NativeKalman.Tests.Factorization;

public class PsmfStreamTests
{
    private static string Fixture => Path.Combine(Paths.Root, "tests", "fixtures", "v1", "psmf.json");

    [Theory]
    [MemberData(nameof(TestBackends.All), MemberType = typeof(TestBackends))]
    public void SavedLevel_GoesOnWithTheKnownTerms(string name)
    {
        PsmfStreamingFilter stream = new PsmfModel(PsmfModelTests.Level()).Stream(TestBackends.Get(name));
        double[] terms = [stream.Update([1]), stream.Update([2]), Reopen(stream).Update([3])];
        Close.To([-1.51551212348, -1.82708389914, -1.88900194803], terms, 1e-11);
    }

    [Theory]
    [MemberData(nameof(TestBackends.All), MemberType = typeof(TestBackends))]
    public void SavedAfterEveryRow_GivesTheSameBits(string name)
    {
        Backend backend = TestBackends.Get(name);
        foreach (string form in PsmfCase.Forms)
        {
            PsmfCase given = PsmfCase.Make(form, 9, 3, seed: 7);
            var model = new PsmfModel(
                given.Definition with
                {
                    LearningRate = given.Model.Dynamics.Parameters.IsEmpty ? 0 : 0.02,
                }
            );
            PsmfRun whole = model.Start(given.Data, backend);
            whole.Advance(given.Data.Values.Span);
            PsmfStreamingFilter stream = model.Stream(backend),
                unbroken = model.Stream(backend);
            for (int row = 0; row < given.Data.RowCount; row++)
            {
                stream.Update(given.Data.Row(row));
                unbroken.Update(given.Data.Row(row));
                stream = Reopen(stream);
            }

            Assert.Equal(ModelFile.ToJson(unbroken.ToModel()), ModelFile.ToJson(stream.ToModel()));
            Close.To(whole.Filter.Dictionary, stream.ToModel().Definition.Dictionary.ToColumnMajorArray(), 1e-11, form);
        }
    }

    [Theory]
    [MemberData(nameof(TestBackends.All), MemberType = typeof(TestBackends))]
    public void RecursiveLearning_TakesAdamsSteps(string name)
    {
        foreach (string form in (string[])["linear", "cosine", "harmonic", "dual"])
        {
            PsmfCase given = PsmfCase.Make(form, 6, 2, seed: 5);
            PsmfDefinition now = given.Definition;
            double[] theta = now.Dynamics.Parameters.ToArray(),
                mean = new double[theta.Length],
                square = new double[theta.Length];
            PsmfStreamingFilter stream = new PsmfModel(now with { LearningRate = 0.05 }).Stream(TestBackends.Get(name));
            for (int row = 0; row < 4; row++)
            {
                PsmfOracle oracle = new PsmfOracle(now, given.Move).Run(given.Data.Slice(row, 1));
                for (int i = 0; i < theta.Length; i++)
                {
                    double unit = form == "cosine" || (form == "harmonic" && i % 3 == 1) ? 1 / (2000 * Math.PI) : 1,
                        g = unit * oracle.Gradient[i];
                    (mean[i], square[i]) = ((0.9 * mean[i]) + (0.1 * g), (0.999 * square[i]) + (0.001 * g * g));
                    theta[i] +=
                        0.05
                        * unit
                        * mean[i]
                        / (1 - Math.Pow(0.9, row + 1))
                        / (Math.Sqrt(square[i] / (1 - Math.Pow(0.999, row + 1))) + 1e-8);
                }

                now = oracle.Now with { Dynamics = now.Dynamics.With(theta), Step = now.Step + 1 };
                stream.Update(given.Data.Row(row));
            }

            Close.To(theta, stream.ToModel().Dynamics.Parameters.Span, 1e-8, form);
        }
    }

    [Theory]
    [MemberData(nameof(TestBackends.Both), MemberType = typeof(TestBackends))]
    public void Rows_AreFilledFromThePast_WithoutAllocating(string name)
    {
        foreach (string form in PsmfCase.Forms)
        {
            PsmfCase given = PsmfCase.Make(form, 9, 3, seed: 6);
            PsmfStreamingFilter stream = given.Model.Stream(TestBackends.Get(name));
            double[] filled = new double[9],
                sd = new double[9];
            stream.Update(given.Data.Row(0), filled, sd);
            long before = GC.GetAllocatedBytesForCurrentThread();
            for (int row = 1; row < given.Data.RowCount; row++)
            {
                stream.Update(given.Data.Row(row), filled, sd);
            }

            Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
            PsmfDefinition end = given.Oracle().Now;
            var x = end.StateMean.SubVector(0, 3);
            var p = end.StateCovariance.SubMatrix(0, 3, 0, 3);
            for (int i = 0; i < 9; i++)
            {
                var c = end.Dictionary.Row(i);
                double value = given.Data[given.Data.RowCount - 1, i];
                double variance =
                    (c * p * c)
                    + (x * end.DictionaryCovariance * x)
                    + (end.DictionaryCovariance * p).Trace()
                    + end.NoiseVariance[i];
                double[] expected = double.IsNaN(value)
                    ? [end.Mean![i] + (end.Scale![i] * (c * x)), end.Scale[i] * Math.Sqrt(variance)]
                    : [value, 0];
                Close.To(expected, [filled[i], sd[i]], double.IsNaN(value) ? 1e-9 : 0, form);
            }
        }
    }

    [Theory]
    [MemberData(nameof(TestBackends.Both), MemberType = typeof(TestBackends))]
    public void RefusedRow_LeavesTheStreamAsItWas(string name)
    {
        PsmfStreamingFilter stream = new PsmfModel(PsmfModelTests.Level()).Stream(TestBackends.Get(name));
        double[] row = [1];
        stream.Update(row, row, new double[1]);
        Assert.Throws<NumericalException>(() => stream.Update([1e200]));
        Assert.Throws<ArgumentException>(() => stream.Update([double.PositiveInfinity]));
        Assert.Throws<ArgumentException>(() => stream.Update([1, 2]));
        Assert.Throws<ArgumentException>(() => stream.Update([1], row, row));
        Close.To(-1.82708389914, stream.Update([2]), 1e-11);
    }

    [Theory]
    [MemberData(nameof(TestBackends.Both), MemberType = typeof(TestBackends))]
    public void Fixture_OpensWithTheSameResults(string name)
    {
        var model = ModelFile.Load<PsmfModel>(Fixture);
        Assert.True(
            JsonNode.DeepEquals(JsonNode.Parse(File.ReadAllText(Fixture)), JsonNode.Parse(ModelFile.ToJson(model)))
        );
        Close.To(-825.738046871147, model.LogLikelihood(PsmfCase.SmallData, TestBackends.Get(name)), 1e-10);
    }

    [Fact]
    public void DamagedFile_IsTakenOrRefusedInOneLine() =>
        JsonMutations.Check(File.ReadAllText(Fixture), text => ModelFile.Parse(text));

    [Fact]
    public void CustomDynamics_MustBeGivenAgainAfterLoading()
    {
        PsmfCase given = PsmfCase.Make("dual", 3, 1, seed: 0);
        var loaded = ModelFile.Parse<PsmfModel>(ModelFile.ToJson(given.Model));
        Assert.Contains(
            "PsmfDynamics.Custom",
            Assert.Throws<NotSupportedException>(() => loaded.LogLikelihood(given.Data)).Message,
            StringComparison.Ordinal
        );
    }

    private static PsmfStreamingFilter Reopen(PsmfStreamingFilter stream)
    {
        PsmfModel saved = stream.ToModel(),
            loaded = ModelFile.Parse<PsmfModel>(ModelFile.ToJson(saved));
        return (
            saved.Dynamics.Function is { } function
                ? new PsmfModel(
                    loaded.Definition with
                    {
                        Dynamics = PsmfDynamics.Custom(function, loaded.Dynamics.Parameters.Span),
                    }
                )
                : loaded
        ).Stream(stream.Backend);
    }
}
