using NativeKalman.Engine;
using NativeKalman.Statistics;

namespace NativeKalman.FunctionalPca;

/// <summary>
/// Describes the scores to the engine: for each component a block of states, its score and the lags before it.
/// </summary>
internal static class ScoreSystem
{
    /// <param name="scores">Each component's process, all of one order p.</param>
    /// <param name="block">The states of each component: at least 1 and p, and at most p + 1.</param>
    /// <param name="stepStart">The first value of each step, and the total at the end.</param>
    /// <param name="values">The values less their mean.</param>
    /// <param name="loadings">For each value in turn, the components at its place.</param>
    /// <param name="noise">The variance of each value.</param>
    public static KalmanSystem Build(
        Autoregression[] scores,
        int block,
        int[] stepStart,
        double[] values,
        double[] loadings,
        double[] noise
    )
    {
        int m = scores.Length * block;
        double[] transition = new double[m * block],
            process = new double[m * block],
            start = new double[m * m];
        int[] seen = new int[m];
        for (int state = 0; state < m; state++)
        {
            (int j, int lag) = Math.DivRem(state, block);
            transition[state * block] = scores[j].Coefficients.ElementAtOrDefault(lag);
            if (lag + 1 < block)
            {
                transition[(state * block) + lag + 1] = 1;
            }

            (process[state * block], seen[state]) = lag == 0 ? (scores[j].Variance, j) : (0, -1);
            double[] gamma = scores[j].Autocovariances();
            for (int other = 0; other < block; other++)
            {
                start[(state * m) + (j * block) + other] = scores[j].Variance * gamma[Math.Abs(lag - other)];
            }
        }

        return new KalmanSystem
        {
            States = m,
            Steps = stepStart.Length - 1,
            Block = block,
            Transitions = transition,
            ProcessCovariances = process,
            Signal = new StateSums(seen, scores.Length),
            StepStart = stepStart,
            Values = values,
            Loadings = loadings,
            Noise = noise,
            InitialCovariance = start,
        };
    }

    /// <summary>The first value of each step and the total, from the values' steps in ascending order.</summary>
    public static int[] StepStarts(int[] steps, int first, int count)
    {
        int[] start = new int[count + 1];
        for (int step = 0, v = 0; step < count; start[++step] = v)
        {
            while (v < steps.Length && steps[v] == first + step)
            {
                v++;
            }
        }

        return start;
    }
}
