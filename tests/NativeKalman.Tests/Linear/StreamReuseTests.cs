using NativeKalman.Engine;
using NativeKalman.Persistence;
using NativeKalman.StateSpace;
using NativeKalman.Tests.LinearAlgebra;
using static NativeKalman.Tests.Linear.Models;

namespace NativeKalman.Tests.Linear;

/// <summary>A stream keeps its pass from row to row, which must never show in a result.</summary>
public class StreamReuseTests
{
    public static TheoryData<string> Backends => TestBackends.Both;

    [Theory, InlineData(3), InlineData(45)]
    public async Task StreamsThatTakeTurns_OnAnyThread_EachMatchTheTextbook(int states)
    {
        LinearDefinition[] models = [Known(states, 3, 1), Known(states, 3, 2), Known(states + 9, 3, 3)];
        StreamingFilter[] streams = [.. models.Select(model => new StreamingFilter(model.Model()))];
        TimeSeries data = TextbookKalman.Sample(models[0], 12, 0.2);
        var random = new Random(1);
        while (streams.Where(stream => stream.RowCount < data.RowCount).ToArray() is { Length: > 0 } unfinished)
        {
            StreamingFilter stream = unfinished[random.Next(3) > 0 ? 0 : ^1];
            double Next() => stream.Update(data.Row((int)stream.RowCount));
            _ = random.Next(4) > 0 ? Next() : await Task.Factory.StartNew(Next, TaskCreationOptions.LongRunning);
        }

        foreach (StreamingFilter stream in streams)
        {
            Close.To(new TextbookKalman(stream.Model.Definition, data).LogLikelihood, stream.LogLikelihood, 1e-12);
        }
    }

    [Theory, InlineData(12), InlineData(30)]
    public void ASeasonalModel_MatchesTheTextbook_AndGoesOnExactlyWhenRestored(int states)
    {
        LinearDefinition seasonal = Known(states, 2, 1) with
        {
            Transition = Matrices
                .Identity(states)
                .MapIndexed(
                    (i, j, _) =>
                        i == 0 ? -1.0
                        : i == j + 1 ? 1
                        : 0
                ),
            ProcessCovariance = ModelMatrix.Diagonal([0.5, .. new double[states - 1]]),
        };
        TimeSeries data = TextbookKalman.Sample(seasonal, 70, 0.2);
        StreamingFilter whole = new(seasonal.Model()),
            restored = new(seasonal.Model());
        double[] terms = [.. Enumerable.Range(0, data.RowCount).Select(row => whole.Update(data.Row(row)))];
        for (int row = 0; row < data.RowCount; row++)
        {
            Assert.Equal(terms[row], restored.Update(data.Row(row)));
            using var file = new MemoryStream();
            StreamFile.Save(restored, file);
            restored = StreamFile.Load(new MemoryStream(file.ToArray()));
        }

        var textbook = new TextbookKalman(seasonal, data);
        Close.To(textbook.LogLikelihood, whole.LogLikelihood, 1e-11);
        Close.To(textbook.Smooth().Means.AsSpan(^states), whole.Mean, 1e-8);
    }

    [Theory, MemberData(nameof(Backends))]
    public void ARefusedRow_LeavesNoTrace(string backend)
    {
        LinearModel model = Known(3, 1, 1).Model();
        StreamingFilter plain = new(model, TestBackends.Get(backend)),
            troubled = new(model, TestBackends.Get(backend));
        double[] values = [0.3, -1, 2];
        Array.ForEach(values, value => plain.Update([value]));
        Array.ForEach(values, value => troubled.Update([value]));
        Assert.Throws<NumericalException>(() => troubled.Update([1e200]));
        Assert.Equal(plain.Covariance, troubled.Covariance);
        Assert.Equal(plain.Residuals, troubled.Residuals);
        Assert.Equal(troubled.Update([0.5]), plain.Update([0.5]));
    }

    [Theory, InlineData(1, false), InlineData(1e12, true)]
    public void ExactValuesThatShocksRenew_NeedTheSquareRootOnlyAfterAVagueStart(double start, bool factored)
    {
        // ARMA(1, 1), whose first state is the value itself.
        var arma = new LinearDefinition
        {
            Transition = Matrices.Of(
                new[,]
                {
                    { 0.6, 1 },
                    { 0, 0 },
                }
            ),
            ProcessCovariance = Matrices.Of(
                new[,]
                {
                    { 1, 0.4 },
                    { 0.4, 0.16 },
                }
            ),
            Loadings = new[] { 1.0, 0 },
            NoiseVariance = 0,
            Initial = InitialState.Known(new double[2], ModelMatrix.Diagonal(start, 1)),
        };
        TimeSeries data = TextbookKalman.Sample(arma, 100, 0.1);
        var stream = new StreamingFilter(arma.Model());
        Array.ForEach(data.Values.ToArray(), value => stream.Update([value]));
        Assert.Equal(factored, KalmanState.IsFactored(stream.State));
        Close.To(new TextbookKalman(stream.Model.Definition, data).LogLikelihood, stream.LogLikelihood, 1e-9);
    }

    [Fact]
    public void AFileThatCarriesCorrelatedNoiseAsStates_GoesOn()
    {
        LinearDefinition panel = Known(2, 9, 1) with
        {
            NoiseVariance = ModelMatrix.Empty,
            NoiseCovariance = Matrices.Covariance(9, 2),
        };
        TimeSeries data = TextbookKalman.Sample(panel, 6, 0.2);
        foreach (bool withNoiseStates in (bool[])[true, false])
        {
            var stream = new StreamingFilter(panel.Model(), default, withNoiseStates);
            for (int row = 0; row < data.RowCount; row++)
            {
                stream.Update(data.Row(row));
                using var file = new MemoryStream();
                StreamFile.Save(stream, file);
                stream = StreamFile.Load(new MemoryStream(file.ToArray()));
            }

            Assert.Equal(withNoiseStates ? 11 : 2, stream.EngineStates);
            Close.To(new TextbookKalman(panel, data).LogLikelihood, stream.LogLikelihood, 1e-11);
        }
    }

    private static LinearDefinition Known(int states, int series, int seed) =>
        Stable(states, series, seed) with
        {
            Initial = InitialState.Known(new double[states], Matrices.Covariance(states, seed + 5)),
        };
}
