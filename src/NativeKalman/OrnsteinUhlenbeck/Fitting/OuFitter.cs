using System.Diagnostics;
using MathNet.Numerics.LinearAlgebra.Double;
using NativeKalman.Optimization;

namespace NativeKalman.OrnsteinUhlenbeck;

/// <summary>
/// One call of <see cref="FactorOuModel.Fit"/>: prepare, search for each factor count, choose and assess.
/// </summary>
internal sealed class OuFitter
{
    private const int MostParametersForErrors = 600;

    private readonly long started = Stopwatch.GetTimestamp();
    private readonly FactorOuFitOptions options;
    private readonly IProgress<WorkProgress>? progress;
    private readonly CancellationToken cancellationToken;
    private readonly Backend backend;

    /// <summary>The first subject as it was given, and the rows of each that are not held out.</summary>
    private readonly TimeSeries raw;
    private readonly TimeSeries[] fitted;
    private readonly LogRatios? logRatios;
    private readonly Climatology? climatology;
    private readonly StandardData data;

    public OuFitter(
        IReadOnlyList<TimeSeries> subjects,
        FactorOuFitOptions options,
        IProgress<WorkProgress>? progress,
        CancellationToken cancellationToken
    )
    {
        raw = subjects is [{ } first, ..] ? first : throw new ArgumentException("There is no subject to fit.");
        options.Validate(raw.RowCount, subjects.Count);
        (this.options, this.progress, this.cancellationToken) = (options, progress, cancellationToken);
        backend = options.Backend ?? Backend.Auto;
        if (options.Inputs?.FirstOrDefault(name => !raw.Names.Contains(name)) is { } absent)
        {
            throw new ArgumentException($"The data have no column '{absent}' to be an input.");
        }

        fitted =
            options.HoldOutRows > 0
                ? [raw.Slice(0, raw.RowCount - options.HoldOutRows)]
                : [.. subjects.Select(LikeTheFirst)];
        OuRows[] split = Array.ConvertAll(fitted, subject => FactorOuModel.SplitInputs(subject, options.Inputs));
        logRatios = options.LogRatios?.Resolve(split[0].Series.Names);
        OuRows rows = OuRows.Stack(
            Array.ConvertAll(split, subject =>
                subject with
                {
                    Series = logRatios?.Apply(subject.Series) ?? subject.Series,
                }
            )
        );
        climatology = options.DayOfYearAnomalies ? Climatology.Estimate(rows.Series) : null;
        data = new StandardData(
            rows with
            {
                Series = climatology?.Remove(rows.Series) ?? rows.Series,
            },
            options,
            cancellationToken
        );
    }

    public FactorOuFit Run()
    {
        if (data.Columns.Length == 0)
        {
            return Constant();
        }

        var search = new OuSearch(data, options, progress, cancellationToken);
        List<(FactorOuCandidate Candidate, OuOptimum Optimum)> fits = [];
        foreach (int factors in options.CountsToTry)
        {
            long begun = Stopwatch.GetTimestamp();
            OuOptimum found = search.Run(factors, fits.Count == 0 ? null : fits[^1].Optimum);
            fits.Add((Candidate(found, begun), found));
        }

        (FactorOuCandidate chosen, OuOptimum optimum) = fits.MinBy(fit =>
            options.Criterion == InformationCriterion.Aic ? fit.Candidate.Summary.Aic : fit.Candidate.Summary.Bic
        );
        FactorOuEstimates estimates = Estimates(
            optimum,
            options.StandardErrors ?? chosen.Summary.ParameterCount <= MostParametersForErrors
        );
        HoldOutScore? holdOut = options.HoldOutRows == 0 ? null : ScoreHeldOut(chosen.Model);
        FactorOuCandidate[] candidates = [.. fits.Select(fit => fit.Candidate)];
        FitSummary summary = chosen.Summary with
        {
            Elapsed = Stopwatch.GetElapsedTime(started),
            CodedWarnings =
            [
                .. chosen.Summary.CodedWarnings,
                .. OuWarnings.AboutChoice(chosen, candidates, estimates, options),
                .. fitted.Length > 1
                    ? LastValueCheck.Warnings(chosen.Model, fitted, data, backend, cancellationToken)
                    : [],
            ],
        };
        return new FactorOuFit(chosen.Model, summary, candidates.AsReadOnly(), estimates) { HoldOut = holdOut };
    }

    /// <summary>
    /// When nothing varies the likelihood has no maximum, and the model on the boundary is the answer.
    /// </summary>
    private FactorOuFit Constant()
    {
        int m = options.CountsToTry[0],
            p = data.Original.SeriesCount;
        var basis = new OuBasis(
            DenseMatrix.CreateDiagonal(m, m, 1 / data.TimeUnit),
            DenseMatrix.CreateIdentity(m),
            new DenseMatrix(p, m)
        );
        var parameters = new OuParameters(
            basis,
            DenseVector.Create(p, i => data.Scalers[i].Centre),
            new DenseVector(p),
            options.SubjectMeans ? new DenseVector(p) : null,
            data.Inputs?.Restore((_, _) => 0, (_, _) => 0, basis, new double[p])
        );
        FactorOuModel model = Model(parameters);
        FitSummary summary = Summary(model, started) with
        {
            StopReason = StopReason.Stalled,
            CodedWarnings = [OuWarnings.AllConstant],
        };
        var estimates = new FactorOuEstimates(new OuQuantities(parameters, backend), null, data);
        return new FactorOuFit(model, summary, [new FactorOuCandidate(model, summary, [])], estimates);
    }

    private FactorOuCandidate Candidate(OuOptimum optimum, long begun)
    {
        FactorOuModel model = FaithfulModel(optimum);
        FitSummary summary = Summary(model, begun) with
        {
            LogLikelihood = LogLikelihood(model, fitted),
            StopReason = optimum.StopReason,
            Iterations = optimum.Search.Iterations,
            CodedWarnings = [.. OuWarnings.AboutModel(model, optimum, data)],
        };
        return new FactorOuCandidate(model, summary, [.. optimum.Rivals.Select(value => value + data.LogJacobian)]);
    }

    /// <summary>
    /// The canonical form divides by the weakest diffusion, and its rounding can change the likelihood or even make Θ
    /// unstable. The boundary is then moved inwards, for as long as that costs less than the rounding does.
    /// </summary>
    private FactorOuModel FaithfulModel(OuOptimum optimum)
    {
        double highest = optimum.Value,
            negligible = 1e-6 + (1e-10 * Math.Abs(highest));
        for (double least = 1e-3 / data.Duration; optimum.HasWeakDiffusion; least *= 10)
        {
            if (RoundingOfCanonicalForm(optimum) < Math.Max(negligible, highest - optimum.Value))
            {
                break;
            }

            optimum.RaiseDamping(least);
        }

        return Model(optimum.Objective.Restore(optimum.Point));
    }

    private double RoundingOfCanonicalForm(OuOptimum optimum)
    {
        try
        {
            return Math.Abs(
                LogLikelihood(Model(optimum.Objective.Restore(optimum.Point)), fitted)
                    - optimum.Value
                    - data.LogJacobian
            );
        }
        catch (Exception error) when (error is ArgumentException or NumericalException)
        {
            return double.PositiveInfinity;
        }
    }

    private double LogLikelihood(FactorOuModel model, TimeSeries[] subjects) =>
        subjects.Sum(rows => model.LogLikelihood(rows, backend, null, cancellationToken));

    private TimeSeries LikeTheFirst(TimeSeries subject, int index)
    {
        TimeSeries? ordered = subject?.InOrderOf(raw.Names);
        return
            ordered?.SeriesCount == raw.SeriesCount
            && (!ordered.IsNamed || ordered.Names.SequenceEqual(raw.Names))
            && (
                ordered.RowCount == 0
                || raw.RowCount == 0
                || ordered.Timeline.Dates.IsEmpty == raw.Timeline.Dates.IsEmpty
            )
            ? ordered
            : throw new ArgumentException(
                $"Subject {index} must have the columns of subject 0, and its sort of times."
            );
    }

    private FactorOuModel Model(OuParameters parameters)
    {
        (OuBasis basis, OuInputs? inputs) = OuForms
            .Change(parameters.Basis, parameters.Inputs, given => OuForms.Canonical(given, backend), backend)!
            .Value;
        return new FactorOuModel(
            basis.Theta,
            basis.Loadings,
            parameters.Mean,
            parameters.Noise,
            null,
            data.Original.Names
        )
        {
            LogRatios = logRatios,
            DayOfYearMeans = climatology?.ToMatrix(),
            SubjectVariance = parameters.SubjectVariance,
            Inputs = inputs,
        };
    }

    private FitSummary Summary(FactorOuModel model, long begun) =>
        new()
        {
            ParameterCount =
                (model.SeriesCount * (model.FactorCount + 2))
                + (model.FactorCount * (model.FactorCount + 1) / 2)
                + (model.SubjectVariance?.Count ?? 0)
                + (data.Inputs?.ParameterCount(model.FactorCount, model.SeriesCount) ?? 0),
            RowCount = data.Original.RowCount,
            Elapsed = Stopwatch.GetElapsedTime(begun),
            Backend = backend,
        };

    private FactorOuEstimates Estimates(OuOptimum optimum, bool withErrors)
    {
        OuQuantities At(double[] point)
        {
            cancellationToken.ThrowIfCancellationRequested();
            return new OuQuantities(optimum.Objective.Restore(point), backend);
        }

        OuQuantities values = At(optimum.Point);
        if (!withErrors)
        {
            return new FactorOuEstimates(values, null, data);
        }

        // Each free parameter takes about two gradients.
        double calls = 0,
            expected = 2.0 * optimum.Held.Count(held => !held);
        double Reported(ReadOnlySpan<double> point, Span<double> gradient)
        {
            progress?.Report(new WorkProgress("standard errors", Math.Min(1, calls++ / expected)));
            return optimum.Objective.Evaluate(point, gradient);
        }

        double[] scale = Array.ConvertAll(optimum.Point, _ => 0.1);
        var information = ObservedInformation.At(Reported, optimum.Point, optimum.Held, scale, cancellationToken);
        double[] errors = information.StandardErrors(point => At(point).ListLike(values));
        return new FactorOuEstimates(values, errors, data) { IsSingular = information.IsSingular };
    }

    private HoldOutScore ScoreHeldOut(FactorOuModel model)
    {
        int first = data.Original.RowCount;
        return new HoldOutScore(
            ((ISeriesModel)model).SeriesOf(raw).Slice(first, options.HoldOutRows),
            model.PredictOneStep(raw, backend, null, cancellationToken).From(first),
            LogLikelihood(model, [raw]) - LogLikelihood(model, fitted)
        );
    }
}
