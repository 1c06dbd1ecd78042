using MathNet.Numerics.Distributions;

namespace NativeKalman.Benchmarks.Changepoints;

/// <summary>
/// The data of the PSMF paper's changepoint study: two springs mixed into 20 noisy series, three of which follow
/// softer springs from row 600 on, counted from 0. One cell in twenty also gets t noise.
/// </summary>
internal static class Springs
{
    public const int Change = 600;

    /// <summary>How many rows off the change may be found.</summary>
    public const int Reach = 29;

    private const int Rows = 1200;
    private const int Series = 20;

    public static TimeSeries Draw(double freedom, int seed)
    {
        Random random = RandomSource.Create(seed);
        double[][] stiff = Motion(5, Rows),
            soft = Motion(1, Rows - Change);
        double[] values = new double[Rows * Series];
        for (int i = 0; i < Series; i++)
        {
            double[] first = Normal.Samples(random, 0, 1).Take(4).ToArray(),
                second = Normal.Samples(random, 0, 1).Take(4).ToArray();
            for (int k = 0; k < Rows; k++)
            {
                (double[] mix, double[] state) = i < 3 && k >= Change ? (second, soft[k - Change]) : (first, stiff[k]);
                values[(k * Series) + i] =
                    mix.Zip(state, (a, b) => a * b).Sum()
                    + random.NextGaussian()
                    + (random.NextDouble() < 0.05 ? StudentT.Sample(random, 0, 1, freedom) : 0);
            }
        }

        return new TimeSeries(values, Series);
    }

    /// <summary>
    /// Places and speeds of masses 4 and 2. As in the authors' data, a unit impulse precedes each Euler step.
    /// </summary>
    private static double[][] Motion(double stiffness, int rows)
    {
        (double, double) Step(double place, double speed, double mass) =>
            (
                place + (0.1 * (speed + (1 / mass))),
                ((speed + (1 / mass)) * (1 - (0.05 / mass))) - (0.1 * stiffness / mass * place)
            );

        double[][] states = new double[rows][];
        states[0] = [1, 0, 0, -1];
        for (int k = 1; k < rows; k++)
        {
            double[] before = states[k - 1],
                now = states[k] = new double[4];
            (now[0], now[1]) = Step(before[0], before[1], 4);
            (now[2], now[3]) = Step(before[2], before[3], 2);
        }

        return states;
    }
}
