using NativeKalman.Backends;
using NativeKalman.Splines;

namespace NativeKalman.FunctionalPca;

/// <summary>
/// The semiparametric bootstrap: new scores from their processes, resampled residuals, and a fit to the sum.
/// </summary>
internal static class Bootstrap
{
    private const double Tolerance = 1e-3;
    private const int Iterations = 200;

    public static Spline[][] Run(FitContext context, Prior prior, Parameters fit)
    {
        (Sample sample, int replicates, int done) = (context.Sample, context.Options.BootstrapReplicates, 0);
        EmSearch original = context.Search(sample, fit);
        original.Expect(prior, fit);
        Posterior posterior = original.Posterior;

        // Residuals are smaller than the noise, since the scores were fitted to it.
        double inflation = Math.Sqrt(
            fit.Noise * sample.Count / Math.Max(Spans.Dot(posterior.Residuals, posterior.Residuals), 1e-100)
        );
        return context.Map(replicates, replicate =>
        {
            Random random = RandomSource.Create(context.Options.Seed, 1 + replicate);
            double[][] scores = Array.ConvertAll(fit.Scores, process => process.Draw(sample.Steps, random));
            double[] values = new double[sample.Count];
            for (int v = 0; v < values.Length; v++)
            {
                values[v] =
                    sample.Values[v]
                    - posterior.Residuals[v]
                    + (inflation * posterior.Residuals[random.Next(values.Length)]);
                for (int j = 0; j < scores.Length; j++)
                {
                    values[v] +=
                        posterior.Columns[2 + j][v]
                        * (scores[j][sample.Step[v]] - posterior.Scores[j][fit.Order + sample.Step[v]]);
                }
            }

            Parameters refit = context
                .Search(sample.WithValues(values), fit)
                .Run(prior, fit, Tolerance, context.Limit(Iterations))
                .Parameters;
            context.Report("bootstrapping", (double)Interlocked.Increment(ref done) / replicates);
            return context.Components(Align(refit, fit));
        });
    }

    /// <summary>
    /// Pairs each of the model's components with the replicate's that is most like it, and matches the signs.
    /// </summary>
    private static Parameters Align(Parameters replicate, Parameters model)
    {
        Parameters aligned = replicate.Copy();
        List<int> left = [.. Enumerable.Range(0, model.Count)];
        for (int j = 0; j < model.Count; j++)
        {
            double Likeness(int other) => Spans.Dot(model.Component(j), replicate.Component(other));
            int match = left.MaxBy(other => Math.Abs(Likeness(other)));
            left.Remove(match);
            replicate.Component(match).CopyTo(aligned.Component(j));
            Spans.Scale(Math.CopySign(1, Likeness(match)), aligned.Component(j));
        }

        return aligned;
    }
}
