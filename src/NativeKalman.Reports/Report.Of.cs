using NativeKalman.Changepoints;
using NativeKalman.Imputation;
using NativeKalman.OrnsteinUhlenbeck;

namespace NativeKalman.Reports;

// The reports that can be made. Each takes its data as they were given to the work that it reports on.
public sealed partial class Report
{
    private static readonly ReportOptions Defaults = new();

    /// <summary>
    /// A fit of any series model: its figures and estimates, the smoothed series and checks of the residuals.
    /// </summary>
    public static Report Of(IFit<ISeriesModel> fit, TimeSeries data, ReportOptions? options = null) =>
        FitReports.Of(Given(fit), Given(data), (options ?? Defaults).For(fit));

    /// <summary>A fit of any field model: its figures and estimates, and maps of the field.</summary>
    public static Report Of(IFit<IFieldModel> fit, FieldSeries data, ReportOptions? options = null) =>
        FitReports.Of(Given(fit), Given(data), (options ?? Defaults).For(fit));

    /// <summary>
    /// How well a model suits some data: their log-likelihood, the smoothed series and checks of the residuals.
    /// </summary>
    public static Report Of(ISeriesModel model, TimeSeries data, ReportOptions? options = null) =>
        ModelReports.Of(Given(model), Given(data), options ?? Defaults);

    /// <summary>How well a model suits a field: its log-likelihood, and maps of what the model makes of it.</summary>
    public static Report Of(IFieldModel model, FieldSeries data, ReportOptions? options = null) =>
        ModelReports.Of(Given(model), Given(data), options ?? Defaults);

    /// <summary>A factor OU fit to many subjects, each of which has a name in <paramref name="ids"/>.</summary>
    public static Report OfSubjects(
        FactorOuFit fit,
        IReadOnlyList<TimeSeries> subjects,
        IReadOnlyList<string> ids,
        ReportOptions? options = null
    ) => FitReports.Of(Given(fit), Named(subjects, ids), ids, (options ?? Defaults).For(fit));

    /// <summary>
    /// How well a model suits many subjects: the sum of their log-likelihoods, and checks of the residuals.
    /// </summary>
    public static Report OfSubjects(
        ISeriesModel model,
        IReadOnlyList<TimeSeries> subjects,
        IReadOnlyList<string> ids,
        ReportOptions? options = null
    ) => ModelReports.Of(Given(model), Named(subjects, ids), ids, options ?? Defaults);

    /// <summary>Where the holes of the data were, how they were filled, and the error to expect.</summary>
    public static Report Of(ImputationResult result, TimeSeries data, ReportOptions? options = null) =>
        ImputationReport.Of(Given(result), Given(data), options ?? Defaults);

    /// <summary>The changes that were found, marked on the series.</summary>
    public static Report Of(Segmentation changes, TimeSeries data, ReportOptions? options = null) =>
        ChangepointReport.Of(Given(changes), Given(data), options ?? Defaults);

    /// <summary>A model's errors and coverage beside those of the baselines, overall and by horizon.</summary>
    public static Report Of(BacktestResult result, ReportOptions? options = null) =>
        BacktestReport.Of(Given(result), options ?? Defaults);

    /// <summary>Estimates with their bands and no data beside them, such as states or a part of a field.</summary>
    public static Report Of(Estimates estimates, ReportOptions? options = null) =>
        EstimateReports.Alone(Given(estimates), options ?? Defaults);

    /// <summary>Series as they are, such as simulated ones.</summary>
    public static Report Of(TimeSeries data, ReportOptions? options = null) =>
        EstimateReports.Data(Given(data), options ?? Defaults);

    /// <summary>A field's measurements as they are.</summary>
    public static Report Of(FieldSeries data, ReportOptions? options = null) =>
        EstimateReports.Data(Given(data), options ?? Defaults);

    /// <summary>
    /// A forecast after the end of its data. For a model that transforms the data, give
    /// <see cref="ISeriesModel.SeriesOf"/>.
    /// </summary>
    public static Report OfForecast(Estimates forecast, TimeSeries data, ReportOptions? options = null) =>
        EstimateReports.Forecast(Given(forecast), Given(data), options ?? Defaults);

    /// <summary>A forecast of a field, as maps and at a few places.</summary>
    public static Report OfForecast(Estimates forecast, FieldSeries data, ReportOptions? options = null) =>
        EstimateReports.Forecast(Given(forecast), Given(data), options ?? Defaults);

    /// <summary>
    /// A smoothed signal over its data. <paramref name="withNoise"/> says whether its variances include the noise.
    /// </summary>
    public static Report OfSmoothed(
        Estimates signal,
        TimeSeries data,
        bool withNoise = false,
        ReportOptions? options = null
    ) => EstimateReports.Smoothed(Given(signal), Given(data), withNoise, options ?? Defaults);

    /// <summary>
    /// A smoothed field, as maps and at a few places. <paramref name="withNoise"/> says whether its variances include
    /// the noise.
    /// </summary>
    public static Report OfSmoothed(
        Estimates signal,
        FieldSeries data,
        bool withNoise = false,
        ReportOptions? options = null
    ) => EstimateReports.Smoothed(Given(signal), Given(data), withNoise, options ?? Defaults);

    /// <summary>A field's measurements before and after some components were taken out of them.</summary>
    public static Report OfCleaned(Estimates cleaned, FieldSeries data, ReportOptions? options = null) =>
        EstimateReports.Cleaned(Given(cleaned), Given(data), options ?? Defaults);

    private static IReadOnlyList<TimeSeries> Named(IReadOnlyList<TimeSeries> subjects, IReadOnlyList<string> ids) =>
        Given(subjects).Count > 0 && Given(ids).Count == subjects.Count
            ? subjects
            : throw new ArgumentException("There must be one or more subjects, and a name for each.");

    private static T Given<T>(
        T argument,
        [System.Runtime.CompilerServices.CallerArgumentExpression(nameof(argument))] string? name = null
    )
        where T : class => argument ?? throw new ArgumentNullException(name);
}
