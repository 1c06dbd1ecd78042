using System.Diagnostics;
using NativeKalman.Engine;
using NativeKalman.Optimization;
using NativeKalman.Statistics;

namespace NativeKalman.Resonators;

/// <summary>
/// One fit. A gradient costs the square or the cube of the basis size, so the restarts run on a small basis, and only
/// the best goes on to larger ones.
/// </summary>
internal sealed class ResonatorFitter
{
    private const double PilotTolerance = 1e-2;
    private const double Tolerance = 1e-4;
    private const int DefaultRestarts = 4;
    private const int DefaultIterations = 500;

    /// <summary>Periods are sought in this many of the broadest patterns.</summary>
    private const int SpectrumPatterns = 8;

    private readonly FieldSeries data;

    /// <summary>
    /// The data less their mean. A large level would otherwise round away the search's smaller steps.
    /// </summary>
    private readonly FieldSeries centred;

    private readonly IProgress<WorkProgress>? progress;
    private readonly CancellationToken cancellationToken;
    private readonly Backend backend;
    private readonly DataScales scales;
    private readonly Domain domain;
    private readonly List<CodedWarning> warnings = [];
    private readonly long began = Stopwatch.GetTimestamp();
    private ResonatorFitOptions options;

    /// <summary>The components whose frequency stays where the spectrum put it. Those are estimates too.</summary>
    private readonly List<int> lines = [];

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
        centred = data.WithValues([.. data.Series.Values.ToArray().Select(value => value - scales.Mean)]);
        domain = options.Start?.Domain ?? options.Domain ?? DomainSearch.Around(scales.Places, options.Shape);
    }

    public ResonatorFit Run()
    {
        LaplaceBasis? given = options.BasisSize is { } size ? domain.Basis(size) : options.Start?.Basis;
        int restarts = options.Restarts ?? (options.Start is null ? DefaultRestarts : 1);
        LaplaceBasis basis =
            options.Start is not null && restarts == 1 ? given! : BasisChoice.Pilot(domain, given, scales);
        bool proposes = options.Start is null && options.Periods.Count + options.Tracks.Count == 0;
        bool keepsPeaks = proposes && !options.RefineFrequencies;
        SpectralPeak[] peaks = proposes ? ProposePeriods() : [];
        ResonatorModel model = options.Start ?? StartingModel.Guess(basis, options, scales);

        // Refuses a basis that is too large before any work is done.
        StartingModel
            .Hold(model, given ?? basis, options, scales)
            .RequireMemory(ResonatorSystem.WorkingCovariances + (2 * Math.Sqrt(scales.Steps)));
        if (options.Start is null || restarts > 1)
        {
            model = keepsPeaks ? PilotAtPeaks(model, peaks, restarts) : Pilot(model, basis, restarts);
        }

        bool largerFailed = false;
        if (given is null)
        {
            (model, largerFailed) = ChooseBasis(model);
        }

        (model, SearchSpace space, SearchResult result) = Search([model], given ?? model.Basis, 1, final: true);
        warnings.AddRange(SuspectTimes.Of(data.Series));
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
                ParameterCount = space.Free.Length + lines.Count,
                RowCount = data.Series.ObservedCount,
                StopReason = result.StopReason,
                Iterations = result.Iterations,
                Elapsed = Stopwatch.GetElapsedTime(began),
                CodedWarnings = warnings,
                Backend = backend,
            }
        );
    }

    private SpectralPeak[] ProposePeriods()
    {
        SpectralPeak[] peaks = PeriodSearch.Propose(data, domain.Basis(SpectrumPatterns), scales, cancellationToken);
        options = options with { Periods = Array.ConvertAll(peaks, peak => peak.Period), RefineFrequencies = true };
        if (peaks.Length == 0)
        {
            const string None = "No period stands out in the data's spectrum";
            warnings.Add(
                options.SlowComponent
                    ? new("no-oscillation", null, $"{None}, so only a slow component was fitted.")
                    : throw new ArgumentException($"{None}; give one.")
            );
        }

        return peaks;
    }

    /// <summary>
    /// A pilot that keeps each oscillation at its peak. Beside noise that the slow component describes poorly, the
    /// likelihood draws an oscillation towards that noise, whereas the spectrum locates a line whatever the noise. So a
    /// line's frequency is held, and so is that of a broader peak if the search leaves its neighbourhood.
    /// </summary>
    private ResonatorModel PilotAtPeaks(ResonatorModel guess, SpectralPeak[] peaks, int restarts)
    {
        bool Hold(Func<int, bool> chosen)
        {
            int[] held =
            [
                .. StartingModel
                    .Free(guess, options)
                    .Where(entry => entry.Parameter == ResonatorParameter.Frequency)
                    .Select(entry => entry.Component)
                    .Where(chosen),
            ];
            options = options with
            {
                Fixed =
                [
                    .. options.Fixed,
                    .. held.Select(j => new FixedParameter(ResonatorParameter.Frequency, null, j)),
                ],
            };
            lines.AddRange(held);
            return held.Length > 0;
        }

        bool IsHarmonic(double multiple) => Math.Abs(multiple - Math.Round(multiple)) < 1e-9 * multiple;
        Hold(j => peaks.Any(peak => peak.IsLine && IsHarmonic(guess.Components[j].Frequency * peak.Period)));
        ResonatorModel found;
        bool HasStrayed(int j) =>
            Math.Abs(Math.Log(found.Components[j].Frequency / guess.Components[j].Frequency))
            > Math.Log(PeriodSearch.Neighbourhood);
        do
        {
            found = Pilot(guess, guess.Basis, restarts);
        } while (Hold(HasStrayed));

        return found;
    }

    /// <summary>
    /// The best of the restarts. Where a component has vanished or stopped oscillating, the likelihood is flat in its
    /// other parameters and hides any higher maximum, so such components are started afresh.
    /// </summary>
    private ResonatorModel Pilot(ResonatorModel guess, LaplaceBasis basis, int restarts)
    {
        ResonatorModel[] guesses = options.Start is null
            ? [guess, StartingModel.Reset(guess, _ => true, sharp: true, options, scales)]
            : [guess];
        (ResonatorModel found, _, SearchResult result) = Search(guesses, basis, restarts, final: false);
        bool IsLost(int j) =>
            FitWarnings.IsAbsent(found.Components[j], basis, scales)
            || FitWarnings.IsOverdamped(found.Components[j], basis);
        if (options.Start is not null || !Enumerable.Range(0, found.Components.Count).Any(IsLost))
        {
            return found;
        }

        ResonatorModel retuned = found.WithComponents(
            found.Components.Zip(guess.Components, (now, first) => now with { Frequency = first.Frequency })
        );
        guesses = Array.ConvertAll([false, true], sharp =>
            StartingModel.Reset(retuned, IsLost, sharp, options, scales)
        );
        (ResonatorModel revived, _, SearchResult second) = Search(guesses, basis, guesses.Length, final: false);
        return second.Value > result.Value + PilotTolerance ? revived : found;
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

        // A field that is level over the sites needs more functions than its kernel suggests, so even a basis that
        // holds the kernels grows until one size fails.
        while (failures < (BasisChoice.IsAmple(model) ? 1 : 2) && BasisChoice.Next(model, data, scales) is { } larger)
        {
            model = Search([model], larger, 1, final: false).Model;
            double score = Score(model);
            (best, bestScore, failures) = score > bestScore ? (model, score, 0) : (best, bestScore, failures + 1);
        }

        return (best, failures > 0);
    }

    /// <summary>Searches from each guess in turn, and then from points scattered about them.</summary>
    private (ResonatorModel Model, SearchSpace Space, SearchResult Result) Search(
        ResonatorModel[] guesses,
        LaplaceBasis basis,
        int starts,
        bool final
    )
    {
        ResonatorModel template = StartingModel.Hold(guesses[0], basis, options, scales);
        var space = new SearchSpace(template, StartingModel.Free(template, options), scales);
        var steps = new FieldSteps(basis, centred, null, cancellationToken);
        double LogLikelihood(ReadOnlySpan<double> point, Span<double> gradient)
        {
            ResonatorModel model = space.ModelAt(point, origin: scales.Mean);
            ResonatorGradient by = new ResonatorSystem(model, steps, cancellationToken).Gradient(
                new PassSettings(backend, null, cancellationToken),
                j => space.Free.Contains((ResonatorParameter.Frequency, j))
            );
            space.Chain(point, model, by, gradient);
            return by.LogLikelihood;
        }

        double[][] centres = Array.ConvertAll(guesses, guess =>
            space.PointOf(StartingModel.Hold(guess, basis, options, scales))
        );
        var settings = new SearchOptions
        {
            MaxIterations = options.MaxIterations ?? DefaultIterations,
            Tolerance = final ? Tolerance : PilotTolerance,
            Scale = Array.ConvertAll(centres[0], _ => 1.0),
            Confirm = final,
            Stage =
                starts > 1 ? "trying starting points" : $"{(final ? "fitting" : "trying")} {basis.Size} eigenfunctions",
            Progress = progress,
            CancellationToken = cancellationToken,
        };
        int? threads = backend.WorkerThreads(template.StateCount, options.Threads);
        SearchResult best = Restarts.Maximize(starts, threads, settings, start =>
            (
                LogLikelihood,
                start < centres.Length ? centres[start] : Scatter(centres[start % centres.Length], space, start)
            )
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
