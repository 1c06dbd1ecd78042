using System.Diagnostics;
using NativeKalman.Engine;
using NativeKalman.Optimization;

namespace NativeKalman.Resonators;

/// <summary>
/// One fit. A gradient costs the square or the cube of the basis size, so the restarts run on a small basis, and only
/// the best goes on to larger ones.
/// </summary>
internal sealed class ResonatorFitter
{
    private const double PilotTolerance = 1e-2;
    private const double Tolerance = 1e-4;

    private readonly FieldSeries data;
    private readonly IProgress<WorkProgress>? progress;
    private readonly CancellationToken cancellationToken;
    private readonly Backend backend;
    private readonly DataScales scales;
    private readonly Domain domain;
    private readonly List<CodedWarning> warnings = [];
    private readonly long began = Stopwatch.GetTimestamp();
    private ResonatorFitOptions options;

    public ResonatorFitter(
        FieldSeries data,
        ResonatorFitOptions options,
        IProgress<WorkProgress>? progress,
        CancellationToken cancellationToken
    )
    {
        options.Validate();
        (this.data, this.options, this.progress, this.cancellationToken) = (data, options, progress, cancellationToken);
        backend = options.Backend ?? Backend.Auto;
        scales = new DataScales(data);
        domain = options.Start?.Domain ?? options.Domain ?? DomainSearch.Around(scales.Places, options.Shape);
    }

    public ResonatorFit Run()
    {
        LaplaceBasis? given = options.BasisSize is { } size ? domain.Basis(size) : options.Start?.Basis;
        int restarts = options.Restarts ?? (options.Start is null ? 4 : 1);
        LaplaceBasis basis =
            options.Start is not null && restarts == 1 ? given! : BasisChoice.Pilot(domain, given, scales);
        ResonatorModel model = options.Start ?? StartingModel.Guess(basis, ProposePeriods(), scales);

        // Refuses a basis that is too large before any work is done.
        StartingModel
            .Hold(model, given ?? basis, options, scales)
            .RequireMemory(ResonatorSystem.WorkingCovariances + (2 * Math.Sqrt(scales.Steps)));
        if (restarts > 1 || basis.Size != given?.Size)
        {
            model = Search(model, basis, restarts, final: false).Model;
        }

        bool largerFailed = false;
        if (given is null)
        {
            (model, largerFailed) = ChooseBasis(model);
        }

        (model, SearchSpace space, SearchResult result) = Search(model, given ?? model.Basis, 1, final: true);
        warnings.AddRange(FitWarnings.Of(model, space, scales, largerFailed));
        return new ResonatorFit(
            new ResonatorModel(model.Basis, model.Components, model.Mean, model.NoiseVariance)
            {
                Sites = data.HasFixedSites ? data.Places : null,
                Gap = scales.Gap,
            },
            new FitSummary
            {
                LogLikelihood = result.Value,
                ParameterCount = space.Free.Length,
                RowCount = data.Series.ObservedCount,
                StopReason = result.StopReason,
                Iterations = result.Iterations,
                Elapsed = Stopwatch.GetElapsedTime(began),
                CodedWarnings = warnings,
                Backend = backend,
            }
        );
    }

    private ResonatorFitOptions ProposePeriods()
    {
        if (options.Periods.Count + options.Tracks.Count == 0)
        {
            options = options with
            {
                Periods = PeriodSearch.Propose(data, domain.Basis(8), scales, cancellationToken),
                RefineFrequencies = true,
            };
            if (options.Periods.Count == 0)
            {
                const string none = "No period stands out in the data's spectrum";
                warnings.Add(
                    options.SlowComponent
                        ? new("no-oscillation", null, $"{none}, so only a slow component was fitted.")
                        : throw new ArgumentException($"{none}; give one.")
                );
            }
        }

        return options;
    }

    /// <summary>
    /// Grows the basis until two sizes in a row predict left-out places no better, and says whether one failed so.
    /// </summary>
    private (ResonatorModel Model, bool LargerFailed) ChooseBasis(ResonatorModel model)
    {
        var folds = new SiteFolds(data);
        double Score(ResonatorModel candidate) =>
            folds.Score(
                candidate,
                backend.WorkerThreads(candidate.StateCount, options.Threads),
                new PassSettings(backend, null, cancellationToken)
            );

        (ResonatorModel best, double bestScore, int failures) = (model, Score(model), 0);
        while (failures < 2 && BasisChoice.Next(model, data, scales) is { } larger)
        {
            model = Search(model, larger, 1, final: false).Model;
            double score = Score(model);
            (best, bestScore, failures) = score > bestScore ? (model, score, 0) : (best, bestScore, failures + 1);
        }

        return (best, failures > 0);
    }

    private (ResonatorModel Model, SearchSpace Space, SearchResult Result) Search(
        ResonatorModel from,
        LaplaceBasis basis,
        int starts,
        bool final
    )
    {
        ResonatorModel template = StartingModel.Hold(from, basis, options, scales);
        var space = new SearchSpace(template, StartingModel.Free(template, options), scales);
        var steps = new FieldSteps(basis, data, null, cancellationToken);
        double LogLikelihood(ReadOnlySpan<double> point, Span<double> gradient)
        {
            ResonatorModel model = space.ModelAt(point);
            ResonatorGradient by = new ResonatorSystem(model, steps, cancellationToken).Gradient(
                new PassSettings(backend, null, cancellationToken)
            );
            space.Chain(point, model, by, gradient);
            return by.LogLikelihood;
        }

        double[] centre = space.PointOf(template);
        var settings = new SearchOptions
        {
            MaxIterations = options.MaxIterations ?? 500,
            Tolerance = final ? Tolerance : PilotTolerance,
            Scale = Array.ConvertAll(centre, _ => 1.0),
            Confirm = final,
            Stage =
                starts > 1 ? "trying starting points" : $"{(final ? "fitting" : "trying")} {basis.Size} eigenfunctions",
            Progress = progress,
            CancellationToken = cancellationToken,
        };
        int? threads = backend.WorkerThreads(template.StateCount, options.Threads);
        SearchResult best = Restarts.Maximize(starts, threads, settings, start =>
            (LogLikelihood, start == 0 ? centre : Scatter(centre, space, start))
        )[0];
        return (space.ModelAt(best.Point), space, best);
    }

    private double[] Scatter(double[] centre, SearchSpace space, int start)
    {
        Random random = RandomSource.Create(options.Seed, start);
        return [.. centre.Zip(space.Free, (x, entry) => x
                + (
                    random.NextGaussian()
                    * entry.Parameter switch
                    {
                        ResonatorParameter.Mean or ResonatorParameter.Frequency => 0,
                        ResonatorParameter.LengthScale => 0.3,
                        _ => 0.7,
                    }
                ))];
    }
}
