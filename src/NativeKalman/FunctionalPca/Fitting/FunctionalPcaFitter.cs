using System.Diagnostics;
using NativeKalman.Splines;
using NativeKalman.Statistics;

namespace NativeKalman.FunctionalPca;

/// <summary>
/// The course of a fit: with independent scores a pilot, the number of components, the penalties and the mean; then the
/// order, and the bootstrap.
/// </summary>
internal sealed class FunctionalPcaFitter(
    FieldSeries data,
    Triangulation mesh,
    FunctionalPcaFitOptions options,
    IProgress<WorkProgress>? progress,
    CancellationToken cancellationToken
)
{
    /// <summary>A component's mean square is 1 over the domain, and should be at least this at the data.</summary>
    private const double LeastPresence = 0.1;

    /// <summary>A score whose variance is this many times that of its innovations hardly moves at random.</summary>
    private const double NearUnitRoot = 1e4;

    private const double Tolerance = 1e-5,
        PilotTolerance = 0.02;
    private const int Iterations = 1000,
        PilotIterations = 40,
        TrialComponents = 6,
        HighestOrder = 6;

    /// <summary>By default each autoregressive lag needs this many steps with values.</summary>
    private const int StepsPerLag = 10;

    /// <summary>Those of the pilot, and the middle of the grid.</summary>
    private static readonly Penalties MiddlePenalties = new(1, 0.1, 0.1);

    private readonly long started = Stopwatch.GetTimestamp();
    private readonly FitContext context = new(data, mesh, options, progress, cancellationToken);

    private Sample Sample => context.Sample;

    public FunctionalPcaFit Run()
    {
        int[] orders = Orders();
        (Prior prior, Parameters start) = Pilot();
        double total = start.Scores.Sum(score => score.StationaryVariance);
        double[] shares = options.Components is null
            ? [.. start.Scores.Select(score => score.StationaryVariance / total)]
            : [];
        if (options.Components is null)
        {
            start = PilotSearch(prior, start.Leading(Needed(start, shares)));
        }

        double? error = null;
        if (options.Penalties is null)
        {
            (Penalties chosen, double meanSquare) = CrossValidation.Choose(context, prior, start);
            (prior, error) = (prior with { Penalties = chosen }, context.Scale * Math.Sqrt(meanSquare));
        }

        int done = 0;
        context.Report("fitting", 0);
        long begunIndependent = Stopwatch.GetTimestamp();
        EmResult independent = FinalSearch(prior, start);
        (EmResult Result, FitSummary Summary)[] fits = context.Map(orders.Length, i =>
        {
            long begun = orders[i] == 0 ? begunIndependent : Stopwatch.GetTimestamp();
            EmResult result =
                orders[i] == 0 ? independent : FinalSearch(prior, independent.Parameters.WithOrder(orders[i]));
            context.Report("fitting", (double)Interlocked.Increment(ref done) / orders.Length);

            // The mean is that of the first search, so a fit has converged only if both have.
            return (
                result,
                Summarize(
                    independent.StopReason == StopReason.Converged
                        ? result
                        : result with
                        {
                            StopReason = independent.StopReason,
                        },
                    begun
                )
            );
        });
        (EmResult best, FitSummary summary) = fits.MinBy(fit =>
            options.Criterion == InformationCriterion.Aic ? fit.Summary.Aic : fit.Summary.Bic
        );
        Parameters final = best.Parameters.Leading(start.Count);
        Spline[][] replicates = options.BootstrapReplicates > 0 ? Bootstrap.Run(context, prior, final) : [];
        return new FunctionalPcaFit(
            context.ToModel(final, prior),
            summary with
            {
                Elapsed = Stopwatch.GetElapsedTime(started),
                CodedWarnings = [.. context.DataWarnings, .. Warnings(final)],
            }
        )
        {
            Penalties = prior.Penalties,
            CrossValidationError = error,
            TrialShares = shares,
            Candidates = [.. orders.Zip(fits, (order, fit) => (order, fit.Summary))],
            Objective = [.. best.Objective.Select(InDataUnits)],
            Replicates = replicates,
        };
    }

    private int[] Orders()
    {
        int[] orders =
        [
            .. (options.Orders ?? Enumerable.Range(0, 1 + Math.Min(HighestOrder, Sample.ObservedSteps / StepsPerLag)))
                .Distinct()
                .Order(),
        ];
        return 2 * orders[^1] < Sample.Steps
            ? orders
            : throw new ArgumentException(
                $"An autoregression of order {orders[^1]} needs more than {2 * orders[^1]} steps; "
                    + $"the data have {Sample.Steps}."
            );
    }

    /// <summary>A rough fit, from which the sites' variances are estimated.</summary>
    private (Prior Prior, Parameters Parameters) Pilot()
    {
        int most = Math.Min(Math.Min(Sample.Surfaces.Size, Sample.Places - 1), Sample.ObservedSteps - 2);
        if (options.Components > most)
        {
            throw new ArgumentException(
                $"{options.Components} components are too many; {Sample.Places} places, "
                    + $"{Sample.Steps} steps and {Sample.Surfaces.Size} basis functions allow {most}."
            );
        }

        context.Report("starting", 0);
        bool hasEffects = context.HasSites && options.SiteEffects;
        var prior = new Prior(options.Penalties ?? MiddlePenalties, hasEffects ? SiteVariances.Start(Sample) : []);
        int affordable = Math.Min((most + 1) / 2, 1 + (Sample.Count / Sample.ObservedSteps));
        var start = Parameters.Start(Sample, options.Components ?? Math.Min(TrialComponents, affordable), hasEffects);
        Parameters pilot = PilotSearch(prior, start).Leading(start.Count);
        return (
            hasEffects ? prior with { SiteVariances = SiteVariances.Estimate(Sample, prior, pilot) } : prior,
            pilot
        );
    }

    /// <summary>
    /// The fewest components that reach the share, but none so weak that noise alone would give as much.
    /// </summary>
    private int Needed(Parameters trial, double[] shares)
    {
        // In a sample covariance of noise the largest eigenvalue is (1 + √ratio)² times the true one.
        double ratio = (double)Math.Min(Sample.Surfaces.Size, Sample.Places) / Sample.ObservedSteps;
        double chance = trial.Noise * Sample.ObservedSteps / Sample.Count * ((2 * Math.Sqrt(ratio)) + ratio);
        int clear = Math.Max(1, trial.Scores.Count(score => score.StationaryVariance > chance));
        return Enumerable
            .Range(1, clear)
            .FirstOrDefault(count => shares.Take(count).Sum() >= options.VarianceShare, clear);
    }

    private Parameters PilotSearch(Prior prior, Parameters start) =>
        context.Search(Sample, start).Run(prior, start, PilotTolerance, context.Limit(PilotIterations)).Parameters;

    private EmResult FinalSearch(Prior prior, Parameters start) =>
        context.Search(Sample, start).Run(prior, start, Tolerance, options.MaxIterations ?? Iterations, confirm: true);

    private double InDataUnits(double logLikelihood) => logLikelihood - (Sample.Count * Math.Log(context.Scale));

    private FitSummary Summarize(EmResult result, long begun)
    {
        // μ1 and the components lose a parameter to each constraint.
        Parameters at = result.Parameters;
        return new FitSummary
        {
            LogLikelihood = InDataUnits(result.LogLikelihood),
            ParameterCount = at.Pack().Length - 2 - (at.Count * (at.Count + 1) / 2),
            RowCount = Sample.ObservedSteps,
            StopReason = result.StopReason,
            Iterations = result.Objective.Count - 1,
            Elapsed = Stopwatch.GetElapsedTime(begun),
            Backend = context.Backend,
        };
    }

    private IEnumerable<CodedWarning> Warnings(Parameters at)
    {
        if (at.Noise < 10 * Parameters.LeastVariance)
        {
            yield return new(
                "on-boundary",
                "noiseVariance",
                "The noise variance is on its boundary near zero: the model passes through the data."
            );
        }

        double[] values = new double[Sample.Places];
        foreach ((int j, Autoregression score) in at.Scores.Index())
        {
            Sample.Surfaces.Evaluate(at.Component(j), values);
            if (values.Average(value => value * value) < LeastPresence)
            {
                yield return new(
                    "undetermined",
                    $"component {j + 1}",
                    $"Component {j + 1} lies mostly where there are no data; "
                        + $"use a tighter domain or a larger third penalty."
                );
            }

            if (
                score.StationaryVariance * Sample.Count < at.Noise
                || score.StationaryVariance < 10 * Parameters.LeastVariance
            )
            {
                yield return new(
                    "on-boundary",
                    $"component {j + 1}",
                    $"The variance of component {j + 1} is on its boundary near zero; " + $"fewer components would do."
                );
            }
            else if (score.StationaryVariance > NearUnitRoot * score.Variance)
            {
                yield return new(
                    "near-unit-root",
                    $"component {j + 1}",
                    $"The score of component {j + 1} is all but a fixed curve in time; "
                        + $"a trend or a season may be missing from the mean."
                );
            }
        }
    }
}
