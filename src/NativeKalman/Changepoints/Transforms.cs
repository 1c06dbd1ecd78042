using NativeKalman.Statistics;

namespace NativeKalman.Changepoints;

/// <summary>Robust replacements, in place, for the values of a series that varies. Holes stay.</summary>
internal static class Transforms
{
    // The first values have too short a past, and are predicted from their future, in a mirror image.
    private const int Start = 32;

    /// <summary>Equal values share the middle of their ranks.</summary>
    public static void Rank(double[] column)
    {
        int[] order = Observed(column);
        double[] sorted = Array.ConvertAll(order, row => column[row]);
        Array.Sort(sorted, order);
        for (int first = 0, end = 0; first < order.Length; first = end)
        {
            while (end < order.Length && sorted[end] == sorted[first])
            {
                end++;
            }

            for (int i = first; i < end; i++)
            {
                column[order[i]] = (first + (double)end) / 2;
            }
        }
    }

    /// <summary>Keeps the size of a large step, which ranks would cut to 3.5 times the noise.</summary>
    public static void Clip(double[] column)
    {
        Standardize(column);
        foreach (ref double value in column.AsSpan())
        {
            value = Math.Clamp(value, -1, 1);
        }
    }

    /// <summary>The ranks of an autoregression's errors, in which cycles and drifts do not pass for spread.</summary>
    public static void RankErrors(double[] column)
    {
        // asinh is straight over the bulk and logarithmic beyond. Ranks would stretch a drift wherever it lingers.
        Standardize(column);
        int[] rows = Observed(column);
        double[] values = Array.ConvertAll(rows, row => Math.Asinh(column[row]));
        int mirrored = Math.Min(2 * Start, values.Length);
        double[] errors = new StepwiseAutoregression([.. values.Take(mirrored).Reverse(), .. values.AsSpan(1)]).Errors;
        for (int k = 0; k < rows.Length; k++)
        {
            column[rows[k]] = errors[mirrored - 2 + (k < mirrored / 2 ? -k : k)];
        }

        Rank(column);
    }

    private static void Standardize(double[] column)
    {
        var scaler = Scaler.Robust(column);
        foreach (ref double value in column.AsSpan())
        {
            value = Math.Clamp(scaler.Standardize(value), double.MinValue, double.MaxValue);
        }
    }

    private static int[] Observed(double[] column) =>
        [.. Enumerable.Range(0, column.Length).Where(row => !double.IsNaN(column[row]))];
}
