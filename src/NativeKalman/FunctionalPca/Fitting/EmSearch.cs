using NativeKalman.Optimization;

namespace NativeKalman.FunctionalPca;

/// <summary>
/// Where a search ended. The objective is the penalised log-likelihood, at the start and after each iteration.
/// </summary>
internal sealed record EmResult(
    Parameters Parameters,
    double LogLikelihood,
    List<double> Objective,
    StopReason StopReason
);

/// <summary>
/// The steps of EM for the penalised log-likelihood. Every part of the M-step raises the expected objective.
/// </summary>
/// <remarks>
/// The mean moves only while the scores are independent. An autoregression near a unit root can carry a huge level or
/// trend almost for nothing. The mean would cancel it, and the component would be bent to fit what the mean misses.
/// </remarks>
internal sealed class EmSearch(Sample sample, int components, int order, CancellationToken cancellationToken)
{
    /// <summary>The rounding error of the log-likelihood for each value, at a noise variance of 1.</summary>
    private const double RoundingPerValue = 1e-12;

    private readonly SurfaceStep surfaceStep = new(sample);
    private readonly ComponentStep componentStep = new(sample);
    private double logLikelihood;

    /// <summary>After a search, that of its result.</summary>
    public Posterior Posterior { get; } = new(sample, components, order);

    /// <summary>
    /// Iterates to the tolerance, which a search whose result is reported must <paramref name="confirm"/>.
    /// </summary>
    public EmResult Run(Prior prior, Parameters start, double tolerance, int maxIterations, bool confirm = false)
    {
        var options = new SearchOptions
        {
            Tolerance = tolerance,
            MaxIterations = maxIterations,
            Confirm = confirm,
        };
        EmPath<Parameters> path = ExpectationMaximization.Maximize(
            new Steps(this, prior, sample.Count),
            start,
            sample.Backend,
            options
        );
        return new EmResult(path.Parameters, logLikelihood, path.Objective, path.StopReason);
    }

    /// <summary>The E-step, which returns the objective.</summary>
    public double Expect(Prior prior, Parameters at)
    {
        cancellationToken.ThrowIfCancellationRequested();
        logLikelihood = Posterior.Update(at, cancellationToken);
        return logLikelihood - (prior.Cost(sample, at) / 2);
    }

    /// <summary>The M-step, after the E-step at the same parameters.</summary>
    public Parameters Maximize(Prior prior, Parameters from)
    {
        Parameters at = from.Copy();
        if (order == 0)
        {
            var sites = new SiteStep(sample, prior, at.Noise);
            sites.Run(at, Posterior);
            CurveStep.Run(sample, prior, at, Posterior, sites);
            sites.Run(at, Posterior);
            surfaceStep.Run(prior, at, Posterior, sites);
            sites.Run(at, Posterior);
        }

        componentStep.Run(prior, at, Posterior);
        ScoreStep.Run(sample, at, Posterior);
        return at;
    }

    private sealed class Steps(EmSearch search, Prior prior, int values) : IMonotoneEmSteps<Parameters>
    {
        public double Objective { get; private set; }

        public void Expect(Parameters at) => Objective = search.Expect(prior, at);

        public Parameters Maximize(Parameters from) => search.Maximize(prior, from);

        public double[] Pack(Parameters at) => at.Pack();

        public Parameters? Unpack(double[] vector, Parameters shape) => shape.Unpack(vector);

        public double Rounding(Parameters at) => RoundingPerValue * values / Math.Min(1, at.Noise);
    }
}
