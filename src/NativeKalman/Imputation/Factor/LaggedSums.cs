using MathNet.Numerics.LinearAlgebra;
using NativeKalman.Backends;
using NativeKalman.LinearAlgebra;

namespace NativeKalman.Imputation;

/// <summary>
/// The M step of one series, from the expected sums of v = (known, f, y). Its squares, whitened by φ, are
/// now - φ both + φ² before + (1 - φ²) alone, the last being over the first rows of runs.
/// </summary>
internal sealed class LaggedSums(int size)
{
    private readonly double[] now = new double[size * size];
    private readonly double[] both = new double[size * size];
    private readonly double[] before = new double[size * size];
    private readonly double[] alone = new double[size * size];

    // The first regressor is the constant 1.
    private double Count => now[0] + alone[0];

    public void Set(int a, int b, double squares, double lagged, double earlier, double first)
    {
        (int lower, int upper) = (a + (b * size), b + (a * size));
        now[lower] = now[upper] = squares;
        both[lower] = both[upper] = lagged;
        before[lower] = before[upper] = earlier;
        alone[lower] = alone[upper] = first;
    }

    /// <summary>The posterior of b given φ and q, then the best φ and q given that. Also returns E[b b'].</summary>
    public (SeriesEquation Equation, double[] Square) Improve(
        SeriesEquation old,
        Matrix<double> priorPrecision,
        Backend backend
    )
    {
        int p = size - 1;
        double phi = old.Persistence;
        double Whitened(int at) =>
            (now[at] - (phi * both[at]) + (phi * phi * before[at]) + ((1 - (phi * phi)) * alone[at])) / old.Innovation;
        double[] precision = priorPrecision.ToColumnMajorArray(),
            b = new double[p],
            crossSums = new double[p];
        for (int j = 0; j < p; j++)
        {
            crossSums[j] = Whitened(j + (p * size));
            for (int i = 0; i < p; i++)
            {
                precision[i + (j * p)] += Whitened(i + (j * size));
            }
        }

        double[] square = backend
            .SolvePositiveDefinite(Matrix<double>.Build.Dense(p, p, precision), Matrix<double>.Build.DenseIdentity(p))
            .ToColumnMajorArray();
        for (int j = 0; j < p; j++)
        {
            b[j] = Spans.Dot(square.AsSpan(j * p, p), crossSums);
        }

        for (int j = 0; j < p; j++)
        {
            Spans.AddScaled(b[j], b, square.AsSpan(j * p, p));
        }

        // E[(y - b'w)²] under one of the sums.
        double Left(double[] sums) =>
            sums[^1]
            - (2 * Spans.Dot(b, sums.AsSpan(p * size, p)))
            + Enumerable.Range(0, p).Sum(j => Spans.Dot(square.AsSpan(j * p, p), sums.AsSpan(j * size, p)));

        (phi, double q) = Count < 4 ? (0, 1) : BestProcess(Left(now), Left(both), Left(before), Left(alone), old.Floor);
        return (old with { Coefficients = b, Persistence = phi, Innovation = q }, square);
    }

    /// <summary>
    /// Searches over -log(1 - φ). One run more than there are keeps φ below 1, and at 0 if nothing tells.
    /// </summary>
    private (double Persistence, double Innovation) BestProcess(
        double squares,
        double lagged,
        double earlier,
        double first,
        double floor
    )
    {
        double Innovation(double phi) =>
            floor
            + (Math.Max(0, squares - (phi * lagged) + (phi * phi * earlier) + ((1 - (phi * phi)) * first)) / Count);

        (double best, double highest) = (0, double.NegativeInfinity);
        for (double step = 2; step > 1e-3; step /= 4)
        {
            double centre = best;
            for (int j = -5; j <= 5; j++)
            {
                double x = Math.Clamp(centre + (j * step), 0, 12),
                    phi = 1 - Math.Exp(-x);
                double value = ((alone[0] + 1) * Math.Log(1 - (phi * phi))) - (Count * Math.Log(Innovation(phi)));
                (best, highest) = value > highest ? (x, value) : (best, highest);
            }
        }

        return (1 - Math.Exp(-best), Innovation(1 - Math.Exp(-best)));
    }
}
