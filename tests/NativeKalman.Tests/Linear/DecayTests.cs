using MathNet.Numerics.LinearAlgebra.Double;
using NativeKalman.Persistence;
using NativeKalman.StateSpace;
using static NativeKalman.Tests.Linear.Models;

namespace NativeKalman.Tests.Linear;

/// <summary>States without shocks must reach zero, and not stick at a subnormal number.</summary>
public class DecayTests
{
    private const int Rows = 3000;

    public static TheoryData<string> Backends => TestBackends.Both;

    [Theory, MemberData(nameof(Backends))]
    public void DecayingStates_NeverBecomeSubnormal_AndKeepTheAnswer(string backend)
    {
        EngineOptions on = TestBackends.Get(backend);
        LinearModel model = Decaying(1).Model();
        foreach (double missing in (double[])[0, 0.1])
        {
            TimeSeries data = TextbookKalman.Sample(Decaying(1), Rows, missing);
            double expected = new TextbookKalman(model.Definition, data).LogLikelihood;
            foreach (EngineOptions options in (EngineOptions[])[on, on with { SquareRoot = true }])
            {
                FilterResult filter = model.Filter(data, options);
                StateEstimates smoothed = model.SmoothStates(data, options);
                Assert.Equal(options.SquareRoot, filter.UsedSquareRoot);
                Close.To(expected, filter.LogLikelihood, 1e-12);
                Close.To(expected, model.LogLikelihood(data, options), 1e-12);
                Assert.DoesNotContain(filter.Filtered.Variances.ToArray(), double.IsSubnormal);
                Assert.DoesNotContain(smoothed.Means.ToArray(), double.IsSubnormal);
                Assert.Equal([0, 0, 0], smoothed.Mean(Rows - 1).Skip(1));
            }
        }
    }

    [Theory, MemberData(nameof(Backends))]
    public void AStream_ReachesZeroToo_AndCanBeSavedOnTheWay(string backend)
    {
        var stream = new StreamingFilter(Decaying(1).Model(), TestBackends.Get(backend));
        for (int row = 0; row < Rows; row++)
        {
            stream.Update([Math.Sin(row)]);
            Assert.DoesNotContain(stream.Covariance.ToArray(), double.IsSubnormal);
            if (row % 150 == 0)
            {
                using var file = new MemoryStream();
                StreamFile.Save(stream, file);
                stream = StreamFile.Load(new MemoryStream(file.ToArray()), stream.Backend);
            }
        }

        Assert.Equal([0, 0, 0], stream.Mean[1..].ToArray());
    }

    [Theory, InlineData("managed", 1e-100), InlineData("native", 1e-100), InlineData("native", 1e100)]
    [InlineData("native", 1e-29), InlineData("native", 1e-150)]
    public void DataInExtremeUnits_KeepTheirAnswers(string backend, double unit)
    {
        Backend on = TestBackends.Get(backend);
        TimeSeries data = TextbookKalman.Sample(Decaying(1), 300, 0.1),
            scaled = Series([.. data.Values.ToArray().Select(y => y * unit)]);
        LinearModel plain = Decaying(1).Model(),
            model = Decaying(unit).Model();
        Close.To(
            new TextbookKalman(plain.Definition, data).LogLikelihood,
            model.LogLikelihood(scaled, on) + (data.ObservedCount * Math.Log(unit)),
            1e-11
        );
        Close.To(
            plain.SmoothStates(data, on).Variances.Span,
            [.. model.SmoothStates(scaled, on).Variances.ToArray().Select(variance => variance / unit / unit)],
            1e-10
        );
    }

    /// <summary>A level, a damped cycle and a lag of it.</summary>
    private static LinearDefinition Decaying(double unit) =>
        new()
        {
            Transition = DenseMatrix.OfRowArrays([1, 0, 0, 0], [0, 0.7, 0.4, 0], [0, -0.4, 0.7, 0], [0, 1, 0, 0]),
            ProcessCovariance = ModelMatrix.Diagonal(unit * unit, 0, 0, 0),
            Loadings = new[] { 1, 1, 0, 0.5 },
            NoiseVariance = unit * unit,
            Initial = InitialState.Known(DenseVector.Create(4, unit), DenseMatrix.CreateDiagonal(4, 4, unit * unit)),
        };
}
