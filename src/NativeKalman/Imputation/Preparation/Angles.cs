namespace NativeKalman.Imputation;

/// <summary>Fills series of directions, in degrees, through their cosines and sines.</summary>
/// <param name="data">The table.</param>
/// <param name="series">Those of its series that are angles.</param>
internal sealed class Angles(TimeSeries data, int[] series)
{
    /// <summary>
    /// On a circle of this radius an arc is as long as its angle in degrees, so errors keep that unit.
    /// </summary>
    private const double Radius = 180 / Math.PI;

    /// <summary>The variance of a direction of which nothing is known.</summary>
    private const double UniformVariance = 360.0 * 360 / 12;

    /// <summary>
    /// A table like the data with each angle's cosine in its place, and the sines after all the series.
    /// </summary>
    public TimeSeries Unfold(TimeSeries table)
    {
        if (series.Length == 0)
        {
            return table;
        }

        int d = data.SeriesCount,
            width = d + series.Length;
        double[] values = new double[Require.Size((long)data.RowCount * width, "The table")];
        for (int row = 0; row < data.RowCount; row++)
        {
            Span<double> cells = values.AsSpan(row * width, width);
            table.Row(row).CopyTo(cells);
            for (int j = 0; j < series.Length; j++)
            {
                (double sin, double cos) = double.SinCosPi(cells[series[j]] / 180);
                (cells[series[j]], cells[d + j]) = (Radius * cos, Radius * sin);
            }
        }

        return new TimeSeries(data.Timeline, values, width)
        {
            Names = [.. data.Names, .. series.Select(i => $"{data.Names[i]} (sine)")],
        };
    }

    /// <summary>
    /// The means and variances of the data's series from those of the unfolded table. An angle is from 0 to 360, or
    /// from -180 to 180 if its series has a negative value, and its variance is to first order.
    /// </summary>
    public (double[] Means, double[] Variances) Fold(Estimates unfolded)
    {
        int d = data.SeriesCount;
        double[] means = new double[data.Values.Length],
            variances = new double[means.Length];
        bool[] isSigned = Array.ConvertAll(series, i => Array.Exists(SeriesColumn.Of(data, i), angle => angle < 0));
        for (int row = 0; row < data.RowCount; row++)
        {
            ReadOnlySpan<double> mean = unfolded.Means.Span[(row * unfolded.ColumnCount)..],
                variance = unfolded.Variances.Span[(row * unfolded.ColumnCount)..];
            mean[..d].CopyTo(means.AsSpan(row * d));
            variance[..d].CopyTo(variances.AsSpan(row * d));
            for (int j = 0; j < series.Length; j++)
            {
                (double x, double y) = (mean[series[j]], mean[d + j]);
                double angle = double.RadiansToDegrees(Math.Atan2(y, x)),
                    square = (x * x) + (y * y);
                double spread =
                    Radius * Radius * ((y * y * variance[series[j]]) + (x * x * variance[d + j])) / (square * square);
                means[(row * d) + series[j]] = angle < 0 && !isSigned[j] ? angle + 360 : angle;
                variances[(row * d) + series[j]] = square == 0 ? UniformVariance : Math.Min(spread, UniformVariance);
            }
        }

        return (means, variances);
    }
}
