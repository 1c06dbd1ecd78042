using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Double;
using NativeKalman.Backends;
using NativeKalman.LinearAlgebra;

namespace NativeKalman.Changepoints;

/// <summary>A table with its leading principal components, which gather a change that many columns share.</summary>
internal sealed class Components(FeatureTable table, Backend backend)
{
    private const int Most = 10;

    // Holes shrink a component, so it leaves out a column whose share of holes changes by more than this.
    private const double HoleTolerance = 0.1;

    private readonly double[][] loadings = table.Width == 1 ? [] : Loadings(table, backend);

    public int Count => loadings.Length;

    /// <summary>Some rows of each column, less their mean, and the components of those.</summary>
    public (double[][] Columns, double[][] Components, double[][] Members) Over(int start, int split, int end)
    {
        double[][] columns = [.. Enumerable.Range(0, table.Width).Select(j => Read(j, start, end))];
        double[][] components = Array.ConvertAll(loadings, _ => new double[end - start]);
        List<double[]> members = [];
        for (int j = 0; j < columns.Length && Count > 0; j++)
        {
            double uneven = Holes(columns[j].AsSpan(..(split - start))) - Holes(columns[j].AsSpan((split - start)..));
            if (Math.Abs(uneven) <= HoleTolerance)
            {
                members.Add(Filled(columns[j]));
                for (int i = 0; i < Count; i++)
                {
                    Spans.AddScaled(loadings[i][j], members[^1], components[i]);
                }
            }
        }

        return (columns, components, [.. members]);
    }

    /// <summary>The leading right singular vectors of the table, with zeros in its holes.</summary>
    private static double[][] Loadings(FeatureTable table, Backend backend)
    {
        Matrix<double> filled = new DenseMatrix(table.Width, table.Rows, Filled(table.Values)).Transpose();
        return backend.LeadingSvd(filled, Most, RandomSource.Create(0)).V.ToColumnArrays();
    }

    private static double[] Filled(double[] values) =>
        Array.ConvertAll(values, value => double.IsNaN(value) ? 0 : value);

    private static double Holes(ReadOnlySpan<double> values) => (double)values.Count(double.NaN) / values.Length;

    private double[] Read(int column, int start, int end)
    {
        double[] values = new double[end - start];
        (double sum, int count) = (0, 0);
        for (int k = 0; k < values.Length; k++)
        {
            double value = values[k] = table.Values[((start + k) * table.Width) + column];
            (sum, count) = double.IsNaN(value) ? (sum, count) : (sum + value, count + 1);
        }

        double mean = sum / count;
        return Array.ConvertAll(values, value => value - mean);
    }
}
