namespace NativeKalman.Optimization;

/// <summary>
/// The Durbin-Levinson recursion between the predictors of orders k - 1 and k, whose last coefficient is the partial
/// autocorrelation r: φ[k][j] = φ[k-1][j] - r φ[k-1][k-j].
/// </summary>
internal static class Levinson
{
    /// <summary>The first k - 1 coefficients x become x - r (x reversed). This map is its own transpose.</summary>
    public static void StepUp(Span<double> x, double r)
    {
        for (int i = 0, j = x.Length - 1; i <= j; i++, j--)
        {
            (x[i], x[j]) = (x[i] - (r * x[j]), x[j] - (r * x[i]));
        }
    }

    /// <summary>Undoes <see cref="StepUp"/>, for |r| below 1.</summary>
    public static void StepDown(Span<double> x, double r)
    {
        StepUp(x, -r);
        foreach (ref double coefficient in x)
        {
            coefficient /= (1 - r) * (1 + r);
        }
    }
}
