using MathNet.Numerics.LinearAlgebra;
using NativeKalman.Changepoints;

namespace NativeKalman.Tests.Changepoints;

public class PartitionTests
{
    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Searches_FindTheBestOfAllPartitions(bool joint)
    {
        const int Rows = 26,
            Least = 4;
        var partitions = new Partitions(Least, null, default);
        for (int seed = 0; seed < 30; seed++)
        {
            SegmentCost cost = Table(Rows, 2, joint, seed).Over([.. Enumerable.Range(0, Rows + 1)]);
            IEnumerable<int[]> From(int start) =>
                Enumerable
                    .Range(start + Least, Math.Max(0, Rows - start - (2 * Least) + 1))
                    .SelectMany(split => From(split).Select(rest => (int[])[split, .. rest]))
                    .Append([]);
            double Total(int[] splits) => splits.Prepend(0).Zip(splits.Append(Rows), cost.Of).Sum();
            int[][] all = [.. From(0)];
            foreach (double penalty in (double[])[0.1, 3, 12])
            {
                Assert.Equal(
                    all.MinBy(splits => Total(splits) + (penalty * splits.Length)),
                    partitions.Penalized(cost, penalty)
                );
            }

            foreach (int count in (int[])[1, 2, 5, 6])
            {
                Assert.Equal(all.Where(splits => splits.Length == count).MinBy(Total), partitions.Counted(cost, count));
            }
        }
    }

    [Fact]
    public void JointCost_IsTheLogDeterminantOfTheCovariance()
    {
        FeatureTable table = Table(5000, 4, joint: true, seed: 1);
        Matrix<double> x = Matrix<double>.Build.DenseOfRowMajor(5000, 4, table.Values).SubMatrix(100, 4900, 0, 4);
        Matrix<double> covariance =
            (x.TransposeThisAndMultiply(x) / 4900) - (x.ColumnSums() / 4900).OuterProduct(x.ColumnSums() / 4900);
        double expected = 4900 * Math.Log((covariance + (1e-3 * Matrix<double>.Build.DenseIdentity(4))).Determinant());
        Close.To(expected, table.Over(0, 100, 5000).Of(1, 2), 1e-5);
    }

    [Fact]
    public void ShortSegments_GainNoMoreFromNoiseThanLongOnes()
    {
        const int Length = 8,
            Segments = 4000;
        Random random = RandomSource.Create(2);
        var table = new FeatureTable(
            [.. Enumerable.Range(0, Length * Segments * 3).Select(_ => 30 * random.NextGaussian())],
            3,
            Joint: true
        );
        SegmentCost cost = table.Over([.. Enumerable.Range(0, Segments + 1).Select(i => i * Length)]);
        double gain = (cost.Of(0, Segments) - Enumerable.Range(0, Segments).Sum(i => cost.Of(i, i + 1))) / Segments;
        Assert.InRange(gain, table.ParameterCount - 0.5, table.ParameterCount + 0.5);
    }

    private static FeatureTable Table(int rows, int width, bool joint, int seed)
    {
        Random random = RandomSource.Create(seed);
        double Value(int cell) =>
            !joint && random.NextDouble() < 0.2 ? double.NaN : random.NextGaussian() + (2 * (cell / width / 7 % 2));
        return new FeatureTable([.. Enumerable.Range(0, rows * width).Select(Value)], width, joint);
    }
}
