using static NativeKalman.Backends.Managed.Psmf.DictionaryWork;
using static NativeKalman.Backends.Spans;

namespace NativeKalman.Backends.Managed.Psmf;

/// <summary>A PSMF pass. Both updates of a row use the dictionary and V from before it.</summary>
internal readonly ref struct Pass
{
    private readonly PsmfFilter filter;
    private readonly Motion motion;
    private readonly Coefficients coefficients;
    private readonly Span<double> errors;
    private readonly Span<double> weights;
    private readonly Span<double> work;
    private readonly Span<double> gram;
    private readonly Span<double> u;
    private readonly bool equalNoise;

    public Pass(PsmfFilter filter, scoped ref Carver memory)
    {
        this.filter = filter;
        motion = new Motion(filter, ref memory);
        coefficients = new Coefficients(filter, ref memory);
        errors = memory.Take(filter.Series);
        weights = memory.Take(filter.Series);
        work = memory.Take(filter.Series);
        gram = memory.Take((filter.Rank + 1) * (filter.Rank + 1));
        u = memory.Take(filter.Rank);
        equalNoise = !filter.Noise.AsSpan().ContainsAnyExcept(filter.Noise[0]);
    }

    /// <summary>Takes in the row y; false if the filter overflows.</summary>
    public bool TryRow(ReadOnlySpan<double> y, in PsmfOutputs outputs)
    {
        motion.Predict();
        if (!outputs.PredictedMeans.IsEmpty)
        {
            WriteSignal(
                filter,
                filter.Mean,
                filter.Covariance,
                outputs.PredictedMeans,
                outputs.PredictedVariances,
                work
            );
        }

        (double s, double eta) = Update(y);
        Keep([s, eta], outputs.Spreads);
        Keep(filter.Mean, outputs.Means);
        Keep(filter.Covariance, outputs.Covariances);
        double sum = filter.LogLikelihood;
        for (int j = 0; j < filter.States; j++)
        {
            sum += filter.Mean[j] + filter.Covariance[j * (filter.States + 1)];
        }

        return double.IsFinite(sum);
    }

    private static void Keep(ReadOnlySpan<double> values, Span<double> output) =>
        values[..output.Length].CopyTo(output);

    /// <summary>Returns s = x'V x and η = tr(R + C P C') / d, the trace being over the row's values.</summary>
    private (double S, double Eta) Update(ReadOnlySpan<double> y)
    {
        int d = filter.Series,
            r = filter.Rank;
        for (int j = 0; j < r; j++)
        {
            u[j] = Dot(filter.DictionaryCovariance.AsSpan(j * r, r), filter.Mean);
        }

        double s = Math.Max(0, Dot(u, filter.Mean));
        (int count, double trace, double logScale) = Observe(filter, y, errors, weights);
        if (count == 0)
        {
            return (s, 0);
        }

        Gram(filter, errors, weights, gram, work);
        for (int j = 0; j < r; j++)
        {
            trace += Dot(gram.Slice(j * (r + 1), r), filter.Covariance.AsSpan(j * filter.States));
        }

        double variance = s + (trace / d),
            distance = gram[^1] / variance,
            freedom = filter.DegreesOfFreedom;
        double weight = freedom > 0 ? (freedom + count) / (freedom + distance) : 1;
        filter.LogLikelihood += Density.Log(count, variance, distance, freedom) - logScale;
        for (int i = 0; i < r && filter.Motion != PsmfMotion.RandomWalk; i++)
        {
            motion.Chain(i, ((weight * (gram[i + (r * (r + 1))] + (distance * u[i]))) - (count * u[i])) / variance);
        }

        double stateDistance = CorrectState(s);
        for (int j = 0; j < r; j++)
        {
            AddScaled(u[j] / variance, errors, filter.Dictionary.AsSpan(j * d));
            AddScaled(-u[j] / variance, u, filter.DictionaryCovariance.AsSpan(j * r));
        }

        Coefficients.Mirror(filter.DictionaryCovariance, r);
        if (freedom > 0)
        {
            Rescale((freedom + distance) / (freedom + d), (freedom + stateDistance) / (freedom + d));
        }

        if (filter.LearningRate > 0 && filter.Motion != PsmfMotion.Given)
        {
            PsmfSteps.Learn(filter, filter.LearningRate);
        }

        return (s, trace / d);
    }

    /// <summary>
    /// Updates the state with R + s I for the noise. With equal variances the plain Gram matrix serves again.
    /// </summary>
    private double CorrectState(double s)
    {
        if (!equalNoise)
        {
            for (int i = 0; i < weights.Length; i++)
            {
                weights[i] /= filter.Noise[i] + s;
            }

            Gram(filter, errors, weights, gram, work);
        }

        return coefficients.Update(equalNoise ? 1 / (filter.Noise[0] + s) : 1, gram, filter.Mean, filter.Covariance);
    }

    /// <summary>rPSMF's estimate of the common scale: V grows by φ, and P, Q and R by ω.</summary>
    private void Rescale(double phi, double omega)
    {
        Scale(phi, filter.DictionaryCovariance);
        Scale(omega, filter.Covariance);
        Scale(omega, filter.ProcessCovariance);
        Scale(omega, filter.Noise);
        filter.DegreesOfFreedom += filter.Series;
    }
}
