namespace NativeKalman.Imputation;

/// <summary>The stretches of missing values in a series.</summary>
internal static class Holes
{
    /// <summary>The first row of each, and the row after its last.</summary>
    public static IEnumerable<(int First, int End)> Of(double[] column)
    {
        for (int end = 0; column.AsSpan(end).IndexOf(double.NaN) is >= 0 and int skipped; )
        {
            int first = end + skipped,
                length = column.AsSpan(first).IndexOfAnyExcept(double.NaN);
            end = length < 0 ? column.Length : first + length;
            yield return (first, end);
        }
    }

    /// <summary>Fills them with the expectation of a first-order autoregression about zero.</summary>
    public static void Bridge(double[] u, double phi)
    {
        foreach ((int first, int end) in Of(u))
        {
            double whole = Math.Pow(phi, end - first + 1),
                link = first > 0 && end < u.Length ? whole : 0;
            (double before, double after) = (first > 0 ? u[first - 1] : 0, end < u.Length ? u[end] : 0);
            (double left, double right) = (
                (before - (link * after)) / (1 - (link * link)),
                (after - (link * before)) / (1 - (link * link))
            );
            for (int t = first; t < end; t++)
            {
                u[t] = left *= phi;
            }

            for (int t = end - 1; t >= first; t--)
            {
                u[t] += right *= phi;
            }
        }
    }
}
