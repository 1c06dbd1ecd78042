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
/// EM in which every part of the M-step raises the expected objective, with Anderson acceleration. An extrapolated
/// point is kept only if it does not lower the penalised log-likelihood itself.
/// </summary>
/// <remarks>
/// The mean moves only while the scores are independent. An autoregression near a unit root can carry a huge level or
/// trend almost for nothing. The mean would cancel it, and the component would be bent to fit what the mean misses.
/// </remarks>
internal sealed class EmSearch(Sample sample, int components, int order, CancellationToken cancellationToken)
{
    private const int Memory = 8;

    private readonly SurfaceStep surfaceStep = new(sample);
    private readonly ComponentStep componentStep = new(sample);
    private double logLikelihood;

    /// <summary>After a search, that of its result.</summary>
    public Posterior Posterior { get; } = new(sample, components, order);

    /// <summary>Iterates until a step without extrapolation gains less than the tolerance.</summary>
    public EmResult Run(Prior prior, Parameters start, double tolerance, int maxIterations)
    {
        var mixing = new AndersonMixing(sample.Backend, Memory);
        Parameters current = start;
        List<double> objective = [Expect(prior, current)];
        double gain = double.PositiveInfinity;
        while (objective.Count <= maxIterations)
        {
            Parameters next = Maximize(prior, current);
            double[]? mixed = mixing.Propose(current.Pack(), next.Pack());
            if (mixed is not null && gain >= tolerance)
            {
                if (
                    next.Unpack(mixed) is { } proposal
                    && TryExpect(prior, proposal) is double better
                    && better >= objective[^1]
                )
                {
                    (current, gain) = (proposal, better - objective[^1]);
                    objective.Add(better);
                    continue;
                }

                mixing.Restart();
            }

            double value = Expect(prior, next);
            gain = value - objective[^1];
            if (!(gain >= 0))
            {
                // Only rounding can do this, which is small unless the noise has all but vanished.
                Expect(prior, current);
                bool isRounding = -gain < tolerance + (1e-12 * sample.Count / Math.Min(1, current.Noise));
                return new EmResult(
                    current,
                    logLikelihood,
                    objective,
                    isRounding ? StopReason.Converged : StopReason.Stalled
                );
            }

            current = next;
            objective.Add(value);
            if (gain < tolerance)
            {
                return new EmResult(current, logLikelihood, objective, StopReason.Converged);
            }
        }

        return new EmResult(current, logLikelihood, objective, StopReason.IterationLimit);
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

    private double? TryExpect(Prior prior, Parameters at)
    {
        try
        {
            return Expect(prior, at);
        }
        catch (NumericalException)
        {
            return null;
        }
    }
}
