using MathNet.Numerics.LinearAlgebra;
using NativeKalman.Changepoints;

namespace NativeKalman.Tests.Changepoints;

public class BrokenLineTests
{
    private static readonly double[] Times = [.. Enumerable.Range(0, 24).Select(k => k + (0.4 * Math.Sin(k * k)))];
    private static readonly double[] Values = [.. Times.Select(t => Math.Cos(t * t) + (0.3 * Math.Abs(t - 9)))];

    [Theory]
    [InlineData(3)]
    [InlineData(15)]
    public void EveryShape_MatchesADenseRegression(int split)
    {
        Func<int, double> one = _ => 1,
            time = k => Times[k],
            step = k => k < split ? 0 : 1,
            ramp = k => step(k) * (Times[k] - Times[split - 1]);
        var fits = new BrokenLine(Times, Values);
        (BreakShape Shape, Func<int, double>[] Without, Func<int, double>[] Added)[] designs =
        [
            (BreakShape.FlatStep, [one], [step]),
            (BreakShape.Step, [one, time], [step]),
            (BreakShape.Kink, [one, time], [ramp]),
            (BreakShape.Free, [one, time], [step, ramp]),
        ];
        foreach ((BreakShape shape, Func<int, double>[] without, Func<int, double>[] added) in designs)
        {
            Vector<double> whole = Residuals(0, 24, without),
                parts = Residuals(0, 24, [.. without, .. added]);
            Assert.All(whole.Zip(fits.Residuals(shape)), pair => Assert.Equal(pair.First, pair.Second, 1e-10));
            Assert.All(parts.Zip(fits.Residuals(shape, split)), pair => Assert.Equal(pair.First, pair.Second, 1e-10));
            Assert.Equal(24 * Math.Log(whole * whole / (parts * parts)), fits.Gain(shape, split), 1e-6);
        }
    }

    [Fact]
    public void Partitions_MatchEnumeration_AndKeepTheirEdges()
    {
        double Cost(params int[] edges) =>
            edges.Zip(edges.Skip(1), (start, end) => Residuals(start, end, [_ => 1, k => Times[k]])).Sum(r => r * r)
            / 24;
        var trace = new Trace(0, [.. Enumerable.Range(0, 24)], Times, Values);
        (int[] Splits, double Cost)[] found = [.. new LinePartitions([trace], [0, 14, 24], 4).ByCount()];
        int[][] pairs =
        [
            .. from a in Enumerable.Range(1, 23)
            from b in Enumerable.Range(a, 24 - a)
            let edges = new[] { 0, a, b, 14, 24 }.Order().ToArray()
            where edges.Zip(edges.Skip(1)).All(pair => pair.Second - pair.First >= 4)
            select edges,
        ];
        Assert.Equal(4, found.Length);
        Assert.Equal(Cost(0, 14, 24), found[0].Cost, 1e-12);
        Assert.Equal(pairs.Min(Cost), found[2].Cost, 1e-12);
        Assert.Equal(pairs.MinBy(Cost)!.Except([0, 14, 24]), found[2].Splits);
    }

    private static Vector<double> Residuals(int start, int end, Func<int, double>[] terms)
    {
        Matrix<double> x = Matrix<double>.Build.Dense(end - start, terms.Length, (k, j) => terms[j](start + k));
        Vector<double> y = Vector<double>.Build.Dense(Values[start..end]);
        return y - (x * x.QR().Solve(y));
    }
}
