namespace NativeKalman.Imputation;

/// <summary>
/// How large the standardised prediction errors are near a cell, as the logarithm of their mean square.
/// </summary>
internal static class LocalVolatility
{
    private const double Decay = 0.96;

    // The weight of the expected square, 1, in values; and the largest square that counts.
    private const double Prior = 3;
    private const double Cap = 25;

    /// <summary>In the same series, with weights that fade in both directions.</summary>
    public static double[] Around(double[] innovations)
    {
        int n = innovations.Length;
        double[] squares = new double[n],
            weights = new double[n];
        foreach (int direction in new[] { 1, -1 })
        {
            (double square, double weight) = (0, 0);
            for (int t = direction > 0 ? 0 : n - 1; t >= 0 && t < n; t += direction)
            {
                (squares[t], weights[t]) = (squares[t] + square, weights[t] + weight);
                bool seen = !double.IsNaN(innovations[t]);
                square = Decay * (square + (seen ? Math.Min(Cap, innovations[t] * innovations[t]) : 0));
                weight = Decay * (weight + (seen ? 1 : 0));
            }
        }

        for (int t = 0; t < n; t++)
        {
            squares[t] = Math.Log((squares[t] + Prior) / (weights[t] + Prior));
        }

        return squares;
    }

    /// <summary>In all series at a row and its two neighbours.</summary>
    public static double[] Across(double[][] innovations)
    {
        int n = innovations[0].Length;
        double[] squares = new double[n + 2],
            weights = new double[n + 2];
        foreach (double[] series in innovations)
        {
            for (int t = 0; t < n; t++)
            {
                if (!double.IsNaN(series[t]))
                {
                    (squares[t + 1], weights[t + 1]) = (
                        squares[t + 1] + Math.Min(Cap, series[t] * series[t]),
                        weights[t + 1] + 1
                    );
                }
            }
        }

        return
        [
            .. Enumerable
                .Range(0, n)
                .Select(t =>
                    Math.Log(
                        (squares[t] + squares[t + 1] + squares[t + 2] + Prior)
                            / (weights[t] + weights[t + 1] + weights[t + 2] + Prior)
                    )
                ),
        ];
    }
}
