using MathNet.Numerics.Distributions;
using NativeKalman.Backends;
using NativeKalman.LinearAlgebra;
using NativeKalman.StateSpace;

namespace NativeKalman.Factorization;

/// <summary>Draws rPSMF's common scale, a dictionary and a state, and then the rows that follow from them.</summary>
internal static class PsmfSimulator
{
    public static double[] Draw(PsmfFilter filter, PsmfDynamics dynamics, int rows, Random random)
    {
        int d = filter.Series,
            r = filter.Rank,
            m = filter.States;
        double half = filter.DegreesOfFreedom / 2,
            size = half > 0 ? 1 / Math.Sqrt(Gamma.Sample(random, half, half)) : 1;

        void Perturb(double[] root, Span<double> x)
        {
            for (int j = 0; j < x.Length; j++)
            {
                Spans.AddScaled(size * random.NextGaussian(), root.AsSpan(j * x.Length, x.Length), x);
            }
        }

        double[] dictionaryRoot = Root(filter.DictionaryCovariance, r),
            processRoot = Root(filter.ProcessCovariance, m);
        double[][] dictionary = new double[d][];
        for (int i = 0; i < d; i++)
        {
            dictionary[i] = [.. Enumerable.Range(0, r).Select(j => filter.Dictionary[i + (j * d)])];
            Perturb(dictionaryRoot, dictionary[i]);
        }

        double[] state = [.. filter.Mean],
            next = new double[m],
            jacobian = new double[m * m],
            slopes = dynamics.NewSlopes(m);
        double[] values = new double[Require.Size((long)rows * d, "The simulation")];
        Perturb(Root(filter.Covariance, m), state);
        for (int k = 0; k < rows; k++)
        {
            dynamics.Move(filter.Parameters, filter.Step + k + 1, state, next, jacobian, slopes);
            (state, next) = (next, state);
            Perturb(processRoot, state);
            for (int i = 0; i < d; i++)
            {
                double noise = size * Math.Sqrt(filter.Noise[i]) * random.NextGaussian();
                values[(k * d) + i] =
                    filter.Offsets[i] + (filter.Scales[i] * (Spans.Dot(dictionary[i], state.AsSpan(0, r)) + noise));
            }
        }

        return Dense.IsFinite(values)
            ? values
            : throw new NumericalException("The simulation overflows: the dynamics explode.");
    }

    private static double[] Root(double[] covariance, int n)
    {
        double[] root = new double[n * n];
        CovarianceRoot.Factor(covariance, n, n, root);
        return root;
    }
}
